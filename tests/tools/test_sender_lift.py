"""A joint that both arms share: exports name it once, and the sender watches it."""

import json
from pathlib import Path

import numpy as np
import pytest
import yaml
from stand_in_cell import Cell

MODELS = Path(__file__).resolve().parents[2] / "models"
LIFT = MODELS / "lift.yaml"
CONTROLLERS = {
    (): "both",
    ("--per-arm",): "left",
    ("--shared-controller",): "shared",
    ("--per-arm", "--shared-controller"): "shared",
}


@pytest.fixture(scope="module")
def plan(program, tmp_path_factory):
    file = tmp_path_factory.mktemp("lift") / "plan.json"
    program("plan", LIFT, "--from", "low", "--to", "high", "-o", file)
    return file


def lift_of(plan):
    """Its name, and the least and the most of its values."""
    fields = json.loads(plan.read_text())
    (name,) = set(fields["joint_names"][0]) & set(fields["joint_names"][1])
    values = [point["arms"][0][0] for segment in fields["segments"] for point in segment["waypoints"]]
    assert np.ptp(values) > 0.1
    return name, [min(values), max(values)]


def test_the_csv_names_it_once(program, plan):
    program("export", LIFT, plan, "-o", plan.with_suffix(".csv"))
    header, (name, ends) = plan.with_suffix(".csv").read_text().splitlines()[0].split(","), lift_of(plan)
    assert [header.count(name + rate) for rate in ("", "/velocity", "/acceleration")] == [1, 1, 1]
    assert len(header) == 1 + 2 + 3 * 13
    values = np.loadtxt(plan.with_suffix(".csv"), delimiter=",", skiprows=1)[:, header.index(name)]
    assert [values.min(), values.max()] == pytest.approx(ends, abs=1e-3)


@pytest.mark.parametrize("options", CONTROLLERS, ids=lambda options: " ".join(options) or "one controller")
def test_one_controller_gets_it_and_both_arms_stop_if_it_sticks(exported, plan, tmp_path, options):
    cell, (name, ends) = Cell(exported("lift", plan, *options), tmp_path), lift_of(plan)
    values = []
    for step in cell.steps.values():
        if "leeway" in step[0]:
            named = [(entry.get("arm", "both"), joint) for entry in step for joint in entry["message"]["joint_names"]]
            assert len(named) == 13
            assert [controller for controller, joint in named if joint == name] == [CONTROLLERS[options]]
            message = next(entry["message"] for entry in step if name in entry["message"]["joint_names"])
            values += [point["positions"][message["joint_names"].index(name)] for point in message["points"]]
    assert [min(values), max(values)] == pytest.approx(ends, abs=1e-3)

    servos = cell.arms[CONTROLLERS[options]].servos
    drive, stuck = servos.drive, servos.at[0]
    servos.drive = lambda positions, velocities: drive(np.concatenate([[stuck], positions[1:]]), velocities)
    # With so much lag allowed, no controller objects.
    assert cell.send("--servo-lag=100") == 1
    assert "out of step" in cell.said or "have stood at" in cell.said
    assert cell.stands_still()


def test_a_job_runs_on_three_controllers(exported, plan, tmp_path):
    cell = Cell(exported("lift", plan, "--per-arm", "--shared-controller"), tmp_path)
    cell.arms["shared"].states_topic = "/torso/joint_states"
    assert cell.send("--joint-states=shared=/torso/joint_states") == 0
    assert cell.is_at_end_of(len(cell.steps))


def test_one_that_is_held_is_watched_too(program, tmp_path):
    scene = yaml.safe_load(LIFT.read_text())
    scene["settings"]["move_shared_joints"] = False
    for file in MODELS.glob("*.urdf"):
        (tmp_path / file.name).write_text(file.read_text())
    (tmp_path / "held.yaml").write_text(yaml.safe_dump(scene))
    x, y, z = scene["placements"]["low"]["xyz"]
    program("plan", tmp_path / "held.yaml", "--from=low", f"--to={x},{y + 0.05},{z},0,0,0", "-o", tmp_path / "plan")
    program("export", tmp_path / "held.yaml", tmp_path / "plan", "--shared-controller", "-o", tmp_path / "steps")
    cell = Cell(json.loads((tmp_path / "steps").read_text()), tmp_path, "carry")
    servos = cell.arms["shared"].servos
    cell.when_moving(lambda: vars(servos).update(is_blocked=True, at=servos.at - 0.003), 0.05)
    assert cell.send() == 1
    assert "out of step" in cell.said


def test_a_shared_controller_needs_a_shared_joint(program, demo_plan, tmp_path):
    with pytest.raises(AssertionError, match="the arms share no joint"):
        program("export", MODELS / "chair.yaml", demo_plan, "--shared-controller", "-o", tmp_path / "steps")
