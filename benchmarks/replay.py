"""Replays a plan in MuJoCo, the object a free body held by friction alone, and says how far from its goal it ends."""

import argparse
import json
from pathlib import Path
from typing import Any

import mujoco
import numpy as np
from mujoco_cell import ARM_SERVO, GRIPPER_SERVO, TIME_STEP, Keys, UnsupportedInputError, build_model, read_scene
from numpy.typing import NDArray
from scipy.interpolate import CubicHermiteSpline, make_interp_spline

SETTLING_SECONDS = 1.0


def pose_of(waypoint: Keys) -> NDArray[np.float64]:
    """As MuJoCo writes a free joint: the position, then a quaternion with w first."""
    return np.concatenate([waypoint["object"]["xyz"], np.roll(waypoint["object"]["quat_xyzw"], 1)])


def read_plan(file: Path) -> Keys:
    try:
        plan: Keys = json.loads(file.read_bytes())
        waypoints = [point for segment in plan["segments"] for point in segment["waypoints"]]
    except (KeyError, TypeError, ValueError):
        raise UnsupportedInputError(f"{file} is not a plan") from None
    if not waypoints or any("velocities" not in point for point in waypoints) or not waypoints[-1]["t"] > 0:
        raise UnsupportedInputError(f"{file} has no timed motion; make a plan with `bimanual plan`")
    return plan


def set_points(scene: Keys, plan: Keys, times: NDArray[np.float64]) -> NDArray[np.float64]:
    """A row for each time: both arms' joints, then both grippers."""
    waypoints = list({point["t"]: point for segment in plan["segments"] for point in segment["waypoints"]}.values())
    knots = [point["t"] for point in waypoints]
    positions, velocities = ([np.concatenate(point[key]) for point in waypoints] for key in ("arms", "velocities"))
    arms = CubicHermiteSpline(knots, positions, velocities)
    grippers = make_interp_spline(knots, [point["grippers"] for point in waypoints], k=1)

    clamped, moving = np.minimum(times, knots[-1]), (times < knots[-1])[:, None]
    grips = GRIPPER_SERVO.command(grippers(clamped), moving * grippers(clamped, 1), 0)
    for segment in plan["segments"]:
        if segment["kind"] == "transfer":
            # The object stops the fingers, which then press with their full force.
            during = (times >= segment["waypoints"][0]["t"]) & (times <= segment["waypoints"][-1]["t"])
            grips[during] = [arm["gripper"]["closed"] for arm in scene["arms"]]
    return np.hstack([ARM_SERVO.command(arms(clamped), moving * arms(clamped, 1), moving * arms(clamped, 2)), grips])


def start_at(data: Any, joints: list[str], waypoint: Keys) -> None:
    model = data.model
    for joint, value in zip(joints, np.concatenate([*waypoint["arms"], waypoint["grippers"]]), strict=True):
        data.joint(joint).qpos = value
    for mimic, driver, (offset, multiplier, *_) in zip(model.eq_obj1id, model.eq_obj2id, model.eq_data, strict=True):
        data.joint(mimic).qpos = offset + multiplier * data.joint(driver).qpos
    data.joint("object").qpos = pose_of(waypoint)


def replay(scene_file: Path, plan_file: Path, mass: float | None = None) -> dict[str, float]:
    scene, plan = read_scene(scene_file), read_plan(plan_file)
    model = build_model(scene, scene_file.parent, plan["joint_names"], mass or scene["object"]["mass"])
    joints = [
        f"{arm['name']}/{j}" for arm, names in zip(scene["arms"], plan["joint_names"], strict=True) for j in names
    ]
    joints += [f"{arm['name']}/gripper/{arm['gripper']['joint']}" for arm in scene["arms"]]
    actuators = [model.actuator(joint).id for joint in joints]
    first, last = plan["segments"][0]["waypoints"][0], plan["segments"][-1]["waypoints"][-1]

    data = mujoco.MjData(model)
    start_at(data, joints, first)
    for row in set_points(scene, plan, np.arange(0, last["t"] + SETTLING_SECONDS, TIME_STEP)):
        data.ctrl[actuators] = row
        mujoco.mj_step(model, data)
    # MuJoCo answers a divergence by resetting the state, which could pass for a result.
    if any(warning.number for warning in data.warning):
        raise RuntimeError("the simulation diverged")

    reached, goal, turn = data.joint("object").qpos, pose_of(last), np.zeros(3)
    mujoco.mju_subQuat(turn, reached[3:], goal[3:])
    return {
        "millimetres": float(1000 * np.linalg.norm(reached[:3] - goal[:3])),
        "degrees": float(np.degrees(np.linalg.norm(turn))),
    }


def main(words: list[str] | None = None) -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("scene", type=Path)
    parser.add_argument("plan", type=Path)
    parser.add_argument("--mass", type=float, help="in kg, in place of the scene's")
    parser.add_argument("--json", action="store_true")
    arguments = parser.parse_args(words)
    if arguments.mass is not None and not 0 < arguments.mass < np.inf:
        parser.error("the mass must be positive")
    try:
        error = replay(arguments.scene, arguments.plan, arguments.mass)
    except (OSError, ValueError) as reason:
        parser.error(str(reason))
    sentence = "The object ends {millimetres:.2f} mm and {degrees:.3f} degrees from its goal.".format(**error)
    print(json.dumps(error) if arguments.json else sentence)


if __name__ == "__main__":
    main()
