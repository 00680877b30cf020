"""Checks the robot, and takes it through the steps."""

import itertools
import math
from collections.abc import Callable

import numpy as np

from .errors import RobotError
from .goals import SETTLING_SECONDS, trajectory_goal
from .grippers import Gripper, gripper_for
from .launch import Launch, is_accepted
from .link import Goal, Link, Request, Server
from .machines import Machines
from .options import Options
from .path import STOP_SHARE, PlannedPath
from .resume import rest_of, sampled
from .robot import Robot
from .sag import require_little_sag
from .steps import Array, Grip, Motion, Move, Step, Wait
from .stop import stop
from .usage import can_repeat, describe
from .vouching import doubts_of, require_vouched
from .watch import Watch

# Radians or metres. A controller takes a stopped joint back to the path within --lead, so it must not be far off.
MOST_CATCH_UP = 0.1


class Job:
    def __init__(
        self,
        steps: list[Step],
        link: Link,
        options: Options,
        interruption: Callable[[], str],
        tell: Callable[[str], None],
    ) -> None:
        """Steps are numbered from 1. `tell` gets what the user should read."""
        self._steps = dict(enumerate(steps, 1))
        self._link, self._options, self._tell = link, options, tell
        self._first = options.from_step or 1
        self._paths = {number: PlannedPath(step) for number, step in self._steps.items() if isinstance(step, Move)}
        joints = next((path.move.joints for path in self._paths.values()), [])
        self._controllers = list(dict.fromkeys(controller for controller, _ in joints))
        self._robot = Robot(link, options, joints, self._steps[self._first].hands, interruption)
        # Making a long trajectory's message takes too long to do it while the object is held.
        self._trajectories = {n: self._requests(path.move, path.move.motion) for n, path in self._paths.items()}
        # The steps from this one on are run, sooner or later.
        self._earliest = 1 if options.cycles > 1 else self._first
        self._waits = {number: step for number, step in self._steps.items() if isinstance(step, Wait)}
        self._machines = Machines(self._robot, options, list(self._waits.values()), tell)
        # What a stop has left of the first step: the grippers that must be as planned, and the rest of its motion.
        self._first_hands = self._steps[self._first].hands
        self._rest: tuple[list[Request], Array] | None = None
        self._goals: list[Goal] = []
        # By arm: jaws that were seen to hold the object before their driver had answered.
        self._unanswered: dict[str, tuple[Gripper, Goal]] = {}

    def _requests(self, move: Move, motion: Motion) -> list[Request]:
        options = self._options
        return [
            self._link.request(
                options.trajectory_action(name),
                Server.TRAJECTORY,
                trajectory_goal(move, motion, name, options.servo_lag),
            )
            for name in self._controllers
        ]

    def _grippers(self, step: Step) -> list[Gripper]:
        commands = step.commands if isinstance(step, Grip) else []
        return [gripper_for(command, self._link, self._options, self._robot.hands) for command in commands]

    def _wait_before_start(self) -> Wait | None:
        """The wait that the job starts after, in the move that follows it. A cycle's first move follows its last."""
        begun = max((n for n, step in self._steps.items() if step.heading and n <= self._first), default=1)
        if self._first in self._waits:
            return None
        return self._waits.get(len(self._steps) if begun == 1 and can_repeat(list(self._steps.values())) else begun - 1)

    def _most_skew(self, numbers: list[int]) -> float:
        paths = [self._paths[number] for number in numbers if len(self._controllers) > 1]
        return min((path.most_skew() for path in paths), default=math.inf)

    def check(self) -> None:
        """Sends nothing. Raises RobotError unless the job can start."""
        robot, options, step = self._robot, self._options, self._steps[self._first]
        requests = [request for some in self._trajectories.values() for request in some]
        requests += [gripper.request for each in self._steps.values() for gripper in self._grippers(each)]
        robot.connect(requests, step.hands)
        self._machines.connect()
        paths = {number: path for number, path in self._paths.items() if number >= self._earliest}
        robot.measure_clocks(self._most_skew(list(paths)))
        robot.require_active([request.name for request in requests])
        robot.speed_scaling()
        doubts = self._doubts()
        for hand in step.hands:
            # After a stop, nobody can vouch for where the object is. A topic that was named is meant to be heard.
            must_be_seen = options.from_step is not None or hand.arm in options.gripper_states
            if must_be_seen and (blindness := robot.hands.blindness(hand)):
                raise RobotError(blindness)
        require_vouched(doubts, options)
        for arm, doubt in doubts:
            self._tell(f"you vouch for {arm}, where {doubt}")
        self._require_arms_at_start()
        # A gripper that was stopped on its way may be anywhere.
        busy = [c.arm for c in step.commands] if isinstance(step, Grip) and options.from_step is not None else []
        self._first_hands = [hand for hand in step.hands if hand.arm not in busy]
        robot.require_hands(self._first_hands)
        if wait := self._wait_before_start():
            self._machines.require_open(wait)
        require_little_sag(paths, robot.stiffness(), options.payload)

    def _doubts(self) -> list[tuple[str, str]]:
        self._robot.hands.find_shared_seals()
        return doubts_of(list(self._steps.values()), self._earliest, self._options, self._robot.hands)

    def _require_arms_at_start(self) -> None:
        if not self._paths:
            return
        later = [number for number in self._paths if number >= self._first]
        path = self._paths[later[0] if later else max(self._paths)]
        motion, positions = path.move.motion, self._robot.positions()
        fault = self._fault_at(positions, motion.positions[0 if later else -1])
        if not fault:
            return
        if self._options.from_step is None:
            raise RobotError(f"{fault}; plan again with --from-joints")
        if self._first not in self._paths:
            raise RobotError(f"{fault}, so the arms are not at step {self._first}")
        place = path.nearest(path.markers(positions))
        nearest = sampled(motion, np.array([place.time])).positions[0]
        is_in_leeway = place.apart <= place.limit / STOP_SHARE and np.abs(positions - nearest).max() <= MOST_CATCH_UP
        if (fault := self._fault_at(positions, nearest)) and not is_in_leeway:
            raise RobotError(
                f"the arms are not on the path of step {self._first}: they are {path.words(place.apart)} from it at "
                f"{place.time:.2f} s, where {fault}. If they were stopped there and the object has not slipped, raise "
                "--start-tolerance"
            )
        self._tell(f"the arms are at {place.time:.2f} s of step {self._first}, and go on from there at half speed")
        self._rest = self._requests(path.move, rest_of(motion, place.time)), nearest

    def _fault_at(self, positions: Array, wanted: Array) -> str:
        worst = int(np.abs(positions - wanted).argmax())
        if abs(positions[worst] - wanted[worst]) <= self._options.start_tolerance:
            return ""
        return f"{self._robot.sources[worst][1]} is at {positions[worst]:.4f}, not {wanted[worst]:.4f}"

    def run(self) -> None:
        """After check(). Whatever ends it early, all goals are cancelled first."""
        cycles = self._options.cycles
        for cycle in itertools.takewhile(lambda cycle: cycle <= cycles, itertools.count(1)):
            if cycles > 1:
                self._tell(f"cycle {cycle}")
            for number in range(self._first if cycle == 1 else 1, len(self._steps) + 1):
                self._tell(f"step {number} of {len(self._steps)}: {describe(self._steps[number])}")
                try:
                    self._take(
                        number, (cycle, number) == (1, self._first), (cycle, number) == (cycles, len(self._steps))
                    )
                except BaseException as error:
                    report = self._stop(number)
                    if isinstance(error, RobotError):
                        raise RobotError(f"step {number}: {error}\n{report}") from None
                    self._tell(report)
                    raise

    def _take(self, number: int, is_first: bool, is_last: bool) -> None:
        """The two flags are of the whole run."""
        step = self._steps[number]
        # A second publisher of a seal may have started since.
        require_vouched(self._doubts(), self._options)
        self._robot.require_hands(self._first_hands if is_first else step.hands)
        # An earlier run may have left the machine thinking that the arms are outside.
        if is_first and (wait := self._wait_before_start()):
            self._machines.notify(wait, are_outside=False)
            self._machines.require_open(wait)
        if isinstance(step, Move):
            self._move(number, is_first)
        elif isinstance(step, Grip):
            self._grip(self._grippers(step))
        else:
            self._require_arms_outside(number)
            if is_last:
                self._machines.notify(step, are_outside=True)
            else:
                self._machines.wait_out(step)

    def _require_arms_outside(self, number: int) -> None:
        """In free space a move ends within a wide leeway, which is too coarse to close a door by."""
        robot = self._robot
        end = next((path.move.motion.positions[-1] for n, path in reversed(self._paths.items()) if n < number), None)
        if end is None:
            return
        if not robot.wait(lambda: not self._fault_at(robot.positions(), end), SETTLING_SECONDS):
            raise RobotError(f"the arms may not be outside: {self._fault_at(robot.positions(), end)}")

    def _stop(self, number: int) -> str:
        robot = self._robot
        doubts = stop(self._link, self._goals, robot.states, robot.sources, robot.stale)
        if doubts:
            return "\n  ".join(["STOP THE ROBOT. It is not known to stand still:", *doubts])
        return f"all goals were cancelled, and the arms stand still; --from-step {number} goes on from here"

    def _move(self, number: int, is_first: bool) -> None:
        robot, link, options, path = self._robot, self._link, self._options, self._paths[number]
        robot.catch_up()
        robot.require_one_time(self._most_skew([number]))
        positions = robot.positions()
        start = path.at_end(path.markers(positions), 0)
        if not is_first and start.apart > start.limit / STOP_SHARE:
            raise RobotError(f"the arms have moved by {path.words(start.apart)} since the last step")
        holding = [hand for hand in path.move.hands if hand.holds]
        watch = Watch(path, positions, link.now() + options.whole_lead, options.patience)

        def look() -> None:
            watch.look(robot.positions(), link.now())
            if fault := robot.hands.fault(holding):
                raise RobotError(fault)
            for gripper, goal in self._unanswered.values():
                if (outcome := goal.outcome()) is not None:
                    gripper.require_no_failure(outcome)

        def has_arrived() -> bool:
            look()
            outcomes = [(goal.name, goal.outcome()) for goal in self._goals]
            for name, outcome in outcomes:
                if outcome is not None and not outcome.succeeded:
                    raise RobotError(f"{name} failed with {outcome.reason}")
            return all(outcome is not None for _, outcome in outcomes) and watch.has_arrived()

        self._goals = []
        whole = self._trajectories[number], path.move.motion.positions[0]
        requests, first_point = self._rest if is_first and self._rest else whole
        Launch(robot, options, requests, self._goals, look).start(self._most_skew([number]), first_point)
        robot.controllers.stop_listening()
        robot.wait(has_arrived)
        robot.controllers.listen()

    def _grip(self, grippers: list[Gripper]) -> None:
        link = self._link
        self._goals = []
        for gripper in grippers:
            self._unanswered.pop(gripper.command.arm, None)
            self._goals.append(gripper.request.send())
        answered: set[Gripper] = set()

        def awaited() -> str:
            for index, (gripper, goal) in enumerate(zip(grippers, self._goals, strict=True)):
                if gripper in answered or not is_accepted(goal):
                    continue
                if (outcome := goal.outcome()) is None:
                    if gripper.is_seen_to_hold(link.now()):
                        answered.add(gripper)
                        self._unanswered[gripper.command.arm] = gripper, goal
                elif gripper.must_ask_again(outcome, link.now()):
                    self._goals[index] = gripper.request.send()
                else:
                    answered.add(gripper)
            reasons = (g.awaited(link.now()) if g in answered else f"{g.request.name} did not finish" for g in grippers)
            return next(filter(None, reasons), "")

        seconds = self._options.patience + max(gripper.command.wait or 0 for gripper in grippers)
        if not self._robot.wait(lambda: not awaited(), seconds):
            raise RobotError(f"{awaited()} within {seconds:g} s")
