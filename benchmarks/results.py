"""Prints the paper's results table for some scenes, and summarises and plots a benchmark database."""

import argparse
import json
import sqlite3
import subprocess
import sys
import tempfile
from collections import defaultdict
from contextlib import closing
from dataclasses import dataclass
from pathlib import Path
from statistics import mean, median
from typing import Any

from matplotlib.figure import Figure

ROOT = Path(__file__).resolve().parent.parent
FURNITURE = ["chair", "side_frame", "stool", "side_table", "shelf", "step_stool"]


def ask(program: Path, *words: object) -> dict[str, Any]:
    done = subprocess.run([program, *map(str, words), "--json"], capture_output=True, text=True, check=False)
    if done.returncode not in (0, 1, 3, 4):
        sys.exit(done.stderr.strip())
    answer: dict[str, Any] = json.loads(done.stdout)
    return answer


def opposite_placements(program: Path, scene: Path) -> tuple[str, str]:
    """A graspable pose in each of the two classes that face most nearly away from each other."""
    classes = [c for c in ask(program, "placements", scene)["classes"] if c["graspable"]]
    if not classes:
        sys.exit(f"{scene}: no class can be grasped; `bimanual placements` says why")
    pairs = [(a, b) for a in classes for b in classes]
    first, second = min(
        pairs, key=lambda pair: sum(x * y for x, y in zip(pair[0]["down"], pair[1]["down"], strict=True))
    )
    return first["components"][0]["example"], second["components"][0]["example"]


def measure(program: Path, scene: Path, seeds: range) -> dict[str, str]:
    start, goal = opposite_placements(program, scene)
    ends = [f"--from={start}", f"--to={goal}"]
    certificates, plans = [], []
    with tempfile.TemporaryDirectory() as folder:
        certificate, plan = Path(folder, "certificate"), Path(folder, "plan")
        for seed in seeds:
            certificates.append(ask(program, "certify", scene, "-o", certificate, "--seed", seed))
            answer = ask(program, "plan", scene, *ends, "--certificate", certificate, "-o", plan, "--seed", seed)
            if answer["verdict"] == "solved" and ask(program, "check", scene, plan, *ends)["valid"]:
                plans.append(answer)

    def average(values: list[float], digits: int) -> str:
        return f"{mean(values):.{digits}f}" if values else "-"

    parts = {
        "finding grasps": "grasps",
        "graspable sets": "graspable_sets",
        "transfers": "transfers",
        "patches": "patches",
    }
    return {
        "placement classes": str(certificates[0]["classes"]),
        "two-arm grasp classes": str(certificates[0]["grasp_classes"]),
        "certificate, s": average([c["seconds"] for c in certificates], 2),
        **{
            f"of which {name}": average([c["seconds_by_part"][key] for c in certificates], 2)
            for name, key in parts.items()
        },
        "Type B transfers in it": average([c["transfers"] for c in certificates], 1),
        "complete": f"{sum(c['complete'] for c in certificates)}/{len(seeds)}",
        "query between opposite classes, s": average([p["seconds"] for p in plans], 3),
        "transfers in its plan": average([p["transfers"] for p in plans], 1),
        "solved": f"{len(plans)}/{len(seeds)}",
    }


def print_table(header: list[str], rows: list[list[str]]) -> None:
    for row in [header, ["---"] * len(header), *rows]:
        print("|", " | ".join(cell.replace("|", "\\|") for cell in row), "|")
    print()


@dataclass
class Run:
    seconds: float  # the time limit, if it was not solved
    solved: bool
    travel: float | None
    checks: int | None
    duration: float | None
    hard: bool
    own_seconds: float  # as `seconds`, without what OMPL Benchmark adds


def read_runs(database: Path) -> dict[str, list[Run]]:
    runs: dict[str, list[Run]] = defaultdict(list)
    with closing(sqlite3.connect(f"{database.resolve().as_uri()}?mode=ro", uri=True)) as connection:
        connection.row_factory = sqlite3.Row
        for row in connection.execute(
            "SELECT plannerConfigs.name AS planner, timelimit, runs.* FROM runs"
            " JOIN plannerConfigs ON plannerConfigs.id = plannerid JOIN experiments ON experiments.id = experimentid"
        ):
            solved = bool(row["solved"])
            seconds, own_seconds = (row[key if solved else "timelimit"] for key in ("time", "solve_time"))
            travel, duration = (row[key] if solved else None for key in ("joint_travel", "duration"))
            run = Run(seconds, solved, travel, row["collision_checks"], duration, bool(row["hard_query"]), own_seconds)
            runs[row["planner"].removeprefix("geometric_")].append(run)
    return runs


def summarise(runs: dict[str, list[Run]]) -> None:
    rows = []
    for planner, own in runs.items():
        travels = [run.travel for run in own if run.travel is not None]
        checks = [run.checks for run in own if run.checks is not None]
        rows.append(
            [
                planner,
                f"{len(travels)}/{len(own)}",
                f"{1e3 * median(run.seconds for run in own):.1f}",
                f"{median(travels):.1f}" if travels else "-",
                f"{median(checks):.0f}" if checks else "-",
            ]
        )
    print_table(["planner", "solved", "median time, ms", "median joint travel, rad", "median collision checks"], rows)


def plot(runs: dict[str, list[Run]], file: Path) -> None:
    figure = Figure(figsize=(8, 1 + 0.35 * len(runs)), layout="constrained")
    axes = figure.subplots()
    times = [[run.seconds for run in own] for own in runs.values()]
    axes.boxplot(times, orientation="horizontal", tick_labels=list(runs), whis=(0, 100))
    axes.set(xscale="log", xlabel="time to a valid plan, s (a failure counts as the time limit)")
    axes.invert_yaxis()
    axes.grid(axis="x", alpha=0.3)
    figure.savefig(file, dpi=100)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("scenes", nargs="*", type=Path, default=[ROOT / f"models/{name}.yaml" for name in FURNITURE])
    parser.add_argument("--runs", type=int, default=5, help="seeds for each scene; 0 skips the paper's table")
    parser.add_argument("--seed", type=int, default=1, help="the first of them")
    parser.add_argument("--program", type=Path, default=ROOT / "build/bin/bimanual")
    parser.add_argument("--database", type=Path, help="from ompl_benchmark_statistics")
    parser.add_argument("--plot", type=Path, help="the picture to draw from the database")
    options = parser.parse_args()
    if options.plot and not options.database:
        parser.error("--plot needs --database")
    try:
        if options.runs > 0:
            seeds = range(options.seed, options.seed + options.runs)
            columns = [measure(options.program, scene, seeds) for scene in options.scenes]
            rows = [[row, *(column[row] for column in columns)] for row in columns[0]]
            print_table(["object", *(scene.stem for scene in options.scenes)], rows)
        if options.database:
            runs = read_runs(options.database)
            summarise(runs)
            if options.plot:
                plot(runs, options.plot)
    except OSError as error:
        sys.exit(str(error))
    except sqlite3.Error as error:
        sys.exit(f"{options.database}: {error}; make it with ompl_benchmark_statistics")


if __name__ == "__main__":
    main()
