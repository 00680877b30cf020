"""Has HPP solve one query. It reads a task as JSON, and writes the seconds and a plan in our format as JSON.

Our rule is that only both arms together move the object. So the graph has one state for each pair of grasps, and is
otherwise as HPP's own factory makes it: a pregrasp, the grasp at rest and a preplacement lie between `free` and `held`.
The jaws stay open for HPP, and close where its path is turned into a plan.
"""

import ctypes
import json
import sys
import time
from dataclasses import dataclass
from itertools import combinations, groupby, pairwise, product
from pathlib import Path
from typing import Any

import numpy as np
import pinocchio
from hpp_cell import OBJECT, SINK, WORLD, Cell, Keys, Vector
from pyhpp import core, manipulation

# HPP's grippers approach along x, and ours along z.
X_FORWARD = pinocchio.SE3(pinocchio.rpy.rpyToMatrix(0, -np.pi / 2, 0), np.zeros(3))
BACK_OFF = 0.05
PREPLACEMENT = 0.05
# These did best, in a few runs on the stool.
PARAMETERS = {
    "StatesPathFinder/innerPlannerTimeOut": 0.0,
    "StatesPathFinder/innerPlannerMaxIterations": 300,
    "StatesPathFinder/maxTriesBuildPath": 20,
    "StatesPathFinder/nTriesUntilBacktrack": 10,
}


@dataclass
class Step:
    """What holds along an edge of the graph."""

    within: Any  # a state
    keeps: list[Any]  # further constraints
    rests: bool = False  # the object may touch a support
    grips: bool = False  # the grippers may come near the object


class Task:
    def __init__(self, cell: Cell, held_states: list[Keys]) -> None:
        """`held_states` has a state on each pair of grasps that HPP may use."""
        self.cell = cell
        self._bound_object(held_states)
        for arm in cell.arms:
            cell.device.addGripper(arm.flange, f"{arm.name}/tool", arm.tcp * X_FORWARD, BACK_OFF)
        mask = pinocchio.StdVec_Bool()
        mask.extend([True] * 6)
        for index, state in enumerate(held_states):
            for arm in cell.arms:
                grasp = cell.grasp_of(arm, cell.configuration(state)) * X_FORWARD
                cell.device.addHandle("object/body", f"object/{arm.name}_{index}", grasp, 0.0, mask)

        self.problem = manipulation.Problem(cell.device)
        self.graph = manipulation.Graph("graph", cell.device, self.problem)
        self.graph.maxIterations(40)
        self.graph.errorThreshold(1e-4)
        surfaces = ["object/faces"], ["world/faces"]
        self.place, self.stay, _ = self.graph.createPlacementConstraint("place", *surfaces, 0.0)
        self.preplace = self.graph.createPrePlacementConstraint("preplace", *surfaces, PREPLACEMENT)
        # A configuration is in the first state that it fits, so `free` comes last.
        held = [self.graph.createState(f"held {index}", False, 1) for index in range(len(held_states))]
        self.free = self._state("free", [self.place], waypoint=False)
        self.transit = Step(self.free, [self.stay], rests=True)
        self._edge("transit", (self.free, self.free), self.transit, weight=1)
        for index, state in enumerate(held):
            self._add_pair(index, state)

    def _bound_object(self, states: list[Keys]) -> None:
        """HPP draws the object's position from a box. A small one, about the places where it is grasped, helps it."""
        reach = 0.4
        places = np.array([state["object"]["xyz"] for state in states])
        ranges = np.array([places.min(axis=0) - reach, places.max(axis=0) + reach]).T
        ranges[2, 0] = self.cell.floor - 0.01
        self.cell.device.setJointBounds(OBJECT, [*ranges.ravel().tolist(), *[-1.0001, 1.0001] * 4])

    def _state(self, name: str, constraints: list[Any], waypoint: bool = True) -> Any:
        state = self.graph.createState(name, waypoint, 0)
        self.graph.addNumericalConstraintsToState(state, constraints)
        return state

    def _edge(self, name: str, ends: tuple[Any, Any], step: Step, weight: int = -1) -> Any:
        edge = self.graph.createTransition(*ends, name, weight, step.within)
        self.graph.addNumericalConstraintsToTransition(edge, step.keeps)
        bodies = [self.cell.joints_of(arm) for arm in self.cell.arms] + [[WORLD], [OBJECT]]
        margins = {pair: self.cell.tolerance + SINK for both in combinations(bodies, 2) for pair in product(*both)}
        if step.rests:
            margins[WORLD, OBJECT] = 0
        if step.grips:
            margins |= {(joints[-1], OBJECT): 0 for joints in bodies[:2]}
        for pair, margin in margins.items():
            self.graph.setSecurityMarginForTransition(edge, *pair, margin)
        return edge

    def _add_pair(self, index: int, held: Any) -> None:
        names = [(f"{arm.name}/tool", f"object/{arm.name}_{index}") for arm in self.cell.arms]
        grasp = [self.graph.createGraspConstraint(f"{handle} grasp", tool, handle)[0] for tool, handle in names]
        pregrasp = [self.graph.createPreGraspConstraint(f"{handle} pregrasp", tool, handle) for tool, handle in names]
        self.graph.addNumericalConstraintsToState(held, grasp)
        carry = Step(held, [], grips=True)
        self._edge(f"transfer {index}", (held, held), carry, weight=1)
        states = [
            self.free,
            self._state(f"pregrasp {index}", [self.place, *pregrasp]),
            self._state(f"grasp {index}", [self.place, *grasp]),
            self._state(f"preplace {index}", [self.preplace, *grasp]),
            held,
        ]
        approach, lift = Step(self.free, [self.stay], rests=True, grips=True), Step(held, [], rests=True, grips=True)
        steps = [self.transit, approach, lift, carry]
        for name, order in [(f"take {index}", range(5)), (f"leave {index}", range(4, -1, -1))]:
            whole = self.graph.createWaypointTransition(
                states[order[0]], states[order[-1]], name, 3, 1, states[order[0]], False
            )
            for rank, (start, end) in enumerate(pairwise(order)):
                edge = self._edge(f"{name}.{rank}", (states[start], states[end]), steps[min(start, end)])
                self.graph.setShort(edge, rank > 0)
                self.graph.setWaypoint(whole, rank, edge, states[end])

    def solve(self, start: Vector, goal: Vector, planner_name: str, time_limit: float) -> tuple[Any, float]:
        """The path, or None, and the seconds of the search alone."""
        problem = self.problem
        problem.steeringMethod(core.Straight(problem))
        problem.pathProjector(manipulation.ProgressiveProjector(problem.distance(), problem.steeringMethod(), 0.2))
        self.graph.initialize()
        problem.constraintGraph(self.graph)
        problem.initConfig(start)
        problem.addGoalConfig(goal)
        for name, value in PARAMETERS.items():
            problem.setParameter(name, value)
        planner = getattr(manipulation, planner_name)(problem)
        planner.timeOut(time_limit)
        began = time.perf_counter()
        try:
            path = planner.solve()
        except RuntimeError as error:
            if not str(error).startswith("time out"):
                raise
            path = None
        return path, time.perf_counter() - began


def pieces_of(path: Any) -> list[list[Vector]]:
    """Samples of each piece, so close that straight joint lines between them keep the chain closed."""
    flat = core.path.Vector(path.outputSize(), path.outputDerivativeSize())
    path.flatten(flat)
    pieces = []
    for piece in map(flat.pathAtRank, range(flat.numberPaths())):
        first, last = piece.timeRange().first, piece.timeRange().second
        pieces.append([piece.eval(at)[0] for at in np.linspace(first, last, 3 + int((last - first) / 0.005))])
    return pieces


def plan_of(cell: Cell, pieces: list[list[Vector]], held_states: list[Keys]) -> Keys:
    def holds(q: Vector, held: Keys) -> bool:
        slips = [cell.grasp_of(arm, q).actInv(cell.grasp_of(arm, cell.configuration(held))) for arm in cell.arms]
        return all(np.linalg.norm(pinocchio.log6(slip).vector) < 1e-3 for slip in slips)

    def grips_of(piece: list[Vector]) -> list[float] | None:
        """None in a transit."""
        some = piece[0], piece[len(piece) // 2], piece[-1]
        return next((held["grippers"] for held in held_states if all(holds(q, held) for q in some)), None)

    opened = [arm.open for arm in cell.arms]
    # Each sample, with the grippers' values there, and whether the line to it is part of a transfer.
    samples = [(pieces[0][0], opened, False)]
    for grips, group in groupby(pieces, grips_of):
        start = samples[-1][0]
        moved = [(q, grips or opened, grips is not None) for piece in group for q in piece[1:]]
        samples += [(start, grips, False), *moved, (moved[-1][0], opened, False)] if grips else moved

    # HPP's paths have no times. These are so slow that no limit of speed counts against them.
    steps = [np.max(np.abs(np.r_[b[0], b[1]] - np.r_[a[0], a[1]])) for a, b in pairwise(samples)]
    times = np.cumsum([0, *(1e-3 + 100 * np.array(steps))])
    waypoints = [{"t": at, **cell.state(q, grips)} for at, (q, grips, _) in zip(times.tolist(), samples, strict=True)]
    segments = []
    for carries, lines in groupby(range(1, len(samples)), lambda index: samples[index][2]):
        ends = list(lines)
        segments.append(
            {"kind": "transfer" if carries else "transit", "waypoints": waypoints[ends[0] - 1 : ends[-1] + 1]}
        )
    names = [[joint.partition("/")[2] for joint in cell.joints_of(arm)] for arm in cell.arms]
    return {"format": 1, "joint_names": names, "segments": segments}


def main() -> None:
    request = json.load(sys.stdin)
    cell = Cell(Path(request["scene"]), request["downs"])
    task = Task(cell, request["held"])
    ctypes.CDLL(None).srand(request["seed"])  # HPP draws from C's generator
    ends = (cell.configuration(request[end]) for end in ("from", "to"))
    path, seconds = task.solve(next(ends), next(ends), request["planner"], request["time_limit"])
    plan = plan_of(cell, pieces_of(path), request["held"]) if path else None
    Path(request["output"]).write_text(json.dumps({"seconds": seconds, "plan": plan}))


if __name__ == "__main__":
    main()
