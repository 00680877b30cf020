"""Whether the grippers are as the plan has them."""

from functools import partial

from .link import Link
from .options import Options
from .states import JointStates, Source
from .steps import Hand

# Seconds after which a gripper's last word no longer counts. The slowest, the Franka Hand, reports 15 times a second.
STALE_REPORT = 0.5


class Hands:
    def __init__(self, link: Link, states: JointStates, options: Options, hands: list[Hand]) -> None:
        self._link, self._states, self._options = link, states, options
        self._unheard = dict(options.seal)
        self._seals: dict[str, tuple[float, bool]] = {}
        self._shared_seals: dict[str, str] = {}  # by arm, why its topic may speak of other cups
        self._jaws = {hand.arm: hand for hand in hands if not hand.vacuum}

    def has_found_seals(self) -> bool:
        """Subscribes to each as its publisher appears."""
        for arm, topic in list(self._unheard.items()):
            if self._link.listen_to_seal(topic, partial(self._hear, arm)):
                del self._unheard[arm]
        return self._seals.keys() == self._options.seal.keys()

    def find_shared_seals(self) -> None:
        """A seal's message does not say whose it is, so one cup that has sealed would pass for both."""
        topics = {arm: self._link.full_name(topic) for arm, topic in self._options.seal.items()}
        for arm, topic in topics.items():
            if list(topics.values()).count(topic) > 1:
                self._shared_seals[arm] = f"both arms were given {topic}"
            elif (count := self._link.count_publishers(self._options.seal[arm])) > 1:
                self._shared_seals[arm] = f"{topic} has {count} publishers"

    def has_own_seal(self, arm: str) -> bool:
        return arm in self._options.seal and arm not in self._shared_seals

    def _hear(self, arm: str, is_sealed: bool) -> None:
        self._seals[arm] = self._link.now(), is_sealed

    def is_sealed(self, arm: str) -> bool | None:
        """None if that is not known."""
        if arm not in self._seals or arm in self._shared_seals:
            return None
        heard, is_sealed = self._seals[arm]
        return is_sealed if self._link.now() - heard <= STALE_REPORT else None

    def source(self, hand: Hand) -> Source:
        return self._options.gripper_topic(hand.arm), hand.joint

    def jaws_of(self, arm: str) -> tuple[float, float] | None:
        """When they were last reported, and where. None if they cannot be checked."""
        if arm not in self._jaws or self.blindness(self._jaws[arm]):
            return None
        source = self.source(self._jaws[arm])
        return self._states.last_heard(source), self._states.latest(source)

    def blindness(self, hand: Hand) -> str:
        """Why this gripper cannot be checked; empty if it can."""
        if hand.arm in self._shared_seals:
            own = f"/{hand.arm}/object_detection_status"
            return (
                f"{self._shared_seals[hand.arm]}, so it does not tell whether the cups of {hand.arm} seal. Give them a "
                f"topic of their own: start an EPick's ros2_control_node with --ros-args -r "
                f"/object_detection_status:={own}, and give --seal {hand.arm}={own}"
            )
        if hand.vacuum:
            unknown = f"nothing tells whether the cups of {hand.arm} seal; give --seal {hand.arm}=TOPIC"
            return "" if hand.arm in self._options.seal else unknown
        topic, joint = self.source(hand)
        if list(map(self.source, self._jaws.values())).count((topic, joint)) > 1:
            return f"both grippers are {joint} on {topic}; give --gripper-states ARM=TOPIC for each"
        unknown = f"{topic} does not report {joint}; give --gripper-states {hand.arm}=TOPIC, or export with --rename"
        return "" if self._states.has((topic, joint)) else unknown

    def fault(self, hands: list[Hand]) -> str:
        """Of the first that can be checked, and is not as it should be."""
        return next(filter(None, (self._fault(hand) for hand in hands if not self.blindness(hand))), "")

    def _fault(self, hand: Hand) -> str:
        if hand.vacuum:
            is_sealed = self.is_sealed(hand.arm)
            if is_sealed is None:
                return f"{self._options.seal[hand.arm]} has fallen silent"
            wrong = f"the cups of {hand.arm} {'hold something' if is_sealed else 'have no seal'}"
            return "" if is_sealed == hand.holds else wrong
        if self._link.now() - self._states.last_heard(self.source(hand)) > STALE_REPORT:
            return f"{hand.joint} on {self.source(hand)[0]} has fallen silent"
        position = self._states.latest(self.source(hand))
        if abs(position - hand.position) <= hand.play:
            return ""
        where = "where it holds the object" if hand.holds else "where it holds nothing"
        return f"the gripper of {hand.arm} is at {position:.4f}, and should be at {hand.position:.4f}, {where}"
