"""Runs bimanual-send against stand-ins that drive MuJoCo, pauses one arm in mid-carry, and measures what follows."""

import argparse
import contextlib
import copy
import io
import itertools
import json
import math
import sys
import tempfile
from pathlib import Path
from typing import Any

import mujoco
import numpy as np
from mujoco_cell import CUP_GIVE, SERVO_LAG, TIME_STEP, Keys, add_cup_option, build_model, read_scene
from replay import CONTROL_PERIOD, GRIPPER_SPEED, Controllers, bimanual, read_plan
from stand_in_arms import Array, TrajectoryController
from stand_in_grippers import PERIOD, EPick, GripperController
from stand_in_ros import Network, message_of, seconds_of

ROOT = Path(__file__).resolve().parents[1]
sys.path.append(str(ROOT / "ompl_bimanual/apps"))

import bimanual_send  # noqa: E402

# Seconds: a UR e-Series is controlled at 500 Hz, and a message takes a millisecond each way.
CONTROLLER_PERIOD = 0.002
LATENCY = 0.001
# Seconds for which the cell is still watched after the sender has ended.
AFTERMATH = 0.3
QUERIES = {"chair": ("upright", "tilted_1"), "tote": ("on_table", "across"), "carton": ("upright", "on_end")}


class SimulatedServos:
    def __init__(self, data: Any, actuators: list[int]) -> None:
        self._data, self._actuators = data, actuators

    def positions(self) -> Array:
        return np.array(self._data.actuator_length[self._actuators])

    def velocities(self) -> Array:
        return np.array(self._data.actuator_velocity[self._actuators])

    def drive(self, positions: Array, velocities: Array) -> None:
        # The command stands for a whole period, so it is for the middle of that.
        self._data.ctrl[self._actuators] = positions + (SERVO_LAG - CONTROLLER_PERIOD / 2) * velocities


class SimulatedFingers:
    def __init__(self, data: Any, actuator: int) -> None:
        self._data, self._actuator = data, actuator
        self._seen = float(data.actuator_length[actuator])

    def position(self) -> float:
        return self._seen

    def drive(self, target: float) -> None:
        step = GRIPPER_SPEED * PERIOD
        self._data.ctrl[self._actuator] += np.clip(target - self._data.ctrl[self._actuator], -step, step)
        self._seen = float(self._data.actuator_length[self._actuator])


class SimulatedCell:
    """Each arm has a controller of its own."""

    def __init__(
        self, scene_file: Path, plan_file: Path, folder: Path, cup_give: float = CUP_GIVE, base_error: Any = (0, 0, 0)
    ) -> None:
        """The first arm's base is `base_error` metres from where the plan has it, and the other's the opposite."""
        self.deceleration = math.inf
        self.scene, plan = read_scene(scene_file), read_plan(plan_file)
        self.file = folder / "steps.json"
        bimanual("export", scene_file, plan_file, "--per-arm", "-o", self.file)
        self.entries = json.loads(self.file.read_text())
        for arm, sign in zip(self.scene["arms"], (1, -1), strict=True):
            arm["base"]["xyz"] = (arm["base"]["xyz"] + sign * np.array(base_error)).tolist()
        mass = self.scene["object"]["mass"]
        self.model = build_model(self.scene, scene_file.parent, plan["joint_names"], mass, cup_give)
        self.parts = Controllers(self.model, self.scene, plan)
        self.data = self.parts.data
        mujoco.mj_forward(self.model, self.data)
        firsts = [entry for entry in self.entries if "hands" in entry]
        carries = [
            (entry["message"]["points"], number)
            for number, entry in enumerate(firsts, 1)
            if "leeway" in entry and all(hand["holds"] for hand in entry["hands"])
        ]
        points, self.carry = max(carries, key=lambda carry: len(carry[0]))
        self.carry_seconds = seconds_of(message_of(points[-1]["time_from_start"]))

    def connect(self) -> tuple[Network, list[TrajectoryController], list[str]]:
        """New drivers for the cell as it stands, and the sender's arguments for them."""
        network, controllers, words = Network(CONTROL_PERIOD, LATENCY), [], [str(self.file)]
        network.every(CONTROL_PERIOD, lambda: mujoco.mj_step(self.model, self.data, round(CONTROL_PERIOD / TIME_STEP)))
        actuators = iter(self.parts.arms)
        for index, (entry, hand) in enumerate(zip(self.entries, self.entries[0]["hands"], strict=False)):
            arm, joints = entry["arm"], entry["message"]["joint_names"]
            servos = SimulatedServos(self.data, [next(actuators) for _ in joints])
            phase = index * CONTROL_PERIOD
            controllers.append(TrajectoryController(network, f"/{arm}", joints, servos, CONTROLLER_PERIOD, phase))
            words += [f"--trajectory={arm}=/{arm}/follow_joint_trajectory", f"--gripper={arm}=/{arm}/gripper_cmd"]
            if hand["vacuum"]:
                self._add_vacuum(network, arm)
                words.append(f"--seal={arm}=/{arm}/object_detection_status")
            else:
                fingers = SimulatedFingers(self.data, self.parts.grippers[arm])
                jaws = GripperController(network, f"/{arm}/gripper_cmd", hand["joint"], fingers)
                jaws.target, jaws.stall_timeout = self.data.ctrl[self.parts.grippers[arm]], 0.05
                words.append(f"--vouch={arm}")
        return network, controllers, words

    def _add_vacuum(self, network: Network, arm: str) -> None:
        pump, cups = EPick(network, f"/{arm}"), [self.model.actuator(cup).id for cup in self.parts.cups[arm]]
        pump.is_on = bool(self.data.ctrl[cups[0]])
        network.every(PERIOD, lambda: self.data.ctrl.put(cups, pump.is_on))

    def grasps(self) -> tuple[Array, Array]:
        """Where each tool's middle is in the object's frame, and the right one's in the left one's frame."""
        flanges = [self.data.body(f"{arm['name']}/{arm['flange']}") for arm in self.scene["arms"]]
        tools = [
            flange.xpos + flange.xmat.reshape(3, 3) @ arm["gripper"]["tcp"]["xyz"]
            for arm, flange in zip(self.scene["arms"], flanges, strict=True)
        ]
        body = self.data.body("object")
        return (tools - body.xpos) @ body.xmat.reshape(3, 3), (tools[1] - tools[0]) @ flanges[0].xmat.reshape(3, 3)

    def run_until_carry(self) -> None:
        """Sends the steps before the longest carry, and keeps the state that they end in."""
        network, _, words = self.connect()
        starts = [i for i, entry in enumerate(self.entries) if "hands" in entry]
        earlier = self.file.with_name("earlier.json")
        earlier.write_text(json.dumps(self.entries[: starts[self.carry - 1]]))
        code, said = send(network, [str(earlier), *words[1:]])
        if code != 0:
            raise RuntimeError(said)
        self._before_carry = copy.copy(self.data)

    def return_to_carry(self) -> None:
        mujoco.mj_copyData(self.data, self.model, self._before_carry)

    def pause(self, share: float, braking: float, slider: float = 1, options: tuple[str, ...] = ()) -> Keys:
        """The right arm brakes along its path for that many seconds, from that share of the carry on."""
        self.return_to_carry()
        network, (left, right), words = self.connect()
        left.speed_scaling = right.speed_scaling = slider
        left.deceleration = right.deceleration = self.deceleration
        before: list[tuple[Array, Array]] = []
        apart = [0.0]

        def brake() -> None:
            if not before and right.goal is not None and right.time >= share * self.carry_seconds:
                before.append(self.grasps())
            if before:
                right.speed_scaling = max(0, right.speed_scaling - slider * CONTROL_PERIOD / braking)
                apart.append(float(np.linalg.norm(self.grasps()[1] - before[0][1])))

        network.every(CONTROL_PERIOD, brake)
        code, said = send(network, [*words, f"--from-step={self.carry}", *options])
        network.advance(AFTERMATH)
        if not before or any(warning.number for warning in self.data.warning):
            raise RuntimeError(f"the carry did not reach the pause, or the simulation diverged: {said}")
        slip = np.linalg.norm(self.grasps()[0] - before[0][0], axis=1).max()
        return {"exit": code, "said": said, "apart_mm": 1000 * max(apart), "slip_mm": float(1000 * slip)}


def send(network: Network, words: list[str]) -> tuple[int, str]:
    with network.as_rclpy(), contextlib.redirect_stderr(io.StringIO()) as said:
        return bimanual_send.main(words), said.getvalue()


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--scenes", nargs="+", choices=list(QUERIES), default=list(QUERIES))
    parser.add_argument("--pauses", type=int, default=10, help="spread evenly over the carry")
    parser.add_argument("--speeds", nargs="+", type=float, default=[1, 0.5], help="shares of the plan's")
    parser.add_argument("--deceleration", type=float, default=math.inf, help="max_deceleration_on_cancel, in rad/s²")
    add_cup_option(parser)
    arguments = parser.parse_args()
    shares = (np.arange(arguments.pauses) + 0.5) / arguments.pauses
    print("| scene | speed | braking, s | stopped | most apart, mm | most slip, mm |\n" + "| --- " * 6 + "|")
    for name in arguments.scenes:
        with tempfile.TemporaryDirectory() as folder:
            scene, plan = ROOT / f"models/{name}.yaml", Path(folder, "plan.json")
            bimanual("plan", scene, "--from", QUERIES[name][0], "--to", QUERIES[name][1], "-o", plan)
            cell = SimulatedCell(scene, plan, Path(folder), arguments.cup_give)
            cell.deceleration = arguments.deceleration
            cell.run_until_carry()
            for slider, braking in itertools.product(arguments.speeds, (0.3, CONTROL_PERIOD)):
                # An arm that starts to brake any later may finish the carry.
                latest = 1 - braking / cell.carry_seconds
                ends = [cell.pause(share * latest, braking, slider) for share in shares]
                stopped = sum("stand still" in end["said"] and "STOP" not in end["said"] for end in ends)
                apart, slip = (max(end[key] for end in ends) for key in ("apart_mm", "slip_mm"))
                row = f"| {name} | {slider:.0%} | {braking} | {stopped} of {len(ends)} | {apart:.1f} | {slip:.1f} |"
                print(row, flush=True)


if __name__ == "__main__":
    main()
