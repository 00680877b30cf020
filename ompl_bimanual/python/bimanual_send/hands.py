"""Whether the grippers are as the plan has them."""

from functools import partial

from .link import Link
from .options import Options
from .states import JointStates, Source
from .steps import Hand

# Seconds after which a vacuum's last word no longer counts. The EPick reports 30 times a second.
STALE_SEAL = 0.5


class Hands:
    def __init__(self, link: Link, states: JointStates, options: Options) -> None:
        self._link, self._states, self._options = link, states, options
        self._unheard = dict(options.seal)
        self._seals: dict[str, tuple[float, bool]] = {}

    def has_found_seals(self) -> bool:
        """Subscribes to each as its publisher appears."""
        for arm, topic in list(self._unheard.items()):
            if self._link.listen_to_seal(topic, partial(self._hear, arm)):
                del self._unheard[arm]
        return self._seals.keys() == self._options.seal.keys()

    def _hear(self, arm: str, is_sealed: bool) -> None:
        self._seals[arm] = self._link.now(), is_sealed

    def is_sealed(self, arm: str) -> bool | None:
        """None if that is not known."""
        if arm not in self._seals:
            return None
        heard, is_sealed = self._seals[arm]
        return is_sealed if self._link.now() - heard <= STALE_SEAL else None

    def source(self, hand: Hand) -> Source:
        return self._options.gripper_topic(hand.arm), hand.joint

    def blindness(self, hand: Hand) -> str:
        """Why this gripper cannot be checked; empty if it can."""
        if hand.vacuum:
            unknown = f"nothing tells whether the cups of {hand.arm} seal; give --seal {hand.arm}=TOPIC"
            return "" if hand.arm in self._options.seal else unknown
        topic, joint = self.source(hand)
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
        position = self._states.latest(self.source(hand))
        if abs(position - hand.position) <= hand.play:
            return ""
        where = "where it holds the object" if hand.holds else "where it holds nothing"
        return f"the gripper of {hand.arm} is at {position:.4f}, and should be at {hand.position:.4f}, {where}"
