"""A cell of stand-ins that fits an exported file, with ideal servos and an object where the plan has it."""

import json

import numpy as np
from paused_arm import send
from stand_in_arms import IdealServos, TrajectoryController
from stand_in_grippers import EPick, GripperController, IdealFingers
from stand_in_ros import Network

PERIOD = 0.004
# The sender wakes a little more often, so that it is locked to no controller's phase.
TICK = 0.0037
# As the built-in gripper's URDF has it, so that the jaws take as long as the plan says.
STROKES_A_SECOND = 0.075 / 0.043


def steps_of(entries):
    """The entries of each step, by its number."""
    ends = [0] + [index for index, entry in enumerate(entries, 1) if not entry.get("with_next")]
    return {number: entries[ends[number - 1] : ends[number]] for number in range(1, len(ends))}


def position_of(entry):
    message = entry["message"]
    return message["command"]["position"][0] if "command" in message else message["position"]


class Cell:
    def __init__(self, entries, folder, at="start", jaws=GripperController, vacuum=EPick, action="gripper_cmd"):
        """It stands as the job starts, or as its first "grasp", "carry" or "release" does."""
        self.entries, self.steps, self.file = entries, steps_of(entries), folder / "steps.json"
        self.file.write_text(json.dumps(entries))
        carry = next(n for n, step in self.steps.items() if all(hand["holds"] for hand in step[0]["hands"]))
        self.first = {"start": 1, "grasp": carry - 1, "carry": carry, "release": carry + 1}[at]
        self.network, self.arms, self.hands, self.words = Network(TICK), {}, {}, []
        move = next(step for n, step in self.steps.items() if n >= self.first and "leeway" in step[0])
        for index, entry in enumerate(move):
            name, message = entry.get("arm", "both"), entry["message"]
            servos = IdealServos(message["points"][0]["positions"])
            phase = index * PERIOD / 3
            self.arms[name] = TrajectoryController(
                self.network, f"/{name}", message["joint_names"], servos, PERIOD, phase
            )
            self.words.append(f"--trajectory={entry.get('arm', '')}=/{name}/follow_joint_trajectory")
        for hand in self.steps[self.first][0]["hands"]:
            if hand["vacuum"]:
                self.hands[hand["arm"]] = vacuum(self.network, f"/{hand['arm']}")
                self.hands[hand["arm"]].is_on = hand["holds"]
            else:
                self.add_jaws(hand, jaws, f"/{hand['arm']}/{action}")
            self.words.append(f"--gripper={hand['arm']}=/{hand['arm']}/{action}")
        # Nothing confirms the force of ros2_control's jaws.
        self.vouched = [arm for arm, hand in self.hands.items() if isinstance(hand, GripperController)]

    def add_jaws(self, hand, kind, action):
        grasps = [
            (number, entry)
            for number, step in self.steps.items()
            for entry in step
            if "touches_at" in entry and entry["arm"] == hand["arm"]
        ]
        closed, opened = position_of(grasps[0][1]), self.entries[0]["hands"][0]["position"]
        fingers = IdealFingers(hand["position"], closed, speed=STROKES_A_SECOND * abs(opened - closed))
        widths = [hand["position"]] * hand["holds"] + [entry["touches_at"] for n, entry in grasps if n >= self.first]
        fingers.object_at, held = widths.pop(0), []

        def offer_next_grasp():
            if fingers.at == fingers.object_at:
                held.append(True)
            elif held and widths:
                fingers.object_at = widths.pop(0)
                held.clear()

        self.network.every(PERIOD, offer_next_grasp)
        self.hands[hand["arm"]] = kind(self.network, action, hand["joint"], fingers)

    def send(self, *words, last=None):
        """Up to the step `last`. Returns the exit code; `said` is then what the sender wrote."""
        if last is not None:
            self.file.write_text(json.dumps([entry for n in range(1, last + 1) for entry in self.steps[n]]))
        start = [f"--from-step={self.first}"] if self.first > 1 else []
        vouched = [f"--vouch={arm}" for arm in self.vouched]
        code, self.said = send(self.network, [str(self.file), *self.words, *vouched, *start, *words])
        return code

    def when_moving(self, event, seconds=1.0):
        """Once, that far into a trajectory."""
        arm, done = next(iter(self.arms.values())), []

        def look():
            if not done and arm.goal is not None and arm.time >= seconds:
                done.append(self.network.time)
                event()

        self.network.every(PERIOD, look)
        return done

    def moves_sent(self):
        """A trajectory that was taken back and sent again counts once, as it was sent last."""
        goals = [goal for name, goal in self.network.sent if name.endswith("trajectory")]
        return list({id(goal.trajectory.points): goal for goal in goals}.values())

    def grips_sent(self):
        return [goal for name, goal in self.network.sent if not name.endswith("trajectory")]

    def positions(self):
        return np.concatenate([arm.servos.at for arm in self.arms.values()])

    def stands_still(self):
        before = self.positions()
        self.network.advance(2)
        return np.array_equal(before, self.positions()) and all(arm.goal is None for arm in self.arms.values())

    def is_at_end_of(self, number):
        end = np.concatenate([entry["message"]["points"][-1]["positions"] for entry in self.steps[number]])
        return np.allclose(self.positions(), end, atol=1e-6)
