"""What the trajectory controllers say of themselves."""

from collections.abc import Callable
from functools import partial

from .errors import RobotError
from .link import Link, Report
from .states import Clock

# Speed sliders move in steps of 0.01.
SAME_SCALING = 0.005


def beside(name: str, other: str) -> str:
    """The name `other` in the namespace of `name`."""
    return "".join(name.rpartition("/")[:2]) + other


def inactive(action: str, sign: str) -> RobotError:
    return RobotError(
        f"the controller of {action} {sign}; activate it with `ros2 control switch_controllers`, and on a UR start "
        "the robot's program"
    )


class Controllers:
    """They are listened to only while the arms stand, since their messages would slow the watch on moving arms."""

    def __init__(self, link: Link, actions: list[str]) -> None:
        self._link = link
        self._topics = {action: beside(action, "controller_state") for action in actions}
        self.clocks = {action: Clock(action) for action in actions}
        self.reports: dict[str, Report] = {}
        self._endings: list[Callable[[], object]] = []

    def listen(self) -> None:
        if not self._endings:
            self.reports.clear()
            self._endings = [
                self._link.listen_to_controller(topic, partial(self._hear, action))
                for action, topic in self._topics.items()
            ]

    def stop_listening(self) -> None:
        while self._endings:
            self._endings.pop()()

    def _hear(self, action: str, report: Report) -> None:
        self.reports[action] = report
        self.clocks[action].note(report.stamp, self._link.now())

    def silent(self) -> list[str]:
        """One that is configured has its topic and its action, but publishes only while it is active."""
        unheard = (action for action in self._topics if action not in self.reports)
        return [action for action in unheard if self._link.count_publishers(self._topics[action])]

    def speed_scaling(self) -> float:
        """Of all that report one. Raises RobotError unless they would move, and at one speed."""
        known = sorted((r.speed_scaling, action) for action, r in self.reports.items() if r.speed_scaling is not None)
        if not known:
            return 1
        (least, slow), (most, fast) = known[0], known[-1]
        if not least > 0:
            raise RobotError(f"the speed scaling of {slow} is {least:g}; let the robot's program go on")
        if most - least > SAME_SCALING:
            raise RobotError(f"{slow} runs at {least:.0%} speed, and {fast} at {most:.0%}; set their sliders alike")
        return least
