"""The rest of a motion, for arms that stand still in the middle of it."""

import numpy as np

from .steps import Array, Motion

# The share of the planned speed at which it goes on. The plan may use all of a limit, and starting needs some too.
PACE = 0.5
# Seconds, for a motion whose own accelerations would allow a jolt.
SHORTEST_RAMP = 0.5


def sampled(motion: Motion, times: Array) -> Motion:
    """An export's points lie on a cubic spline, so the acceleration is linear between them."""
    knots = np.clip(np.searchsorted(motion.times, times, side="right") - 1, 0, len(motion.times) - 2)
    t = (times - motion.times[knots])[:, None]
    p, v, a = motion.positions[knots], motion.velocities[knots], motion.accelerations[knots]
    jerk = (motion.accelerations[knots + 1] - a) / np.diff(motion.times)[knots, None]
    return Motion(times, p + t * (v + t * (a / 2 + t * jerk / 6)), v + t * (a + t * jerk / 2), a + t * jerk)


def rest_of(motion: Motion, start: float) -> Motion:
    """The same path from the time `start` on, from rest, and with no higher acceleration than the motion has.

    The plan's time s runs at s' = PACE (3u² - 2u³), where u goes from 0 to 1 over the ramp, so s'' <= 1.5 PACE / ramp.
    A joint's acceleration is a s'² + v s''. With ramp >= 2 v / a, that is at most (PACE² + 0.75 PACE) a = 0.625 a.
    """
    speeds, accelerations = (np.abs(rates).max(axis=0) for rates in (motion.velocities, motion.accelerations))
    ramp = np.max(2 * speeds[accelerations > 0] / accelerations[accelerations > 0], initial=SHORTEST_RAMP)
    end, period = motion.times[-1], motion.times[1] - motion.times[0]
    times = np.arange(0, (end - start) / PACE + ramp, period)
    u = np.minimum(times / ramp, 1)
    planned = start + PACE * (ramp * (u**3 - u**4 / 2) + np.maximum(times - ramp, 0))
    count = max(1, int(np.count_nonzero(planned < end)))
    u, path = u[:count, None], sampled(motion, planned[:count])
    pace, speeding = PACE * u**2 * (3 - 2 * u), 6 * PACE * u * (1 - u) / ramp
    still = np.zeros_like(motion.positions[-1])
    return Motion(
        period * np.arange(count + 1),
        np.vstack([path.positions, motion.positions[-1]]),
        np.vstack([path.velocities * pace, still]),
        np.vstack([path.accelerations * pace**2 + path.velocities * speeding, still]),
    )
