"""The rules that hold while the arms move."""

from collections import deque

from .errors import RobotError
from .path import STOP_SHARE, Place, PlannedPath
from .steps import Array

# Arms that start past the limit, within --start-tolerance, may get this share of it further apart than they have been.
START_SHARE = 0.25
# Arms whose bases are a little off strain against each other more and more as the object turns. That is slow, so it
# needs little of the leeway to stop in. In a carry it may take this share of the leeway, as long as the arms get no
# more than this share of the limit further apart within this many seconds.
STRAIN_SHARE = 0.9
STRAIN_GROWTH = 0.5
STRAIN_SECONDS = 0.25
# The arms have made progress once they have moved this far: metres, or radians without chains. Encoders' noise is less.
PROGRESS = 0.001


class Watch:
    def __init__(self, path: PlannedPath, positions: Array, now: float, patience: float) -> None:
        self._path, self._patience = path, patience
        self._markers = self._last_progress = path.markers(positions)
        self._progressed_at = now
        self._least_apart = path.nearest(self._markers).apart
        # When the arms were how far apart, with only those entries that no later one undercuts: the first is the least.
        self._lately: deque[tuple[float, float]] = deque()

    def _note(self, apart: float, now: float) -> None:
        self._least_apart = min(self._least_apart, apart)
        while self._lately and self._lately[-1][1] >= apart:
            self._lately.pop()
        self._lately.append((now, apart))
        # One older entry stays, so that a pause between two looks does not hide how the arms have drifted.
        while len(self._lately) > 1 and self._lately[1][0] <= now - STRAIN_SECONDS:
            self._lately.popleft()

    def _limit_at(self, place: Place) -> float:
        if not self._path.move.is_carry:
            return place.limit
        strained = min(self._lately[0][1] + STRAIN_GROWTH * place.limit, STRAIN_SHARE * place.limit / STOP_SHARE)
        return max(place.limit, strained)

    def look(self, positions: Array, now: float) -> None:
        """Raises RobotError if the arms must stop."""
        path = self._path
        self._markers = path.markers(positions)
        place = path.locate(self._markers)
        self._note(place.apart, now)
        limit = self._limit_at(place)
        if not place.apart <= max(limit, self._least_apart + START_SHARE * place.limit):
            raise RobotError(
                f"the arms are {path.words(place.apart)} out of step at {place.time:.2f} s of the move, "
                f"and {path.words(limit)} are allowed there"
            )
        if path.distance(self._markers - self._last_progress) > PROGRESS:
            self._last_progress, self._progressed_at = self._markers, now
        if now - self._progressed_at > self._patience:
            raise RobotError(
                f"the arms have stood at {place.time:.2f} s of the move for {self._patience:g} s (see --patience)"
            )

    def has_arrived(self) -> bool:
        end = self._path.at_end(self._markers, -1)
        return end.apart <= self._limit_at(end)
