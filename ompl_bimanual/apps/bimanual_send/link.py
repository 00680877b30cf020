"""All that the rules need of ROS 2. ros.py provides it."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from enum import Enum
from typing import Any, Protocol


class Server(Enum):
    TRAJECTORY = "FollowJointTrajectory"
    GRIPPER = "GripperCommand"
    PARALLEL_GRIPPER = "ParallelGripperCommand"
    SWITCH = "SetBool"  # a service; the others are actions


@dataclass(frozen=True)
class Outcome:
    succeeded: bool
    reason: str = ""
    # Of a gripper.
    position: float = float("nan")
    stalled: bool = False


@dataclass(frozen=True)
class Report:
    """A trajectory controller's `controller_state`. Older controllers give only the stamp."""

    stamp: float
    speed_scaling: float | None
    time: float  # in its trajectory, so negative before the start


class Goal(Protocol):
    """One that was sent. Each answer is None until it has come."""

    name: str

    def accepted(self) -> bool | None: ...
    def outcome(self) -> Outcome | None: ...
    def cancel(self) -> None:
        """Asks once, as soon as the goal is known to run. So call it until there is an answer."""

    def cancel_code(self) -> int | None:
        """The `return_code` of action_msgs/CancelGoal."""


class Request(Protocol):
    """A goal that is ready to be sent, any number of times."""

    name: str

    def has_server(self) -> bool: ...
    def send(self, start: float | None = None) -> Goal:
        """`start` is a trajectory's stamp."""


class Link(Protocol):
    is_simulated: bool

    def now(self) -> float:
        """Seconds of ROS time."""

    def wall(self) -> float: ...
    def spin(self) -> None:
        """Takes the messages that have come, or waits a moment for one."""

    def request(self, name: str, server: Server, fields: dict[str, Any]) -> Request: ...
    def listen_to_joints(self, topic: str, hear: Callable[[float, Sequence[str], Sequence[float]], None]) -> None:
        """`hear` gets each stamp, with the names and the positions."""

    def listen_to_controller(self, topic: str, hear: Callable[[Report], None]) -> Callable[[], object]:
        """Until the returned function is called."""

    def listen_to_seal(self, topic: str, hear: Callable[[bool], None]) -> bool:
        """False while nothing publishes there."""

    def listen_to_signal(self, topic: str, hear: Callable[[bool], None]) -> bool:
        """The same for a plain Bool."""

    def full_name(self, topic: str) -> str:
        """With its namespace, and as it is remapped."""

    def count_publishers(self, topic: str) -> int: ...

    def ask_controllers(self, service: str) -> Callable[[], dict[str, str] | None] | None:
        """For their states, by name. None if there is no such service; the function gives None until it answers."""

    def ask_parameters(self, service: str, names: list[str]) -> Callable[[], dict[str, Any] | None] | None:
        """The same for those parameters that are set, and are a number or a list of strings."""
