"""What the robot says of its joints, and what the stamps tell of its clocks."""

from collections import deque
from collections.abc import Iterable, Sequence
from functools import partial
from itertools import pairwise

import numpy as np

from .errors import RobotError
from .link import Link
from .steps import Array

# A topic and a joint's name.
Source = tuple[str, str]

# Seconds over which a clock is compared with ours.
CLOCK_WINDOW = 0.25
# Enough messages for that window at 1 kHz.
HISTORY = 256


class Clock:
    """Another computer's, as its stamps show it."""

    def __init__(self, name: str) -> None:
        self.name = name
        self._leads: deque[tuple[float, float]] = deque(maxlen=HISTORY)

    def note(self, stamp: float, now: float) -> None:
        self._leads.append((now, stamp - now))

    def was_heard(self) -> bool:
        return bool(self._leads)

    def last_heard(self) -> float:
        """By our clock."""
        return self._leads[-1][0]

    def lead(self) -> float:
        """Seconds ahead of ours. A message's delay only lowers its stamp's lead, so the quickest one counts."""
        latest = self.last_heard()
        return max(lead for heard, lead in self._leads if heard >= latest - CLOCK_WINDOW)

    def greatest_age(self) -> float:
        """That a message reached before the next one came, within the window."""
        start, lead = self.last_heard() - CLOCK_WINDOW, self.lead()
        pairs = pairwise(self._leads)
        return max((after + lead - (heard + own) for (heard, own), (after, _) in pairs if after > start), default=0)


def require_one_time(clocks: Iterable[Clock], most_apart: float, most_from_ours: float) -> None:
    leads = sorted((clock.lead(), clock.name) for clock in clocks)
    if not leads:
        return
    (least, behind), (most, ahead) = leads[0], leads[-1]
    if most - least > most_apart:
        raise RobotError(
            f"the clock of {ahead} is {1000 * (most - least):.1f} ms ahead of that of {behind}, and "
            f"{1000 * most_apart:.1f} ms are allowed (see --max-skew); synchronise them with PTP or chrony, or plan a "
            "slower motion"
        )
    lead, name = max(leads, key=lambda entry: abs(entry[0]))
    if abs(lead) > most_from_ours:
        raise RobotError(
            f"the clock of {name} is {abs(lead):.3f} s {'ahead of' if lead > 0 else 'behind'} this computer's; "
            "synchronise them, or for a simulator add --ros-args -p use_sim_time:=true"
        )


class Feed:
    """One publisher's messages on a topic. Publishers are told apart by the joints that they name."""

    def __init__(self, topic: str, names: tuple[str, ...]) -> None:
        self.topic = topic
        self.columns = {name: column for column, name in enumerate(names)}
        self.clock = Clock(topic)
        self.history: deque[tuple[float, list[float]]] = deque(maxlen=HISTORY)
        self.lead = 0.0  # of its clock, when that was last checked

    def at(self, stamp: float) -> list[float]:
        later, after = self.history[-1]
        for earlier, before in reversed(self.history):
            if earlier <= stamp < later:
                share = (stamp - earlier) / (later - earlier)
                return [a + share * (b - a) for a, b in zip(before, after, strict=True)]
            if earlier <= stamp:
                return before
            later, after = earlier, before
        return after


class JointStates:
    def __init__(self, link: Link, topics: Iterable[str]) -> None:
        self._link = link
        self._feeds: dict[tuple[str, tuple[str, ...]], Feed] = {}
        self._feed_of: dict[Source, Feed] = {}
        for topic in sorted(set(topics)):
            link.listen_to_joints(topic, partial(self._hear, topic))

    def _hear(self, topic: str, stamp: float, names: Sequence[str], positions: Sequence[float]) -> None:
        if len(positions) != len(names):
            return
        key = topic, tuple(names)
        if key not in self._feeds:
            self._feeds[key] = Feed(*key)
            # Of two publishers that name a joint, the one with fewer joints is its driver, and the other repeats it.
            for name in names:
                known = self._feed_of.get((topic, name))
                if known is None or len(known.columns) > len(names):
                    self._feed_of[topic, name] = self._feeds[key]
        self._feeds[key].clock.note(stamp, self._link.now())
        self._feeds[key].history.append((stamp, list(positions)))

    def has(self, source: Source) -> bool:
        return source in self._feed_of

    def latest(self, source: Source) -> float:
        feed = self._feed_of[source]
        return feed.history[-1][1][feed.columns[source[1]]]

    def last_heard(self, source: Source) -> float:
        return self._feed_of[source].clock.last_heard()

    def _feeds_of(self, sources: Iterable[Source]) -> dict[Feed, str]:
        """Each with one of its joints."""
        return {self._feed_of[source]: source[1] for source in sources}

    def together(self, sources: list[Source]) -> Array:
        """The positions at one moment: the latest that all have reported."""
        feeds = self._feeds_of(sources)
        stamp = min(feed.history[-1][0] for feed in feeds)
        rows = {feed: feed.at(stamp) for feed in feeds}
        owners = [(self._feed_of[source], source[1]) for source in sources]
        return np.array([rows[feed][feed.columns[name]] for feed, name in owners])

    def clocks(self, sources: Iterable[Source]) -> list[Clock]:
        """From now on, ages count on these clocks as they are now."""
        feeds = self._feeds_of(sources)
        for feed, joint in feeds.items():
            feed.lead, feed.clock.name = feed.clock.lead(), f"{joint} on {feed.topic}"
        return [feed.clock for feed in feeds]

    def age(self, source: Source) -> float:
        feed = self._feed_of[source]
        return self._link.now() + feed.lead - feed.history[-1][0]
