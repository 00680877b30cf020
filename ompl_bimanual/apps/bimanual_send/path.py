"""Where along a move the arms are, and how far apart.

Markers are points of the arms. Arms that are in step put all their markers where the plan has them at one moment, at
whatever speed they go. `apart` is how far they are from that: the sum of each arm's furthest marker.
"""

from dataclasses import dataclass

import numpy as np

from .steps import Array, Chain, Move

# The arms are stopped at this share of the plan's leeway. The rest is for the time that stopping takes.
STOP_SHARE = 0.5
# Metres, in the tool's frame: its middle, and two points that show how it is turned.
TOOL_MARKERS = np.array([[0, 0, 0, 1], [0.05, 0, 0, 1], [0, 0.05, 0, 1]]).T
# The arms are first looked for this many points to either side of where they last were.
NEARBY_POINTS = 16


@dataclass(frozen=True)
class Place:
    time: float
    apart: float
    limit: float  # of `apart`, there


def poses_of(chain: Chain, positions: Array) -> Array:
    """For each row of positions: the pose of each frame, and last of the tool."""
    values = positions[:, chain.columns] * chain.multipliers + chain.offsets
    angles = np.where(chain.slides, 0, values)
    motions = np.zeros((*values.shape, 4, 4))
    motions[..., 0, 0] = motions[..., 1, 1] = np.cos(angles)
    motions[..., 1, 0] = np.sin(angles)
    motions[..., 0, 1] = -motions[..., 1, 0]
    motions[..., 2, 2] = motions[..., 3, 3] = 1
    motions[..., 2, 3] = values - angles
    poses = chain.origins @ motions
    for frame in range(1, len(chain.columns)):
        poses[:, frame] = poses[:, frame - 1] @ poses[:, frame]
    return np.concatenate([poses, poses[:, -1:] @ chain.tool], axis=1)


def tool_markers_of(move: Move) -> list[Array]:
    """In a carry, each tool also has the point of the object that is halfway to the other, where a twist shows most."""
    if not (move.chains and move.is_carry):
        return [TOOL_MARKERS for _ in move.chains]
    tools = np.array([poses_of(chain, move.motion.positions[:1])[0, -1] for chain in move.chains])
    middle = tools[:, :, 3].mean(axis=0)
    return [np.column_stack([TOOL_MARKERS, np.linalg.solve(tool, middle)]) for tool in tools]


def markers_of(chain: Chain, tool_markers: Array, positions: Array) -> Array:
    poses = poses_of(chain, positions)
    return np.concatenate([poses[:, :-1, :3, 3], (poses[:, -1, :3] @ tool_markers).transpose(0, 2, 1)], axis=1)


class PlannedPath:
    def __init__(self, move: Move) -> None:
        self.move = move
        self._arms = list(zip(move.chains, tool_markers_of(move), strict=True))
        chained = {column for chain in move.chains for column in chain.columns}
        self._loose_columns = [[c for c in columns if c not in chained] for columns in move.controllers.values()]
        arms = self._markers_by_arm(move.motion.positions)
        self._first_markers = np.cumsum([0] + [arm.shape[1] for arm in arms[:-1]])
        self._points = np.concatenate(arms, axis=1)
        self._lines = np.diff(self._points, axis=0)
        self._squared_lengths = np.maximum(np.square(self._lines).sum(axis=(1, 2)), np.finfo(float).tiny)
        self._limits = STOP_SHARE * np.minimum(move.leeway[:-1], move.leeway[1:])
        self._last_line = 0

    def _markers_by_arm(self, positions: Array) -> list[Array]:
        # A joint that is in no chain is a marker on a line, with a metre for each of its units.
        loose = [positions[:, columns, None] * [1, 0, 0] for columns in self._loose_columns if columns]
        return [markers_of(chain, tool, positions) for chain, tool in self._arms] + loose

    def markers(self, positions: Array) -> Array:
        return np.concatenate([arm[0] for arm in self._markers_by_arm(positions[None])])

    def distance(self, offsets: Array) -> float:
        """Of two sets of markers, from their difference."""
        return float(np.maximum.reduceat(np.sqrt(np.square(offsets).sum(axis=1)), self._first_markers).sum())

    def words(self, distance: float) -> str:
        return f"{1000 * distance:.1f} mm" if self.move.chains else f"{distance:.4f} rad"

    def at_end(self, markers: Array, end: int) -> Place:
        """`end` is 0 or -1."""
        return Place(self.move.motion.times[end], self.distance(markers - self._points[end]), self._limits[end])

    def locate(self, markers: Array) -> Place:
        """A place is past its limit only if the nearest of the whole path is, so a path may turn back on itself."""
        place = self._nearest(markers, slice(max(0, self._last_line - NEARBY_POINTS), self._last_line + NEARBY_POINTS))
        return place if place.apart <= place.limit else self.nearest(markers)

    def nearest(self, markers: Array) -> Place:
        return self._nearest(markers, slice(0, None))

    def _nearest(self, markers: Array, some: slice) -> Place:
        lines, offsets = self._lines[some], markers - self._points[:-1][some]
        shares = np.clip((offsets * lines).sum(axis=(1, 2)) / self._squared_lengths[some], 0, 1)
        offsets -= shares[:, None, None] * lines
        best = int(np.square(offsets).sum(axis=(1, 2)).argmin())
        line = self._last_line = some.start + best
        start, end = self.move.motion.times[line : line + 2]
        return Place(start + shares[best] * (end - start), self.distance(offsets[best]), self._limits[line])

    def most_skew(self) -> float:
        """The seconds by which one controller may lead another, before that alone takes the arms to the limit."""
        speeds = np.linalg.norm(self._lines, axis=2).max(axis=1) / np.diff(self.move.motion.times)
        return float(np.min(self._limits[speeds > 0] / speeds[speeds > 0], initial=np.inf))
