"""The rules that hold while the arms move."""

from .errors import RobotError
from .path import PlannedPath
from .steps import Array

# Arms that start past the limit, within --start-tolerance, may get this share of it further apart than they have been.
START_SHARE = 0.25
# The arms have made progress once they have moved this far: metres, or radians without chains. Encoders' noise is less.
PROGRESS = 0.001


class Watch:
    def __init__(self, path: PlannedPath, positions: Array, now: float, patience: float) -> None:
        self._path, self._patience = path, patience
        self._markers = self._last_progress = path.markers(positions)
        self._progressed_at = now
        self._least_apart = path.nearest(self._markers).apart

    def look(self, positions: Array, now: float) -> None:
        """Raises RobotError if the arms must stop."""
        path = self._path
        self._markers = path.markers(positions)
        place = path.locate(self._markers)
        self._least_apart = min(self._least_apart, place.apart)
        if not place.apart <= max(place.limit, self._least_apart + START_SHARE * place.limit):
            raise RobotError(
                f"the arms are {path.words(place.apart)} out of step at {place.time:.2f} s of the move, "
                f"and {path.words(place.limit)} are allowed there"
            )
        if path.distance(self._markers - self._last_progress) > PROGRESS:
            self._last_progress, self._progressed_at = self._markers, now
        if now - self._progressed_at > self._patience:
            raise RobotError(
                f"the arms have stood at {place.time:.2f} s of the move for {self._patience:g} s (see --patience)"
            )

    def has_arrived(self) -> bool:
        end = self._path.at_end(self._markers, -1)
        return end.apart <= end.limit
