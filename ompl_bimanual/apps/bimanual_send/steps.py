"""The exported file, as the steps of a job. Entries that start together are one step."""

import json
from collections.abc import Iterator
from dataclasses import dataclass, replace
from operator import index
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .errors import BadInputError

Array = NDArray[np.float64]
Fields = dict[str, Any]
# A joint's controller and its name. The controller is an arm's name, "shared", or "" for that of both arms.
Joint = tuple[str, str]

TRAJECTORY = "trajectory_msgs/msg/JointTrajectory"
GRIPPER = "control_msgs/msg/GripperCommand"
PARALLEL_GRIPPER = "control_msgs/action/ParallelGripperCommand"
WAIT = "ompl_bimanual/Wait"
# For a file without `leeway`: radians, of the joint that is furthest off in each arm.
FORMER_LEEWAY = 0.02
# For a file without `hands`: a share of the travel that its commands show, which may be less than the whole.
FORMER_PLAY = 0.1
# The travel that is taken if they show none: that of a finger of most parallel grippers, in metres.
USUAL_TRAVEL = 0.04
# Metres. An export's own spline may be this far off the plan, so less leaves nothing for the arms.
LEAST_LEEWAY = 0.3e-3


@dataclass(frozen=True)
class Hand:
    """A gripper, as it must be when a step starts."""

    arm: str
    joint: str
    vacuum: bool
    position: float
    play: float
    holds: bool


@dataclass(frozen=True)
class Chain:
    """An arm's frames from the world to its tool. Each turns about, or slides along, its z axis."""

    origins: Array
    columns: list[int]  # of the joints that drive them
    slides: list[bool]
    multipliers: Array
    offsets: Array
    tool: Array


@dataclass(frozen=True)
class Motion:
    """A row for each time, and a column for each joint."""

    times: Array
    positions: Array
    velocities: Array
    accelerations: Array


@dataclass(frozen=True)
class Heading:
    """On the step with which a move of `bimanual job` begins."""

    number: int  # from 1
    of: int
    repeats: bool  # the first move may follow the last


@dataclass(frozen=True)
class Move:
    joints: list[Joint]
    motion: Motion
    leeway: Array  # for each time
    path_tolerance: Array  # for each joint; all 0 in a file without `hands`, which leaves it to the controller
    goal_tolerance: Array
    chains: list[Chain]
    hands: list[Hand]
    mass: float | None = None  # of the object
    heading: Heading | None = None

    @property
    def is_carry(self) -> bool:
        return bool(self.hands) and all(hand.holds for hand in self.hands)

    @property
    def controllers(self) -> dict[str, list[int]]:
        """The columns of each."""
        names = [controller for controller, _ in self.joints]
        return {name: [i for i, other in enumerate(names) if other == name] for name in names}


@dataclass(frozen=True)
class Command:
    """What one gripper is to do."""

    arm: str
    parallel: bool
    message: Fields
    position: float
    force: float
    touches_at: float | None
    wait: float | None  # only a vacuum has it
    play: float


@dataclass(frozen=True)
class Grip:
    commands: list[Command]
    hands: list[Hand]
    heading: Heading | None = None


@dataclass(frozen=True)
class Wait:
    """The arms stand outside a machine, until a signal lets them go on."""

    after: int  # the number of a job's move
    hands: list[Hand]
    heading: Heading | None = None


Step = Move | Grip | Wait


def commands_of(steps: list[Step]) -> list[Command]:
    return [command for step in steps if isinstance(step, Grip) for command in step.commands]


def read_steps(file: Path, scale: float = 1) -> list[Step]:
    """`scale` multiplies every tolerance."""
    advice = "write them with `bimanual export --format ros2`"
    try:
        entries = json.loads(file.read_bytes())
    except OSError as error:
        raise BadInputError(f"{file}: {error.strerror}") from None
    except (RecursionError, ValueError):
        entries = None
    if not isinstance(entries, list):
        raise BadInputError(f"{file}: these are not ROS 2 steps; {advice}")
    steps: list[Step] = []
    try:
        for group in groups_of(entries):
            hands = [hand_of(fields, scale) for fields in group[0].get("hands", [])]
            if steps and [hand.arm for hand in hands] != [hand.arm for hand in steps[0].hands]:
                raise ValueError("its `hands` are not those of step 1")
            steps.append(replace(step_of(group, entries, hands, scale), heading=heading_of(group[0])))
    except BadInputError as error:
        raise BadInputError(f"{file}: step {len(steps) + 1}: {error}") from None
    except (AttributeError, LookupError, OverflowError, TypeError, ValueError) as error:
        fault = f"it lacks {error}" if isinstance(error, KeyError) else error
        raise BadInputError(f"{file}: step {len(steps) + 1} cannot be read: {fault}; {advice}") from None
    headings = [step.heading for step in steps if step.heading]
    if any((heading.number, heading.of) != (n, len(headings)) for n, heading in enumerate(headings, 1)):
        raise BadInputError(f"{file}: moves of the job are missing, or out of order; {advice}")
    return steps


def heading_of(entry: Fields) -> Heading | None:
    if "move" not in entry:
        return None
    fields = entry["move"]
    return Heading(index(fields["number"]), index(fields["of"]), fields["repeats"] is True)


def step_of(group: list[Fields], entries: list[Fields], hands: list[Hand], scale: float) -> Step:
    if group[0]["type"] == TRAJECTORY:
        return move_of(group, hands, scale)
    if [entry["type"] for entry in group] == [WAIT]:
        return Wait(index(group[0]["message"]["after_move"]), hands)
    return Grip([command_of(entry, entries, hands, scale) for entry in group], hands)


def groups_of(entries: list[Fields]) -> Iterator[list[Fields]]:
    group = []
    for entry in entries:
        group.append(entry)
        if not entry.get("with_next"):
            yield group
            group = []
    if group:
        raise ValueError("the file ends in the middle of it")


def numbers(values: Any, *shape: int) -> Array:
    array = np.array(values, float)
    if array.shape != shape or not np.isfinite(array).all():
        raise ValueError("a number is missing, or is not finite")
    return array


def number(value: Any) -> float:
    return float(numbers(value))


def margins(values: Any, count: int) -> Array:
    array = numbers(values, count)
    if array.min() < 0:
        raise ValueError(f"a tolerance is {array.min()}")
    return array


def hand_of(fields: Fields, scale: float) -> Hand:
    position, play = number(fields["position"]), scale * number(fields["play"])
    return Hand(str(fields["arm"]), str(fields["joint"]), bool(fields["vacuum"]), position, play, bool(fields["holds"]))


def chain_of(fields: Fields, joints: list[Joint]) -> Chain:
    def pose(rows: Any) -> Array:
        matrix = np.vstack([numbers(rows, 3, 4), [0, 0, 0, 1]])
        if not np.allclose(matrix[:3, :3] @ matrix[:3, :3].T, np.eye(3), atol=1e-6):
            raise ValueError("a frame of its chains is not rigid")
        return matrix

    frames = fields["frames"]
    return Chain(
        np.stack([pose(frame["origin"]) for frame in frames]),
        [joints.index((frame["controller"], frame["joint"])) for frame in frames],
        [bool(frame["slides"]) for frame in frames],
        numbers([frame["multiplier"] for frame in frames], len(frames)),
        numbers([frame["offset"] for frame in frames], len(frames)),
        pose(fields["tool"]),
    )


def leeway_of(entry: Fields, times: Array) -> Array:
    is_former = not entry.get("hands") and "leeway" not in entry
    leeway = margins([FORMER_LEEWAY] * len(times) if is_former else entry["leeway"], len(times))
    if leeway.min() < LEAST_LEEWAY:
        raise BadInputError(
            f"at {times[leeway.argmin()]:.2f} s of the move the leeway is {1000 * leeway.min():.3f} mm, and no arm "
            f"can be kept within less than {1000 * LEAST_LEEWAY:g} mm; plan again with a larger `settings.tolerance`, "
            "such as 0.003"
        )
    return leeway


def mass_of(entry: Fields) -> float | None:
    if "mass" not in entry:
        return None
    if (mass := number(entry["mass"])) <= 0:
        raise ValueError(f"the `mass` is {mass:g}")
    return mass


def move_of(group: list[Fields], hands: list[Hand], scale: float) -> Move:
    messages = [entry["message"] for entry in group]
    joints = [(str(entry.get("arm", "")), str(name)) for entry in group for name in entry["message"]["joint_names"]]
    if not joints or len(set(joints)) < len(joints):
        raise ValueError("it must name each joint once")
    stamps = [[point["time_from_start"] for point in message["points"]] for message in messages]
    times = numbers([stamp["sec"] + stamp["nanosec"] / 1e9 for stamp in stamps[0]], len(stamps[0]))
    if len(times) < 2 or np.diff(times).min() <= 0 or any(other != stamps[0] for other in stamps):
        raise ValueError("its trajectories must have the same, rising times")

    leeway = leeway_of(group[0], times)

    def rates(key: str) -> Array:
        return np.hstack([numbers([p[key] for p in m["points"]], len(times), len(m["joint_names"])) for m in messages])

    def tolerances(key: str) -> Array:
        given = {(entry.get("arm", ""), row["name"]): row["position"] for entry in group for row in entry.get(key, [])}
        values = scale * margins([given.get(joint, 0) for joint in joints], len(joints))
        if (hands or given) and values.min() == 0:
            name = joints[values.argmin()][1]
            raise ValueError(f"the `{key}` of {name} is 0 or missing, which would leave it to the controller")
        return values

    return Move(
        joints,
        Motion(times, rates("positions"), rates("velocities"), rates("accelerations")),
        scale * leeway,
        tolerances("path_tolerance"),
        tolerances("goal_tolerance"),
        [chain_of(fields, joints) for fields in group[0].get("chains", [])],
        hands,
        mass_of(group[0]),
    )


def position_and_force(entry: Fields) -> tuple[float, float]:
    message = entry["message"]
    if entry["type"] == GRIPPER:
        return number(message["position"]), number(message["max_effort"])
    if entry["type"] == PARALLEL_GRIPPER:
        return number(message["command"]["position"][0]), number(message["command"]["effort"][0])
    raise ValueError(f"{entry['type']!r} is not a gripper's command")


def command_of(entry: Fields, entries: list[Fields], hands: list[Hand], scale: float) -> Command:
    arm = str(entry["arm"])
    position, force = position_and_force(entry)
    touches_at, wait = (number(entry[key]) if key in entry else None for key in ("touches_at", "wait"))
    if hands:
        play = {hand.arm: hand.play for hand in hands}[arm]
    else:
        own = [other for other in entries if other["type"] != TRAJECTORY and other["arm"] == arm]
        seen = [position_and_force(other)[0] for other in own] + [other.get("touches_at", position) for other in own]
        play = scale * FORMER_PLAY * (max(seen) - min(seen) or USUAL_TRAVEL)
    return Command(arm, entry["type"] == PARALLEL_GRIPPER, entry["message"], position, force, touches_at, wait, play)
