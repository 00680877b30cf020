"""The robot as a job sees it: what must be known of it before anything moves, and how to wait for it."""

import math
from collections.abc import Callable

from .errors import BadInputError, RobotError
from .hands import Hands
from .link import Link, Request
from .options import Options
from .states import CLOCK_WINDOW, Clock, JointStates, require_one_time
from .steps import Array, Hand, Joint

# Our clock may differ from the controllers' by this share of --lead, so that a start stamp is still in their future.
LEAD_SHARE = 0.2
# Seconds for which a topic that may not exist is awaited, and by which a gripper's state may trail its driver's answer.
TOPIC_DELAY = 1.0
# Each takes at least one topic's message, and a job listens to no more topics than this.
CATCH_UP_SPINS = 8


class Robot:
    def __init__(
        self, link: Link, options: Options, joints: list[Joint], hands: list[Hand], interruption: Callable[[], str]
    ) -> None:
        """`interruption` says why the user wants the job stopped, or gives an empty string."""
        self.link, self._options, self._interruption = link, options, interruption
        self.sources = [(options.joint_topic(controller), name) for controller, name in joints]
        if len(set(self.sources)) < len(self.sources):
            raise BadInputError("both arms have the same joint names; give --joint-states ARM=TOPIC for each")
        jaws = [options.gripper_topic(hand.arm) for hand in hands if not hand.vacuum]
        self.states = JointStates(link, [topic for topic, _ in self.sources] + jaws)
        self.hands = Hands(link, self.states, options, hands)
        self._last_tick = link.now(), link.wall()

    def wait(self, is_done: Callable[[], bool | None], seconds: float = math.inf) -> bool:
        """For at most that much ROS time."""
        link = self.link
        deadline = link.now() + seconds
        while True:
            if reason := self._interruption():
                raise RobotError(reason)
            if is_done():
                return True
            if link.now() >= deadline:
                return False
            link.spin()
            if link.now() != self._last_tick[0]:
                self._last_tick = link.now(), link.wall()
            elif link.wall() - self._last_tick[1] > self._options.patience:
                raise RobotError(
                    f"ROS time has stood still for {self._options.patience:g} s; is the simulator running?"
                )

    def catch_up(self) -> None:
        """With the messages that have queued while something slow was done."""
        for _ in range(CATCH_UP_SPINS):
            self.link.spin()

    def connect(self, requests: list[Request], hands: list[Hand]) -> None:
        patience = self._options.patience
        self._last_tick = self.link.now(), self.link.wall()
        # Simulated time is 0 until the first message on /clock.
        self.wait(lambda: self.link.now() > 0)
        for request in requests:
            if not self.wait(request.has_server, patience):
                raise RobotError(f"no server answers at {request.name}")
        if not self.wait(lambda: all(map(self.states.has, self.sources)), patience):
            topic, name = next(source for source in self.sources if not self.states.has(source))
            raise RobotError(f"{topic} does not report {name}; export with the names that your controllers use")
        if not self.wait(self.hands.has_found_seals, patience):
            silent = (topic for arm, topic in self._options.seal.items() if self.hands.is_sealed(arm) is None)
            raise RobotError(f"nothing is published on {' or '.join(silent)}")
        self.wait(lambda: not any(self.hands.blindness(hand) for hand in hands if not hand.vacuum), TOPIC_DELAY)

    def measure_clocks(self, actions: list[str], most_skew: float) -> None:
        """A controller's own stamps count too, since another node may have stamped the joints' states again."""
        clocks = [Clock(action) for action in actions]

        def listen(clock: Clock) -> Callable[[], object]:
            return self.link.listen_to_controller(clock.name, lambda stamp: clock.note(stamp, self.link.now()))

        endings = list(map(listen, clocks))
        self.wait(lambda: all(clock.was_heard() for clock in clocks), TOPIC_DELAY)
        self.wait(lambda: False, CLOCK_WINDOW)
        for end in endings:
            end()
        self._require_one_time([clock for clock in clocks if clock.was_heard()], most_skew)
        self.require_one_time(most_skew)
        # States that come too seldom are better found out now.
        self.wait(self._require_fresh, CLOCK_WINDOW)

    def require_one_time(self, most_skew: float) -> None:
        self._require_one_time(self.states.clocks(self.sources), most_skew)

    def _require_one_time(self, clocks: list[Clock], most_skew: float) -> None:
        # All who use simulated time have it from one topic, whose coarse ticks would pass for skew.
        most_apart = math.inf if self.link.is_simulated else self._options.max_skew or most_skew
        require_one_time(clocks, most_apart, LEAD_SHARE * self._options.lead)

    def _require_fresh(self) -> None:
        for source in self.sources:
            age, position = self.states.age(source), self.states.latest(source)
            # A stamp from the future means that a clock has jumped.
            if abs(age) > self._options.stale:
                raise RobotError(f"the state of {source[1]} on {source[0]} is stale, by {age:.3f} s (see --stale)")
            if not math.isfinite(position):
                raise RobotError(f"{source[1]} is at {position}")

    def positions(self) -> Array:
        """Raises RobotError unless they are fresh."""
        self._require_fresh()
        return self.states.together(self.sources)

    def require_hands(self, hands: list[Hand]) -> None:
        if not self.wait(lambda: not self.hands.fault(hands), TOPIC_DELAY):
            raise RobotError(self.hands.fault(hands))
