"""Gives VAMP's Panda the problems that `among_boxes` printed, and pairs its times with ours."""

import time
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np

FIRST_JOINT_HEIGHT = 0.333  # of a Panda, over its base
REPEATS = 5
TURNS = 5

# Microseconds for each problem of a kind. Infinite if it was not solved, and NaN if VAMP's spheres do not allow it.
Times = dict[str, list[float]]


@dataclass
class Pairing:
    """Microseconds, on the problems that both robots' geometries allow."""

    ours: float
    theirs: float
    remark: str


def vamp_times(problems: dict[str, Any]) -> Times:
    """Raises ImportError without VAMP."""
    import vamp

    panda, plan, settings, _ = vamp.configure_robot_and_planner_with_kwargs("panda", "rrtc")
    if problems["joints"] != panda.joint_names():
        raise SystemExit(f"the first arm has the joints {problems['joints']}; give --panda a scene with a Panda")
    boxes = vamp.Environment()
    for box in problems["boxes"]:
        center = np.add(box["from_first_joint"], [0, 0, FIRST_JOINT_HEIGHT])
        boxes.add_cuboid(vamp.Cuboid(center.tolist(), [0, 0, 0], [side / 2 for side in box["size"]]))

    def check(motion: dict[str, Any]) -> float:
        """A path is checked at the planner's resolution. Going to and fro hides the cost of a call from Python."""
        laps = 10
        path = panda.Path()
        for end in ["from", "to"] * laps + ["from"]:
            path.append(motion[end])
        seconds = []
        for _ in range(REPEATS):
            start = time.perf_counter()
            if not path.validate(boxes):
                return np.nan
            seconds.append(time.perf_counter() - start)
        return 1e6 * min(seconds) / (2 * laps)

    def search(query: dict[str, Any]) -> float:
        if not all(panda.validate(query[end], boxes) for end in ("from", "to")):
            return np.nan
        runs = [plan(query["from"], query["to"], boxes, settings, panda.halton()) for _ in range(REPEATS)]
        return float(min(run.nanoseconds for run in runs)) / 1e3 if runs[0].solved else np.inf

    return {"motions": [*map(check, problems["motions"])], "queries": [*map(search, problems["queries"])]}


def our_times(problems: dict[str, Any]) -> Times:
    return {
        kind: [each["microseconds"] if each.get("solved", True) else np.inf for each in problems[kind]]
        for kind in ("motions", "queries")
    }


def compare(run_ours: Callable[[], dict[str, Any]]) -> list[Pairing]:
    """A motion check's median and mean, and an RRT-Connect query's median.

    The two take turns, and each problem gets its least time, so that a drift in the machine's speed favours neither.
    """
    turns = [(our_times(problems), vamp_times(problems)) for problems in (run_ours() for _ in range(TURNS))]

    def pairing(kind: str, summary: Callable[..., Any]) -> Pairing:
        times = np.min([[side[kind] for side in turn] for turn in turns], axis=0)
        ours, theirs = times[:, ~np.isnan(times[1])]
        solved = f", {np.isfinite(ours).sum()} / {np.isfinite(theirs).sum()} solved" if kind == "queries" else ""
        return Pairing(float(summary(ours)), float(summary(theirs)), f"{len(ours)} {kind}{solved}")

    return [pairing("motions", np.median), pairing("motions", np.mean), pairing("queries", np.median)]
