"""Gives VAMP's Panda the problems that `among_boxes` printed, and pairs its times with ours."""

import time
from dataclasses import dataclass
from statistics import mean, median
from typing import Any

import numpy as np

FIRST_JOINT_HEIGHT = 0.333  # of a Panda, over its base
REPEATS = 5


@dataclass
class Pairing:
    """Microseconds, on the problems that both robots' geometries allow."""

    ours: float
    theirs: float
    remark: str


def compare(problems: dict[str, Any]) -> list[Pairing]:
    """A motion check's median and mean, and an RRT-Connect query. Raises ImportError without VAMP."""
    import vamp

    panda, plan, settings, _ = vamp.configure_robot_and_planner_with_kwargs("panda", "rrtc")
    if problems["joints"] != panda.joint_names():
        raise SystemExit(f"the first arm has the joints {problems['joints']}; give --panda a scene with a Panda")
    boxes = vamp.Environment()
    for box in problems["boxes"]:
        center = np.add(box["from_first_joint"], [0, 0, FIRST_JOINT_HEIGHT])
        boxes.add_cuboid(vamp.Cuboid(center.tolist(), [0, 0, 0], [side / 2 for side in box["size"]]))

    def check(motion: dict[str, Any]) -> float | None:
        """A path is checked at the planner's resolution. Going to and fro hides the cost of a call from Python."""
        laps = 10
        path = panda.Path()
        for end in ["from", "to"] * laps + ["from"]:
            path.append(motion[end])
        seconds = []
        for _ in range(REPEATS):
            start = time.perf_counter()
            if not path.validate(boxes):
                return None
            seconds.append(time.perf_counter() - start)
        return 1e6 * min(seconds) / (2 * laps)

    motions = [(each["microseconds"], theirs) for each in problems["motions"] if (theirs := check(each))]
    queries = [each for each in problems["queries"] if all(panda.validate(each[end], boxes) for end in ("from", "to"))]
    runs = [
        [plan(each["from"], each["to"], boxes, settings, panda.halton()) for _ in range(REPEATS)] for each in queries
    ]
    solved = f"{sum(each['solved'] for each in queries)} / {sum(own[0].solved for own in runs)} solved"
    checked = f"{len(motions)} motions"
    return [
        *(
            Pairing(summary(own for own, _ in motions), summary(other for _, other in motions), checked)
            for summary in (median, mean)
        ),
        Pairing(
            median(each["microseconds"] for each in queries),
            median(min(run.nanoseconds for run in own) / 1e3 for own in runs),
            solved,
        ),
    ]
