"""The machines that the arms wait outside: their signals, and what they are told of the arms."""

from collections.abc import Callable
from functools import partial

from .errors import RobotError
from .link import Server
from .options import Options
from .robot import TOPIC_DELAY, Robot
from .steps import Wait

# Seconds after which a signal's last word no longer counts.
STALE_SIGNAL = 1.0


class Machines:
    def __init__(self, robot: Robot, options: Options, waits: list[Wait], tell: Callable[[str], None]) -> None:
        self._robot, self._link, self._options, self._tell = robot, robot.link, options, tell
        self._topics = list(dict.fromkeys(options.signal_after(wait.after) for wait in waits))
        services = dict.fromkeys(filter(None, (options.outside_after(wait.after) for wait in waits)))
        self._notices = {
            (service, are_outside): self._link.request(service, Server.SWITCH, {"data": are_outside})
            for service in services
            for are_outside in (True, False)
        }
        self._latest: dict[str, tuple[float, bool]] = {}  # by topic: when it was heard, and what it said
        self._fallen: set[str] = set()  # the topics that have said false since the arms began to wait

    def _hear(self, topic: str, is_up: bool) -> None:
        self._latest[topic] = self._link.now(), is_up
        if not is_up:
            self._fallen.add(topic)

    def _says(self, topic: str) -> bool | None:
        """None if it is silent."""
        if topic not in self._latest or self._link.now() - self._latest[topic][0] > STALE_SIGNAL:
            return None
        return self._latest[topic][1]

    def connect(self) -> None:
        """Sends nothing. Raises RobotError unless every signal is heard, and every service answers."""
        wait, patience = self._robot.wait, self._options.patience
        for topic in self._topics:
            listen = partial(self._link.listen_to_signal, topic, partial(self._hear, topic))
            if not (wait(listen, patience) and wait(partial(self._latest.__contains__, topic), patience)):
                raise RobotError(f"nothing is published on {topic}; publish the signal several times a second")
            self._require_one_publisher(topic)
        for notice in self._notices.values():
            if not wait(notice.has_server, patience):
                raise RobotError(f"no server answers at {notice.name}")

    def _require_one_publisher(self, topic: str) -> None:
        """Two that disagree would pass for a door that has closed and opened."""
        if (count := self._link.count_publishers(topic)) > 1:
            raise RobotError(f"{topic} has {count} publishers; give the signal a topic of its own")

    def require_open(self, wait: Wait) -> None:
        topic = self._options.signal_after(wait.after)
        if not self._robot.wait(lambda: self._says(topic), TOPIC_DELAY):
            raise RobotError(f"{topic} is not true, so the arms may not go on after move {wait.after}")

    def notify(self, wait: Wait, are_outside: bool) -> None:
        if not (service := self._options.outside_after(wait.after)):
            return
        call = self._notices[service, are_outside].send()
        self._robot.wait(lambda: call.outcome() is not None, self._options.patience)
        if (outcome := call.outcome()) is None:
            raise RobotError(f"{service} does not answer (see --patience)")
        if not outcome.succeeded:
            raise RobotError(f"{service} refused {str(are_outside).lower()}: {outcome.reason or 'it gave no reason'}")

    def wait_out(self, wait: Wait) -> None:
        """For as long as it takes. A door is still open as the arms come out, so the signal must fall and rise."""
        topic = self._options.signal_after(wait.after)
        self._fallen.discard(topic)
        self.notify(wait, are_outside=True)
        self._tell(f"the arms are outside, until {topic} has been false and is true again")
        self._robot.wait(lambda: topic in self._fallen and self._says(topic))
        self._require_one_publisher(topic)
        self.notify(wait, are_outside=False)
        self.require_open(wait)
