"""The goals of a move, for its trajectory controllers."""

import numpy as np

from .steps import Array, Fields, Motion, Move

# Seconds, of the trajectory's own time, in which an arm must settle at its end.
SETTLING_SECONDS = 2.0


def duration(seconds: float) -> Fields:
    return dict(zip(("sec", "nanosec"), divmod(round(1e9 * seconds), 10**9), strict=True))


def trajectory_goal(move: Move, motion: Motion, controller: str, servo_lag: float) -> Fields:
    """`motion` is the move's, or the rest of it."""
    columns = move.controllers[controller]
    names = [move.joints[column][1] for column in columns]
    rates = (rate[:, columns].tolist() for rate in (motion.positions, motion.velocities, motion.accelerations))
    points = [
        {"positions": p, "velocities": v, "accelerations": a, "effort": [], "time_from_start": duration(time)}
        for time, p, v, a in zip(motion.times.tolist(), *rates, strict=True)
    ]

    def tolerances(values: Array) -> list[Fields]:
        pairs = zip(names, values[columns].tolist(), strict=True)
        return [
            {"name": name, "position": value, "velocity": 0.0, "acceleration": 0.0} for name, value in pairs if value
        ]

    # A controller counts a servo's lag as an error, though arms that lag alike stay on the path and together.
    lag = np.where(move.path_tolerance > 0, servo_lag * np.abs(motion.velocities).max(axis=0), 0)
    return {
        "trajectory": {"header": {"stamp": duration(0), "frame_id": ""}, "joint_names": names, "points": points},
        "path_tolerance": tolerances(move.path_tolerance + lag),
        "goal_tolerance": tolerances(move.goal_tolerance),
        "goal_time_tolerance": duration(SETTLING_SECONDS if move.goal_tolerance.any() else 0),
    }
