"""Timing against the `toppra` package, and the exports against ROS 2's own message definitions and the plan."""

import itertools
import json
import re
from pathlib import Path
from xml.etree import ElementTree

import numpy as np
import pytest
import toppra
import yaml
from ros_messages import ros_message
from scipy.interpolate import BPoly, CubicHermiteSpline

MODELS = Path(__file__).resolve().parents[2] / "models"
CHAIR = MODELS / "chair.yaml"
LIMITS = {
    joint.get("name"): float(joint.find("limit").get("velocity"))
    for joint in ElementTree.parse(MODELS / "arm.urdf").findall("joint")
}
JOINTS = [f"{arm}_{joint}" for arm in ("left", "right") for joint in LIMITS]
GRIPPERS = ["left_finger_joint", "right_finger_joint"]
VELOCITY_LIMITS = np.tile(list(LIMITS.values()), 2)
DEFAULT_ACCELERATION_LIMITS = 2 * VELOCITY_LIMITS


def columns(waypoints, key):
    return np.array([np.ravel(waypoint[key]) for waypoint in waypoints])


def waypoints_of(file):
    segments = json.loads(file.read_text())["segments"]
    return list({waypoint["t"]: waypoint for segment in segments for waypoint in segment["waypoints"]}.values())


def strokes_of(segment):
    """The arms' motions from rest to rest."""
    waypoints = segment["waypoints"]
    rests = np.flatnonzero(~columns(waypoints, "velocities").any(axis=1))
    return [waypoints[first : last + 1] for first, last in itertools.pairwise(rests) if last > first + 1]


class Curve(toppra.interpolator.AbstractGeometricPath):
    """A stroke by its length. Of the plan's timing it takes nothing: velocities give only their directions."""

    def __init__(self, stroke):
        positions, directions = columns(stroke, "arms"), columns(stroke, "velocities")
        chords = np.diff(positions, axis=0)
        directions[[0, -1]] = chords[[0, -1]]
        self.knots = np.concatenate([[0], np.cumsum(np.linalg.norm(chords, axis=1))])
        self.spline = CubicHermiteSpline(
            self.knots, positions, directions / np.linalg.norm(directions, axis=1)[:, None]
        )

    def __call__(self, lengths, order=0):
        return self.spline(lengths, order)

    @property
    def dof(self):
        return len(JOINTS)

    @property
    def path_interval(self):
        return self.knots[[0, -1]]


def toppra_seconds(stroke, acceleration_limits, points_per_step=4):
    curve = Curve(stroke)
    steps = len(stroke) - 1
    grid = np.interp(np.linspace(0, steps, points_per_step * steps + 1), np.arange(steps + 1), curve.knots)
    limits = [
        toppra.constraint.JointVelocityConstraint(VELOCITY_LIMITS),
        toppra.constraint.JointAccelerationConstraint(acceleration_limits),
    ]
    _, speeds, _ = toppra.algorithm.TOPPRA(limits, curve, gridpoints=grid).compute_parameterization(0, 0)
    return np.sum(2 * np.diff(grid) / (speeds[:-1] + speeds[1:]))


def write_light_chair(folder, acceleration_limits):
    """So light that the grasps never slow it, on arms with no limit of effort."""
    scene = yaml.safe_load(CHAIR.read_text())
    scene["object"]["mass"] = 0.01
    for arm, limits in zip(scene["arms"], np.split(acceleration_limits, 2), strict=True):
        arm["limits"] = {joint: {"acceleration": float(limit)} for joint, limit in zip(LIMITS, limits, strict=True)}
    for name in ("arm.urdf", "gripper.urdf"):
        (folder / name).write_text(re.sub(r'effort="\d+"', 'effort="0"', (MODELS / name).read_text()))
    (folder / "scene.yaml").write_text(yaml.safe_dump(scene))
    return folder / "scene.yaml"


@pytest.mark.parametrize(
    "acceleration_limits",
    [DEFAULT_ACCELERATION_LIMITS, np.linspace(1, 4, 12), np.linspace(60, 30, 12)],
    ids=["default", "bound_by_acceleration", "bound_by_velocity"],
)
def test_durations_agree_with_toppra(program, tmp_path, acceleration_limits):
    scene = write_light_chair(tmp_path, acceleration_limits)
    program("plan", scene, "--from", "upright", "--to", "on_back", "-o", tmp_path / "plan.json")
    segments = json.loads((tmp_path / "plan.json").read_text())["segments"]
    assert {segment["kind"] for segment in segments} == {"transit", "transfer"}
    strokes = [strokes_of(segment) for segment in segments]
    ours = [sum(stroke[-1]["t"] - stroke[0]["t"] for stroke in some) for some in strokes]
    theirs = [sum(toppra_seconds(stroke, acceleration_limits) for stroke in some) for some in strokes]
    assert min(theirs) > 0
    assert sum(ours) == pytest.approx(sum(theirs), rel=0.02)
    # One transit with many tight corners can lose 3% to our coarser grid.
    assert ours == pytest.approx(theirs, rel=0.05)


def quintics(times, *rates):
    """As ROS 2's trajectory controller joins points."""
    curve = BPoly.from_derivatives(times, np.stack(rates, axis=1))
    return lambda at, order=0: curve(np.clip(at, times[0], times[-1]), order)


def motion_of(waypoints):
    rates = (columns(waypoints, key) for key in ("arms", "velocities", "accelerations"))
    return quintics(columns(waypoints, "t").ravel(), *rates)


def assert_within_limits(rate, positions, velocities, accelerations):
    """Both as stated, and as a controller that takes only the positions would find them."""
    for values in (velocities, np.diff(positions, axis=0) * rate):
        assert np.max(np.abs(values) / VELOCITY_LIMITS) < 1 + 1e-6
    for values in (accelerations, np.diff(positions, 2, axis=0) * rate**2):
        assert np.max(np.abs(values) / DEFAULT_ACCELERATION_LIMITS) < 1 + 1e-6


@pytest.mark.parametrize("rate", [125, 1000])
def test_the_csv_follows_the_plan_within_the_limits(program, demo_plan, tmp_path, rate):
    file = tmp_path / "plan.csv"
    program("export", CHAIR, demo_plan, "--rate", rate, "-o", file)
    rates = [f"{joint}/{what}" for what in ("velocity", "acceleration") for joint in JOINTS]
    assert file.read_text().splitlines()[0].split(",") == ["t", *JOINTS, *GRIPPERS, *rates]
    table = np.loadtxt(file, delimiter=",", skiprows=1)
    times, (positions, grippers, velocities, accelerations) = table[:, 0], np.split(table[:, 1:], [12, 14, 26], axis=1)

    waypoints = waypoints_of(demo_plan)
    knots, motion = columns(waypoints, "t").ravel(), motion_of(waypoints)
    np.testing.assert_allclose(times, np.arange(np.ceil(knots[-1] * rate) + 1) / rate)
    np.testing.assert_allclose(positions, motion(times), atol=1e-9)
    np.testing.assert_allclose(velocities, motion(times, 1), atol=1e-7)
    np.testing.assert_allclose(accelerations[:-1], motion(times[:-1], 2), atol=1e-4)
    for exported, planned in zip(grippers.T, columns(waypoints, "grippers").T, strict=True):
        np.testing.assert_allclose(exported, np.interp(times, knots, planned), atol=1e-9)
    assert_within_limits(rate, positions, velocities, accelerations)


def controllers_motion(step):
    points = ros_message(step["type"], step["message"]).points
    times = np.array([point.time_from_start.sec + point.time_from_start.nanosec / 1e9 for point in points])
    rates = [
        np.array([getattr(point, key) for point in points]) for key in ("positions", "velocities", "accelerations")
    ]
    assert not np.any([rates[1][[0, -1]], rates[2][[0, -1]]])
    return times, quintics(times, *rates)


@pytest.mark.parametrize("rate", [10, 125])
def test_ros_messages_in_their_order_make_the_plan(program, demo_plan, tmp_path, rate):
    program("export", CHAIR, demo_plan, "--rate", rate, "-o", tmp_path / "steps")
    waypoints = waypoints_of(demo_plan)
    motion, at = motion_of(waypoints), 0
    commands = []

    def grip_changes():
        before, after = waypoints[at]["grippers"], waypoints[at + 1]["grippers"]
        return [(joint, old, new) for joint, old, new in zip(GRIPPERS, before, after, strict=True) if new != old]

    for step in json.loads((tmp_path / "steps").read_text()):
        if step["type"] == "control_msgs/msg/GripperCommand":
            if not commands:
                commands = grip_changes()
                at += 1
            joint, old, new = commands.pop(0)
            command = ros_message(step["type"], step["message"])
            assert (step["joint"], command.max_effort, step.get("with_next", False)) == (joint, 100, bool(commands))
            assert (command.position, step.get("touches_at")) == ((0, new) if new < old else (new, None))
            continue
        assert not commands
        assert step["message"]["joint_names"] == JOINTS
        start = waypoints[at]["t"]
        while at + 1 < len(waypoints) and not grip_changes():
            at += 1
        knots, sent = controllers_motion(step)
        times = np.arange(0, knots[-1], 0.001)
        planned = motion(np.clip(start + times - knots[1], start, waypoints[at]["t"]))
        np.testing.assert_allclose(sent(times), planned, atol=1e-3)
        assert_within_limits(1000, sent(times), sent(times, 1), sent(times, 2))
    assert (at, commands) == (len(waypoints) - 1, [])


def test_jerk_limits_hold_as_both_kinds_of_controller_see_them(program, tmp_path):
    scene = write_light_chair(tmp_path, np.full(12, 8))
    query = ["--from", "upright", "--to", "on_back", "--effort", 0, "-o", tmp_path / "plan"]
    free = program("plan", scene, *query)["duration_s"]
    scene.write_text(re.sub(r"( +)acceleration: 8.0", r"\g<0>\n\1jerk: 400", scene.read_text()))
    assert free < program("plan", scene, *query)["duration_s"] < 1.1 * free

    program("export", scene, tmp_path / "plan", "--rate", 1000, "-o", tmp_path / "plan.csv")
    positions = np.loadtxt(tmp_path / "plan.csv", delimiter=",", skiprows=1)[:, 1:13]
    jerks = np.diff(np.pad(positions, [(3, 3), (0, 0)], "edge"), 3, axis=0) * 1e9
    assert 200 < np.abs(jerks).max() <= 400
    program("export", scene, tmp_path / "plan", "-o", tmp_path / "steps")
    for step in json.loads((tmp_path / "steps").read_text()):
        if "points" in step["message"]:
            knots, sent = controllers_motion(step)
            times = np.arange(0, knots[-1], 0.001)
            assert np.abs(sent(times, 2)).max() <= 8.001
            assert np.abs(sent(times, 3)).max() <= 400.1
