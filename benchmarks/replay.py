"""Runs a plan's ROS 2 export in MuJoCo, the object a free body held by friction alone, and says how it ends."""

import argparse
import json
import os
import subprocess
import tempfile
from pathlib import Path
from typing import Any

import mujoco
import numpy as np
from mujoco_cell import (
    CUP_GIVE,
    SERVO_LAG,
    TIME_STEP,
    Keys,
    UnsupportedInputError,
    add_cup_option,
    build_model,
    read_scene,
)
from numpy.typing import NDArray
from scipy.interpolate import BPoly

PROGRAM = os.environ.get("BIMANUAL", str(Path(__file__).resolve().parents[1] / "build/bin/bimanual"))
CONTROL_PERIOD = 0.001
GRIPPER_SPEED = 0.075
STALLING_SECONDS = 0.1
SETTLING_SECONDS = 0.5


def bimanual(*words: object) -> Keys:
    done = subprocess.run([PROGRAM, *map(str, words), "--json"], capture_output=True, text=True)
    report: Keys = json.loads(done.stdout)
    return report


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


def exported(scene_file: Path, plan_file: Path) -> list[Keys]:
    with tempfile.TemporaryDirectory() as folder:
        report = bimanual("export", scene_file, plan_file, "--format", "ros2", "-o", Path(folder, "steps"))
        if "file" not in report:
            raise UnsupportedInputError(report.get("error") or report["reason"])
        steps: list[Keys] = json.loads(Path(folder, "steps").read_text())
    return steps


class Controllers:
    """A trajectory controller that joins points by quintics, and two grippers that take a position or a vacuum."""

    def __init__(self, model: Any, scene: Keys, plan: Keys) -> None:
        self.model, self.data = model, mujoco.MjData(model)
        arms = scene["arms"]
        joints = [f"{arm['name']}/{j}" for arm, names in zip(arms, plan["joint_names"], strict=True) for j in names]
        jaws = [arm for arm in arms if "cups" not in arm["gripper"]]
        grippers = {arm["name"]: f"{arm['name']}/gripper/{arm['gripper']['joint']}" for arm in jaws}
        self.cups = {a["name"]: [f"{a['name']}/gripper/{cup}" for cup in a["gripper"].get("cups", [])] for a in arms}
        self.arms = [model.actuator(joint).id for joint in joints]
        self.grippers = {arm: model.actuator(joint).id for arm, joint in grippers.items()}
        self.fingers = {a["name"]: [f"{a['name']}/gripper/{link}" for link in a["gripper"]["fingers"]] for a in jaws}
        self.gripping: set[str] = set()
        self.contacts: set[str] = set()

        first = plan["segments"][0]["waypoints"][0]
        values = np.concatenate(
            [*first["arms"], [grip for arm, grip in zip(arms, first["grippers"], strict=True) if arm in jaws]]
        )
        for joint, value in zip([*joints, *grippers.values()], values, strict=True):
            self.data.joint(joint).qpos = self.data.actuator(joint).ctrl = value
        for mimic, driver, (offset, factor, *_) in zip(model.eq_obj1id, model.eq_obj2id, model.eq_data, strict=True):
            self.data.joint(mimic).qpos = offset + factor * self.data.joint(driver).qpos
        self.data.joint("object").qpos = pose_of(first)

    def run(self, actuators: list[int], rows: NDArray[np.float64]) -> None:
        model = self.model
        names = [model.geom(i).name or model.body(model.geom_bodyid[i]).name for i in range(model.ngeom)]
        fingers = {finger for arm in self.gripping for finger in self.fingers[arm]}.union(*self.cups.values())
        bears = [name.startswith(("support ", "stayed ")) for name in names]
        may_touch = np.array([name in fingers for name in names]) | bears
        touched = np.zeros((model.ngeom, model.ngeom), bool)
        for row in rows:
            self.data.ctrl[actuators] = row
            mujoco.mj_step(model, self.data, round(CONTROL_PERIOD / TIME_STEP))
            pairs = self.data.contact.geom
            touched[pairs[:, 0], pairs[:, 1]] = True
        for a, b in np.argwhere(touched | touched.T):
            is_held = (names[a] == "object" and may_touch[b]) or (names[b] == "object" and may_touch[a])
            if a < b and not is_held and not (bears[a] and bears[b]):
                self.contacts.add(f"{names[a]} and {names[b]}")

    def wait(self, seconds: float) -> None:
        self.run([], np.zeros((round(seconds / CONTROL_PERIOD), 0)))

    def follow(self, points: list[Keys]) -> None:
        knots = [point["time_from_start"]["sec"] + point["time_from_start"]["nanosec"] / 1e9 for point in points]
        rates = [[point[key] for key in ("positions", "velocities", "accelerations")] for point in points]
        curve = BPoly.from_derivatives(knots, np.array(rates))
        times = np.minimum(np.arange(0, knots[-1] + CONTROL_PERIOD, CONTROL_PERIOD), knots[-1])
        self.run(self.arms, curve(times) + SERVO_LAG * curve(times, 1))

    def command(self, steps: list[Keys]) -> None:
        for step in steps:
            for cup in self.cups[step["arm"]]:
                self.data.actuator(cup).ctrl = step["message"]["position"]
        if for_jaws := [step for step in steps if step["arm"] in self.grippers]:
            self.grip(for_jaws)
        self.wait(max(step.get("wait", 0) for step in steps))

    def grip(self, steps: list[Keys]) -> None:
        actuators = [self.grippers[step["arm"]] for step in steps]
        start = self.data.actuator_length[actuators].copy()
        way = np.array([step["message"]["position"] for step in steps]) - start
        travel = GRIPPER_SPEED * np.arange(0, np.abs(way).max() / GRIPPER_SPEED + STALLING_SECONDS, CONTROL_PERIOD)
        self.gripping |= {step["arm"] for step in steps}
        self.run(actuators, start + np.sign(way) * np.minimum(travel[:, None], np.abs(way)))
        self.gripping -= {step["arm"] for step in steps if "touches_at" not in step}

    def play(self, steps: list[Keys]) -> None:
        """The entries of an export, and then a moment in which the object settles."""
        commands = []
        for step in steps:
            if "points" in step["message"]:
                self.follow(step["message"]["points"])
                continue
            commands.append(step)
            if not step.get("with_next"):
                self.command(commands)
                commands = []
        self.wait(SETTLING_SECONDS)
        # MuJoCo answers a divergence by resetting the state, which could pass for a result.
        if any(warning.number for warning in self.data.warning):
            raise RuntimeError("the simulation diverged")


def shift_bases(scene: Keys, metres: float, seed: int) -> None:
    random = np.random.default_rng(seed)
    for arm in scene["arms"]:
        way, base = random.normal(size=3), arm.get("base", {})
        arm["base"] = base | {"xyz": base.get("xyz", np.zeros(3)) + metres * way / np.linalg.norm(way)}


def error_of(reached: NDArray[np.float64], goal: NDArray[np.float64]) -> Keys:
    turn = np.zeros(3)
    mujoco.mju_subQuat(turn, reached[3:], goal[3:])
    return {
        "millimetres": float(1000 * np.linalg.norm(reached[:3] - goal[:3])),
        "degrees": float(np.degrees(np.linalg.norm(turn))),
    }


def has_landed(end: Keys) -> bool:
    return bool(end["millimetres"] < 5 and end["degrees"] < 1 and not end["unintended_contacts"])


def replay(
    scene_file: Path,
    plan_file: Path,
    mass: float | None = None,
    base_error: float = 0,
    seed: int = 1,
    cup_give: float = CUP_GIVE,
) -> Keys:
    scene, plan = read_scene(scene_file), read_plan(plan_file)
    shift_bases(scene, base_error, seed)
    model = build_model(scene, scene_file.parent, plan["joint_names"], mass or scene["object"]["mass"], cup_give)
    controllers = Controllers(model, scene, plan)
    controllers.play(exported(scene_file, plan_file))
    error = error_of(controllers.data.joint("object").qpos, pose_of(plan["segments"][-1]["waypoints"][-1]))
    return error | {"unintended_contacts": sorted(controllers.contacts)}


def main(words: list[str] | None = None) -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("scene", type=Path)
    parser.add_argument("plan", type=Path)
    parser.add_argument("--mass", type=float, help="in kg, in place of the scene's")
    parser.add_argument("--base-error", type=float, default=0, help="metres by which each base is off, at random")
    add_cup_option(parser)
    parser.add_argument("--json", action="store_true")
    arguments = parser.parse_args(words)
    if arguments.mass is not None and not 0 < arguments.mass < np.inf:
        parser.error("the mass must be positive")
    try:
        end = replay(arguments.scene, arguments.plan, arguments.mass, arguments.base_error, cup_give=arguments.cup_give)
    except (OSError, ValueError) as reason:
        parser.error(str(reason))
    sentence = "The object ends {millimetres:.2f} mm and {degrees:.3f} degrees from its goal.".format(**end)
    contacts = [f"Unintended contact: {pair}." for pair in end["unintended_contacts"]]
    print(json.dumps(end) if arguments.json else "\n".join([sentence, *contacts]))


if __name__ == "__main__":
    main()
