"""How far the object's weight pulls arms off the plan, if their controllers command only torques.

Such a controller, as franka_ros2's is, makes each joint a spring whose stiffness is its gain p. An integral term is not
counted, since it acts only after the arm has sagged.
"""

import numpy as np

from .errors import RobotError
from .path import STOP_SHARE, PlannedPath, poses_of
from .steps import Array

GRAVITY = 9.81
# Radians or metres, for the derivatives.
NUDGE = 1e-6
# Sag changes slowly along a move, so it is worked out at about this many points.
POINTS = 50


def sags_per_kilogram(path: PlannedPath, positions: Array, stiffness: Array) -> Array:
    """For each row of positions. `stiffness` is infinite for a joint that is commanded by position.

    A weight w at a tool of height z turns joint j by -w (dz/dq_j) / p_j. How the arms share the weight is not known,
    but the sum of their sags is linear in the shares, so it is greatest when one arm bears all.
    """
    move, sags = path.move, np.zeros(len(positions))
    for chain, hand in zip(move.chains, move.hands, strict=True):
        if hand.holds:
            nudges = np.vstack([np.zeros(len(stiffness)), NUDGE * np.eye(len(stiffness))])
            for row, at in enumerate(positions):
                heights = poses_of(chain, at + nudges)[:, -1, 2, 3]
                turns = -GRAVITY * (heights[1:] - heights[0]) / NUDGE / stiffness
                sags[row] = max(sags[row], path.distance(path.markers(at + turns) - path.markers(at)))
    return sags


def require_little_sag(paths: dict[int, PlannedPath], stiffness: Array, payload: float | None) -> None:
    """`paths` are by the number of their step. `payload` takes the place of the file's mass."""
    if np.isinf(stiffness).all():
        return
    for number, path in paths.items():
        move = path.move
        if not (move.chains and any(hand.holds for hand in move.hands)):
            continue
        mass = move.mass if payload is None else payload
        rows = np.union1d(np.linspace(0, len(move.leeway) - 1, POINTS).astype(int), [move.leeway.argmin()])
        sags, limits = sags_per_kilogram(path, move.motion.positions[rows], stiffness), STOP_SHARE * move.leeway[rows]
        worst = (sags / limits).argmax()
        sag, limit = sags[worst], limits[worst]
        cause = f"step {number}: a controller commands only torques, so at {move.motion.times[rows[worst]]:.2f} s"
        if mass is None and sag > 0:
            raise RobotError(
                f"{cause} the arms sag by up to {path.words(sag)} for each kilogram, and {path.words(limit)} are "
                "allowed; export the plan again, or give the object's mass with --payload KG"
            )
        if mass and mass * sag > limit:
            raise RobotError(
                f"{cause} {mass:g} kg pull the arms up to {path.words(mass * sag)} off the plan, and "
                f"{path.words(limit)} are allowed; give the controllers `command_interfaces: [position]`, or gains p "
                f"that are {np.ceil(10 * mass * sag / limit) / 10:g} times as high"
            )
