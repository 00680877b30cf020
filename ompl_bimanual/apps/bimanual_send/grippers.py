"""What each kind of gripper driver is asked, and what its answers mean."""

import math
from abc import ABC, abstractmethod

from .errors import RobotError
from .hands import Hands
from .link import Link, Outcome, Request, Server
from .options import Options
from .steps import Command

# Jaws that get this share of the way from `touches_at` to closed hold nothing, however thin the object is.
MOST_SQUEEZE = 0.5
# Jaws stand still while they stay within this share of their play.
STILL_SHARE = 0.25
# Seconds for which they must stand on the object. A Robotiq's controller reports a stall after 0.05.
PRESSING_SECONDS = 0.15
# Seconds for which they may stand anywhere else.
STUCK_SECONDS = 1.0
# Metres a finger. The Franka Hand presses only if it is asked for less than its width, and refuses more than its own
# measure of its stroke, which may be just under 0.08.
FRANKA_SPARE = 0.0005
FRANKA_OPEN = 0.04
# Seconds in which the Franka Hand's driver has surely read its width again. It does so about 15 times a second.
FRANKA_SAMPLING = 0.3


class Stillness:
    def __init__(self, play: float) -> None:
        self._play, self._position, self._since = play, math.nan, 0.0

    def seconds(self, position: float, now: float) -> float:
        """For which the jaws have stood there."""
        if not abs(position - self._position) <= STILL_SHARE * self._play:
            self._position, self._since = position, now
        return now - self._since


class Gripper(ABC):
    """Carries out one command."""

    def __init__(self, command: Command, request: Request, hands: Hands) -> None:
        self.command, self.request, self._hands = command, request, hands

    @abstractmethod
    def must_ask_again(self, outcome: Outcome, now: float) -> bool:
        """Judges an answer. Raises RobotError."""

    def is_seen_to_hold(self, now: float) -> bool:
        """Whether its answer need not be waited for. Called while an accepted goal has none."""
        return False

    def require_no_failure(self, outcome: Outcome) -> None:
        # Without `allow_stalling`, a stall comes as an abort.
        if not (outcome.succeeded or outcome.stalled):
            raise self._failure(f"failed with {outcome.reason}")

    def awaited(self, now: float) -> str:
        """What has yet to happen after the last answer."""
        return ""

    def _failure(self, text: str) -> RobotError:
        return RobotError(f"{self.request.name} {text}")

    def _require_object(self, position: float) -> None:
        touches_at, closed = self.command.touches_at, self.command.position
        if touches_at is not None:
            squeeze = abs(touches_at - closed) - abs(position - closed)
            if squeeze > min(self.command.play, MOST_SQUEEZE * abs(touches_at - closed)):
                raise self._failure(
                    f"closed on nothing: it is at {position:.4f}, past {touches_at:.4f}, where the plan has the object"
                )

    def _wanted(self) -> float:
        return self.command.position if self.command.touches_at is None else self.command.touches_at

    def _is_there(self, position: float) -> bool:
        return abs(position - self._wanted()) <= self.command.play

    def _stopped_short(self, position: float) -> RobotError:
        return self._failure(f"stopped at {position:.4f}, and should be at {self._wanted():.4f}")


class ControlledJaws(Gripper):
    """ros2_control's gripper controllers, which the Robotiq 2F uses.

    They answer at the first stall, or within their own wide tolerance, and go on driving. So the same goal is sent
    again until the position that they report settles. By default they report a stall only after a second, so the
    joint's own state may show the grasp first.
    """

    def __init__(self, command: Command, link: Link, action: str, hands: Hands) -> None:
        if command.parallel:
            super().__init__(command, link.request(action, Server.PARALLEL_GRIPPER, command.message), hands)
        else:
            super().__init__(command, link.request(action, Server.GRIPPER, {"command": command.message}), hands)
        self._answered, self._seen = Stillness(command.play), Stillness(command.play)
        self._accepted = math.inf

    def is_seen_to_hold(self, now: float) -> bool:
        self._accepted = min(self._accepted, now)
        jaws = self._hands.jaws_of(self.command.arm)
        if self.command.touches_at is None or jaws is None or jaws[0] < self._accepted:
            return False
        heard, position = jaws
        if self._seen.seconds(position, heard) < PRESSING_SECONDS or not self._is_there(position):
            return False
        self._require_object(position)
        return True

    def must_ask_again(self, outcome: Outcome, now: float) -> bool:
        self.require_no_failure(outcome)
        self._require_object(outcome.position)
        still = self._answered.seconds(outcome.position, now)
        if self._is_there(outcome.position):
            return self.command.touches_at is not None and still < PRESSING_SECONDS
        if still > STUCK_SECONDS:
            raise self._stopped_short(outcome.position)
        return True


class FrankaHand(Gripper):
    """franka_gripper's `gripper_action`. It takes one finger's position and answers with the width of both.

    A grasp succeeds only if it ends within the driver's epsilon of what was asked, so it is asked for the object's
    width, and not to close. The width in its answer is the last that it read, perhaps while the fingers still moved. So
    a later state of the joint is judged instead, or if that is not reported, a later answer.
    """

    def __init__(self, command: Command, link: Link, action: str, hands: Hands) -> None:
        position = min(command.position, FRANKA_OPEN - FRANKA_SPARE)
        if command.touches_at is not None:
            position = max(command.position, command.touches_at - FRANKA_SPARE)
        fields = {"command": {"position": position, "max_effort": command.force}}
        super().__init__(command, link.request(action, Server.GRIPPER, fields), hands)
        self._outcome, self._answered = Outcome(False), math.inf

    def must_ask_again(self, outcome: Outcome, now: float) -> bool:
        self._outcome, self._answered = outcome, min(self._answered, now)
        if self._hands.jaws_of(self.command.arm) is not None:
            return False
        # A grasp that failed is not tried again.
        return not self._is_settled(outcome.position / 2, now if outcome.succeeded else math.inf)

    def awaited(self, now: float) -> str:
        jaws = self._hands.jaws_of(self.command.arm)
        if jaws is None or (jaws[0] > self._answered and self._is_settled(jaws[1], jaws[0])):
            return ""
        return f"the gripper of {self.command.arm} was not reported"

    def _is_settled(self, position: float, heard: float) -> bool:
        """False while a later width may yet be right. Raises RobotError after that."""
        if not (self._outcome.succeeded and self._is_there(position)) and heard - self._answered < FRANKA_SAMPLING:
            return False
        self._require_object(position)
        if not self._is_there(position):
            raise self._stopped_short(position)
        self.require_no_failure(self._outcome)
        return True


class Vacuum(Gripper):
    """Its driver answers once the pump is switched, which says nothing of the seal."""

    def __init__(self, command: Command, link: Link, options: Options, hands: Hands) -> None:
        self._is_on = command.position > 0
        if command.arm in options.vacuum:
            request = link.request(options.vacuum[command.arm], Server.SWITCH, {"data": self._is_on})
        else:
            fields = {"command": {"position": command.position, "max_effort": command.force}}
            request = link.request(options.gripper_action(command.arm), Server.GRIPPER, fields)
        super().__init__(command, request, hands)
        self._switched = 0.0

    def must_ask_again(self, outcome: Outcome, now: float) -> bool:
        # Gazebo's reports a failure if it already was as it is asked to be.
        if not outcome.succeeded and self._hands.is_sealed(self.command.arm) != self._is_on:
            raise self._failure(f"failed to switch the vacuum: {outcome.reason or 'it gave no reason'}")
        self._switched = now
        return False

    def awaited(self, now: float) -> str:
        if self._hands.has_own_seal(self.command.arm) and self._hands.is_sealed(self.command.arm) != self._is_on:
            return f"the cups of {self.command.arm} did not {'seal' if self._is_on else 'let go'}"
        is_early = now - self._switched < (self.command.wait or 0)
        return f"the vacuum of {self.command.arm} was not given its `switch_time`" if is_early else ""


def gripper_for(command: Command, link: Link, options: Options, hands: Hands) -> Gripper:
    if command.wait is not None:
        return Vacuum(command, link, options, hands)
    driver = FrankaHand if options.driver_of(command.arm) == "franka" else ControlledJaws
    return driver(command, link, options.gripper_action(command.arm), hands)
