"""Measures each speed side by side with its baseline, and prints one table with a column for each scene."""

import argparse
import json
import math
import subprocess
import sys
import tempfile
import time
from dataclasses import dataclass, replace
from pathlib import Path
from statistics import mean, median
from typing import Any

import against_vamp
import numpy as np
from eaik.IK_HP import HPRobot
from results import ROOT, Run, ask, print_table, read_runs

CONSTRAINED = ["rrtconnect_projected", "rrtconnect_atlas", "rrtconnect_tangentbundle"]
# Work and baseline.
ROWS = [
    ["a two-arm state check", "FCL with a broad phase"],
    ["a motion check", "the same, at 0.004 rad"],
    ["all inverse-kinematics solutions, in a batch", "EAIK, batched"],
    ["the same", "ours, one at a time"],
    ["a closed-chain query that a straight flip solves", "the best RRT-Connect on a constrained space"],
    ["one that none solves", "the same"],
    ["the same, without what OMPL Benchmark adds to each run", "the same"],
    ["the same", "RRT-Connect on `ClosedChainStateSpace`"],
    ["a whole query, to the first path", "Random-MMP"],
    ["the same", "our planner without a certificate"],
    ["the slowest twentieth of those queries", "the same"],
    ["the queries after which a certificate has paid for itself", "the same"],
    ["the duration of its motion, at the default effort", "Random-MMP with our merging, in as much time"],
]
PANDA_ROWS = [
    ["one Panda's motion check, median", "VAMP"],
    ["the same, mean", "VAMP"],
    ["its RRT-Connect among boxes", "VAMP's"],
    ["its inverse kinematics", "`frankik`"],
    ["the same", "`ssik`"],
]


def versus(ours: float, theirs: float, unit: str) -> str:
    ratio = theirs / ours
    return f"**{ratio:.{1 if ratio >= 1 else 2}f}** ({ours:.3g} / {theirs:.4g} {unit})"


def run(*words: object) -> str:
    done = subprocess.run([*map(str, words)], capture_output=True, text=True, check=False)
    if done.returncode != 0:
        sys.exit(done.stderr.strip())
    return done.stdout


def against_eaik(ours: dict[str, Any]) -> str:
    if len(ours["axes"]) != 6:
        return "not six joints"
    offsets = np.diff(np.array([[0, 0, 0], *ours["points"], ours["points"][-1]]), axis=0)
    robot = HPRobot(np.array(ours["axes"]), offsets)
    if not robot.hasKnownDecomposition():
        return "EAIK has no closed form"
    poses = [robot.fwdKin(np.array(joints)) for joints in ours["joints"]]
    seconds = []
    for _ in range(5):
        start = time.perf_counter()
        answers = robot.IK_batched(poses, num_worker_threads=1)
        seconds.append(time.perf_counter() - start)
    exact = sum(np.count_nonzero(~np.array(answer.is_LS, dtype=bool)) for answer in answers) / len(poses)
    counts = f"{ours['solutions']:.2f} / {exact:.2f} solutions"
    return f"{versus(ours['batch_microseconds'], 1e6 * min(seconds) / len(poses), 'µs')}, {counts}"


def against_seven_joint_solvers(ours: dict[str, Any]) -> list[str]:
    """Each gets the poses of the same joint values, one call at a time from Python."""
    from frankik import FrankaKinematics, RobotType
    from ssik.prebuilt import franka_panda_ik

    franka = FrankaKinematics(robot_type=RobotType.PANDA)
    solvers: list[tuple[Any, Any]] = [
        (franka.forward, lambda pose: franka.inverse(pose, global_solution=True) is not None),
        (franka_panda_ik.fk, lambda pose: len(franka_panda_ik.solve(pose)) > 0),
    ]
    cells = []
    for forward, solves in solvers:
        poses = [forward(np.array(joints)) for joints in ours["joints"][:300]]
        start = time.perf_counter()
        solved = sum(map(solves, poses)) / len(poses)
        microseconds = 1e6 * (time.perf_counter() - start) / len(poses)
        cells.append(f"{versus(ours['microseconds'], microseconds, 'µs')}, {ours['solved']:.0%} / {solved:.0%} solved")
    return cells


def panda_cells(options: argparse.Namespace) -> list[str]:
    if options.panda is None:
        return ["needs --panda"] * len(PANDA_ROWS)
    try:
        pairings = against_vamp.compare(lambda: json.loads(run(options.build / "bin/among_boxes", options.panda)))
        cells = [f"{versus(each.ours, each.theirs, 'µs')}, {each.remark}" for each in pairings]
    except ImportError:
        cells = ["vamp-planner is not installed"] * 3
    with tempfile.TemporaryDirectory() as folder:
        kernels = Trial(options, options.panda, Path(folder)).kernels()
    return cells + against_seven_joint_solvers(kernels["inverse_kinematics"])


def median_seconds(runs: list[Run]) -> float:
    return median(each.seconds for each in runs)


def against_best(ours: list[Run], baselines: list[list[Run]], hard: bool | None = None) -> str:
    ours, *baselines = ([each for each in runs if hard in (None, each.hard)] for runs in [ours, *baselines])
    if not ours:
        return "no such query"
    best = min(baselines, key=median_seconds)
    counts = [sum(each.solved for each in runs) for runs in (ours, best)]
    solved = f"{counts[0]} / {counts[1]} of {len(ours)} solved"
    if 2 * min(counts) <= len(ours):
        return f"no median: {solved}"
    return f"{versus(1e3 * median_seconds(ours), 1e3 * median_seconds(best), 'ms')}, {solved}"


def alone(runs: list[Run]) -> list[Run]:
    return [replace(each, seconds=each.own_seconds) for each in runs]


def slowest(ours: list[Run], theirs: list[Run]) -> str:
    """The mean of each planner's own slowest runs."""
    if not all(each.solved for each in ours + theirs):
        return "no mean: a query ran out of time"
    tails = (sorted(each.seconds for each in runs)[-math.ceil(len(runs) / 20) :] for runs in (ours, theirs))
    first, second = (1e3 * mean(tail) for tail in tails)
    return versus(first, second, "ms")


def payback(certifying: float, ours: list[Run], theirs: list[Run]) -> str:
    """By mean times, since it is their sum that counts."""
    if not all(each.solved for each in ours + theirs):
        return "no mean: a query ran out of time"
    saved = mean(each.seconds for each in theirs) - mean(each.seconds for each in ours)
    count = math.ceil(certifying / saved) if saved > 0 else "never"
    return f"**{count}** ({certifying:.2f} s to certify, {1e3 * saved:.0f} ms saved by each)"


@dataclass
class Trial:
    options: argparse.Namespace
    scene: Path
    folder: Path

    def __post_init__(self) -> None:
        self.program = self.options.build / "bin/bimanual"
        self.certificate = self.folder / "certificate"
        self.certifying = ask(self.program, "certify", self.scene, "-o", self.certificate, "--threads", 1)["seconds"]

    def kernels(self) -> dict[str, Any]:
        times: dict[str, Any] = json.loads(run(self.options.build / "bin/kernels", self.scene, self.certificate))
        return times

    def bench(self, suite: str, planners: list[str], *parameters: str) -> list[list[Run]]:
        log, database = self.folder / "log", self.folder / "database"
        database.unlink(missing_ok=True)
        words = [f"--planner={line}" for line in [*(f"{name}.name={name}" for name in planners), *parameters]]
        words += ["--suite", suite, "--runs", self.options.runs, "--time-limit", self.options.time_limit]
        run(self.program, "bench", self.scene, "-o", log, "--certificate", self.certificate, *words)
        run("ompl_benchmark_statistics", log, "-d", database)
        runs = {name.lower().removesuffix("_whole"): own for name, own in read_runs(database).items()}
        return [runs[name] for name in planners]

    def durations(self) -> str:
        (ours,) = self.bench("whole", ["manipulationplanner"], "manipulationplanner.effort=1")
        (theirs,) = self.bench("whole", ["randommmp"], f"randommmp.improve_seconds={median_seconds(ours)}")
        pairs = [(a.duration, b.duration) for a, b in zip(ours, theirs, strict=True) if a.duration and b.duration]
        times = f"{1e3 * median_seconds(ours):.0f} / {1e3 * median_seconds(theirs):.0f} ms"
        return f"{versus(median(a for a, _ in pairs), median(b for _, b in pairs), 's')}, found in {times}"

    def column(self) -> list[str]:
        kernels = self.kernels()
        solvers = kernels["inverse_kinematics"]
        ours, on_chain, *constrained = self.bench("closed-chain", ["ccplanner", "rrtconnect_chain", *CONSTRAINED])
        first, cold, random = self.bench("whole", ["manipulationplanner", "manipulationplanner_cold", "randommmp"])
        return [
            *(versus(kernels["fast"][check], kernels["exact"][check], "µs") for check in ("state", "motion")),
            against_eaik(solvers),
            versus(solvers["batch_microseconds"], solvers["microseconds"], "µs"),
            against_best(ours, constrained, hard=False),
            against_best(ours, constrained, hard=True),
            against_best(alone(ours), [*map(alone, constrained)], hard=True),
            against_best(alone(ours), [alone(on_chain)], hard=True),
            against_best(first, [random]),
            against_best(first, [cold]),
            slowest(first, cold),
            payback(self.certifying, first, cold),
            self.durations(),
        ]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("scenes", nargs="*", type=Path, default=[ROOT / "models/stool_clutter.yaml"])
    parser.add_argument("--runs", type=int, default=20, help="queries for each planner")
    parser.add_argument("--time-limit", type=float, default=5, help="seconds for each of those")
    parser.add_argument("--job-limit", type=float, default=600, help=argparse.SUPPRESS)  # accepted, and unused
    parser.add_argument("--panda", type=Path, help="a scene whose first arm is a Panda, to compare with VAMP")
    parser.add_argument("--build", type=Path, default=ROOT / "build")
    options = parser.parse_args()
    blanks = [""] * (len(options.scenes) - 1)
    panda = [[*row, cell, *blanks] for row, cell in zip(PANDA_ROWS, panda_cells(options), strict=True)]
    columns = []
    for scene in options.scenes:
        print(f"measuring {scene}", file=sys.stderr)
        with tempfile.TemporaryDirectory() as folder:
            columns.append(Trial(options, scene, Path(folder)).column())
    header = ["work", "against", *(f"{scene.stem}: ratio (ours / theirs)" for scene in options.scenes)]
    print_table(header, [[*row, *cells] for row, *cells in zip(ROWS, *columns, strict=True)] + panda)


if __name__ == "__main__":
    main()
