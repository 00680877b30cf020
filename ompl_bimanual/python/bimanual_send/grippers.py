"""What each kind of gripper driver is asked, and what its answers mean."""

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


class Gripper(ABC):
    """Carries out one command."""

    def __init__(self, command: Command, request: Request) -> None:
        self.command, self.request = command, request

    @abstractmethod
    def must_ask_again(self, outcome: Outcome, now: float) -> bool:
        """Judges an answer. Raises RobotError."""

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
    again until the position that they report settles.
    """

    def __init__(self, command: Command, link: Link, action: str) -> None:
        if command.parallel:
            super().__init__(command, link.request(action, Server.PARALLEL_GRIPPER, command.message))
        else:
            super().__init__(command, link.request(action, Server.GRIPPER, {"command": command.message}))
        self._still_at, self._still_since = float("nan"), 0.0

    def must_ask_again(self, outcome: Outcome, now: float) -> bool:
        # Without `allow_stalling`, a stall comes as an abort.
        if not (outcome.succeeded or outcome.stalled):
            raise self._failure(f"failed with {outcome.reason}")
        self._require_object(outcome.position)
        if not abs(outcome.position - self._still_at) <= STILL_SHARE * self.command.play:
            self._still_at, self._still_since = outcome.position, now
        if self._is_there(outcome.position):
            return self.command.touches_at is not None and now - self._still_since < PRESSING_SECONDS
        if now - self._still_since > STUCK_SECONDS:
            raise self._stopped_short(outcome.position)
        return True


class FrankaHand(Gripper):
    """franka_gripper's `gripper_action`. It takes one finger's position and answers with the width of both.

    A grasp succeeds only if it ends within the driver's epsilon of what was asked, so it is asked for the object's
    width, and not to close.
    """

    def __init__(self, command: Command, link: Link, action: str) -> None:
        position = min(command.position, FRANKA_OPEN - FRANKA_SPARE)
        if command.touches_at is not None:
            position = max(command.position, command.touches_at - FRANKA_SPARE)
        fields = {"command": {"position": position, "max_effort": command.force}}
        super().__init__(command, link.request(action, Server.GRIPPER, fields))

    def must_ask_again(self, outcome: Outcome, now: float) -> bool:
        position = outcome.position / 2
        self._require_object(position)
        if not self._is_there(position):
            raise self._stopped_short(position)
        if not outcome.succeeded:
            raise self._failure(f"failed with {outcome.reason}")
        return False


class Vacuum(Gripper):
    """Its driver answers once the pump is switched, which says nothing of the seal."""

    def __init__(self, command: Command, link: Link, options: Options, hands: Hands) -> None:
        self._is_on = command.position > 0
        if command.arm in options.vacuum:
            request = link.request(options.vacuum[command.arm], Server.SWITCH, {"data": self._is_on})
        else:
            fields = {"command": {"position": command.position, "max_effort": command.force}}
            request = link.request(options.gripper_action(command.arm), Server.GRIPPER, fields)
        super().__init__(command, request)
        self._hands, self._switched = hands, 0.0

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
    return driver(command, link, options.gripper_action(command.arm))
