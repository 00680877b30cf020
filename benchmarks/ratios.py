"""Measures each speed side by side with its baseline, and prints one table with a column for each scene."""

import argparse
import json
import subprocess
import sys
import tempfile
import time
from dataclasses import dataclass
from pathlib import Path
from statistics import median
from typing import Any

import against_vamp
import numpy as np
from eaik.IK_HP import HPRobot
from results import ROOT, Run, ask, opposite_placements, print_table, read_runs

PAPERS_WAY = ["--collision", "exact", "--kinematics", "differential", "--holds", "pairs"]
CONSTRAINED = ["rrtconnect_projected", "rrtconnect_atlas", "rrtconnect_tangentbundle"]
# Work, baseline and target.
ROWS = [
    ["a two-arm state check", "FCL alone, with a broad phase", "30"],
    ["a motion check", "the same, at 0.004 rad", "100"],
    ["all inverse-kinematics solutions", "EAIK, batched", "1"],
    ["a closed-chain query", "the best RRT-Connect on a constrained space", "50"],
    ["a whole query with a certificate", "Random-MMP", "500"],
    ["certificate and query", "FCL alone, differential inverse kinematics and grasp pairs", "100"],
    ["certificate on 2 threads", "1 thread", "1.8"],
]
PANDA_ROWS = [["one Panda's motion check", "VAMP", "0.67"], ["its RRT-Connect among boxes", "VAMP's", "0.67"]]


def versus(ours: float, theirs: float, unit: str) -> str:
    ratio = theirs / ours
    return f"**{ratio:.{1 if ratio >= 1 else 2}f}** ({ours:.3g} / {theirs:.4g} {unit})"


def run(*words: object) -> str:
    done = subprocess.run([*map(str, words)], capture_output=True, text=True, check=False)
    if done.returncode != 0:
        sys.exit(done.stderr.strip())
    return done.stdout


def against_eaik(ours: dict[str, Any] | None) -> str:
    if ours is None:
        return "no closed form"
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
    return f"{versus(ours['microseconds'], 1e6 * min(seconds) / len(poses), 'µs')}, {counts}"


def panda_cells(options: argparse.Namespace) -> list[str]:
    if options.panda is None:
        return ["needs --panda"] * len(PANDA_ROWS)
    try:
        pairings = against_vamp.compare(json.loads(run(options.build / "bin/among_boxes", options.panda)))
    except ImportError:
        return ["vamp-planner is not installed"] * len(PANDA_ROWS)
    return [f"{versus(each.ours, each.theirs, 'µs')}, {each.remark}" for each in pairings]


def against_best(ours: list[Run], baselines: list[list[Run]]) -> str:
    def milliseconds(runs: list[Run]) -> float:
        return 1e3 * median(each.seconds for each in runs)

    best = min(baselines, key=milliseconds)
    solved = f"{sum(each.solved for each in ours)} / {sum(each.solved for each in best)} solved"
    return f"{versus(milliseconds(ours), milliseconds(best), 'ms')}, {solved}"


@dataclass
class Trial:
    options: argparse.Namespace
    scene: Path
    folder: Path

    def __post_init__(self) -> None:
        self.program = self.options.build / "bin/bimanual"
        self.certificate = self.folder / "certificate"

    def certify(self, threads: int) -> float:
        return float(ask(self.program, "certify", self.scene, "-o", self.certificate, "--threads", threads)["seconds"])

    def bench(self, suite: str, ours: str, baselines: list[str]) -> str:
        log, database = self.folder / f"{suite}.log", self.folder / f"{suite}.db"
        names = [ours, *baselines]
        words = [f"--planner={name}.name={name}" for name in names]
        words += ["--suite", suite, "--runs", self.options.runs, "--time-limit", self.options.time_limit]
        run(self.program, "bench", self.scene, "-o", log, "--certificate", self.certificate, *words)
        run("ompl_benchmark_statistics", log, "-d", database)
        runs = {name.lower().removesuffix("_whole"): own for name, own in read_runs(database).items()}
        return against_best(runs[ours], [runs[name] for name in baselines])

    def whole_job(self, ends: list[str], flags: list[str]) -> tuple[float, bool]:
        """Seconds, and whether it was finished in them."""
        certificate = self.folder / "own.certificate"
        words = [*flags, "--time-limit", self.options.job_limit]
        made = ask(self.program, "certify", self.scene, "-o", certificate, *words)
        if not made["complete"]:
            return made["seconds"], False
        words += [*ends, "--certificate", certificate]
        plan = ask(self.program, "plan", self.scene, "-o", self.folder / "plan", *words)
        return made["seconds"] + plan["seconds"], plan["verdict"] == "solved"

    def against_paper(self) -> str:
        start, goal = opposite_placements(self.program, self.scene)
        ends = [f"--from={start}", f"--to={goal}"]
        (ours, solved), (theirs, finished) = self.whole_job(ends, []), self.whole_job(ends, PAPERS_WAY)
        return ("" if finished else "over ") + versus(ours, theirs, "s") if solved else "not solved"

    def column(self) -> list[str]:
        two, one = map(median, zip(*((self.certify(2), self.certify(1)) for _ in range(3)), strict=True))
        kernels = json.loads(run(self.options.build / "bin/kernels", self.scene, self.certificate))
        return [
            *(versus(kernels["fast"][check], kernels["exact"][check], "µs") for check in ("state", "motion")),
            against_eaik(kernels["inverse_kinematics"]),
            self.bench("closed-chain", "ccplanner", CONSTRAINED),
            self.bench("whole", "manipulationplanner", ["randommmp"]),
            self.against_paper(),
            f"**{one / two:.2f}** ({two:.2f} / {one:.2f} s)",
        ]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("scenes", nargs="*", type=Path, default=[ROOT / "models/stool_clutter.yaml"])
    parser.add_argument("--runs", type=int, default=20, help="queries for each planner")
    parser.add_argument("--time-limit", type=float, default=5, help="seconds for each of those")
    parser.add_argument("--job-limit", type=float, default=600, help="seconds for a certificate made the paper's way")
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
    header = ["work", "against", "target", *(f"{scene.stem}: ratio (ours / theirs)" for scene in options.scenes)]
    print_table(header, [[*row, *cells] for row, *cells in zip(ROWS, *columns, strict=True)] + panda)


if __name__ == "__main__":
    main()
