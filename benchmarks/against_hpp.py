"""Runs HPP beside our planners on one scene's queries, into one OMPL benchmark log, and prints a table.

HPP is handed the pairs of grasps that our plan for the query uses. A path counts only if `bimanual check` passes it.
"""

import argparse
import json
import os
import re
import subprocess
import sys
import sysconfig
import tempfile
from dataclasses import dataclass
from itertools import compress
from pathlib import Path
from statistics import median
from typing import Any

from results import ROOT, Run, ask, print_table, read_runs
from scipy.spatial.transform import Rotation

Keys = dict[str, Any]
OURS = ["manipulationplanner", "manipulationplanner_cold", "randommmp"]
# HPP's two manipulation planners, by their names in the log.
THEIRS = {"HPP_StatesPathFinder": "StatesPathFinder", "HPP_MRRT": "ManipulationPlanner"}
# Values of OMPL's PlannerStatus.
TIMEOUT, EXACT_SOLUTION, CRASH, ABORT = 4, 6, 7, 8
# Seconds beyond the time limit for loading the cell and sampling the path. HPP does not always look at its clock.
GRACE = 2


@dataclass
class Outcome:
    status: int
    seconds: float
    report: Keys  # of `check`, if there was a path


def pose_text(state: Keys) -> str:
    angles = Rotation.from_quat(state["object"]["quat_xyzw"]).as_euler("xyz", suppress_warnings=True)
    return ",".join(map(str, [*state["object"]["xyz"], *angles.tolist()]))


def ends_of(query: Keys) -> list[str]:
    return [f"--{end}={pose_text(query[end])}" for end in ("from", "to")]


class Contest:
    def __init__(self, options: argparse.Namespace, folder: Path) -> None:
        self.options, self.folder = options, folder
        self.certificate = folder / "certificate"
        self.ask("certify", "-o", self.certificate)
        self.downs = [each["down"] for each in self.ask("placements")["classes"]]

    def ask(self, command: str, *words: object) -> Keys:
        return ask(self.options.program, command, self.options.scene, *words)

    def run_ours(self) -> list[Keys]:
        """Writes the log, and returns the query of each run."""
        options, saved = self.options, self.folder / "queries.json"
        words = ["--suite", "whole", *(f"--planner={name}" for name in OURS), "--certificate", self.certificate]
        words += ["--queries", options.queries] if options.queries else []
        words += ["--runs", options.runs] if options.runs else []
        self.ask("bench", *words, "--time-limit", options.time_limit, "--save-queries", saved, "-o", options.output)
        queries: list[Keys] = json.loads(saved.read_text())["queries"]
        return queries

    def held_states(self, query: Keys) -> list[Keys]:
        """The first state of each transfer of our plan. Made with no certificate, its grasps suit HPP better."""
        plan = self.folder / "ours.json"
        answer = self.ask("plan", *ends_of(query), "-o", plan)
        if answer["verdict"] != "solved":
            sys.exit(f"there are no grasps to hand to HPP for {' '.join(ends_of(query))}: {answer['reason']}")
        return [each["waypoints"][0] for each in json.loads(plan.read_text())["segments"] if each["kind"] == "transfer"]

    def run_hpp(self, planner: str, query: Keys, held: list[Keys], seed: int) -> Outcome:
        limit, result, plan = self.options.time_limit, self.folder / "result.json", self.folder / "hpp.json"
        request = query | {"scene": str(self.options.scene), "downs": self.downs, "held": held, "seed": seed}
        request |= {"planner": planner, "time_limit": limit, "output": str(result)}
        # HPP's wheels do not say where their libraries are.
        libraries = Path(sysconfig.get_path("purelib"), "cmeel.prefix/lib")
        try:
            done = subprocess.run(
                [sys.executable, Path(__file__).with_name("hpp_solver.py")],
                input=json.dumps(request),
                env=os.environ | {"LD_LIBRARY_PATH": str(libraries), "OMP_NUM_THREADS": "1"},
                timeout=limit + GRACE,
                capture_output=True,
                text=True,
                check=False,
            )
        except subprocess.TimeoutExpired:
            return Outcome(TIMEOUT, limit, {})
        if done.returncode > 0:
            sys.exit(done.stderr)
        if done.returncode < 0:
            return Outcome(CRASH, limit, {})
        found = json.loads(result.read_text())
        if found["plan"] is None or found["seconds"] > limit:
            return Outcome(TIMEOUT, limit, {})
        plan.write_text(json.dumps(found["plan"]))
        report = self.ask("check", plan, *ends_of(query))
        return Outcome(EXACT_SOLUTION if report["valid"] else ABORT, found["seconds"], report)


def with_planner(log: str, name: str, runs: list[Keys]) -> str:
    """An OMPL benchmark log, with one more planner. A run maps "NAME TYPE" to a value."""
    columns = sorted({column for run in runs for column in run})
    lines = [f"geometric_{name}", "0 common properties"]
    lines += [f"{len(columns)} properties for each run", *columns, f"{len(runs)} runs"]
    lines += ["".join(f"{run.get(column, '')}; " for column in columns) for run in runs]
    counted = re.sub(r"^(\d+) planners$", lambda found: f"{int(found[1]) + 1} planners", log, count=1, flags=re.M)
    return counted + "\n".join([*lines, "."]) + "\n"


def properties_of(outcome: Outcome, index: int, query: Keys) -> Keys:
    solved = outcome.status == EXACT_SOLUTION
    run = {"time REAL": outcome.seconds, "solve time REAL": outcome.seconds, "status ENUM": outcome.status}
    run |= {"solved BOOLEAN": int(solved), "query number INTEGER": index, "hard query BOOLEAN": int(query["hard"])}
    if solved:
        run |= {"transfers INTEGER": outcome.report["transfers"]}
        run |= {"joint travel REAL": outcome.report["joint_travel_rad"]}
    return run


def kind_of(query: Keys, held: list[Keys]) -> str:
    ups = [Rotation.from_quat(query[end]["object"]["quat_xyzw"]).inv().apply([0, 0, 1]) for end in ("from", "to")]
    return "with a regrasp" if len(held) > 1 else "a slide" if ups[0] @ ups[1] > 0.999 else "a flip"


def summary_of(runs: list[Run]) -> str:
    solved = sum(run.solved for run in runs)
    if 2 * solved <= len(runs):
        return f"{solved} of {len(runs)}"
    return f"{solved} of {len(runs)}, {1e3 * median(run.seconds for run in runs):.0f} ms"


def print_results(log: Path, kinds: list[str]) -> None:
    with tempfile.TemporaryDirectory() as folder:
        database = Path(folder, "database")
        subprocess.run(["ompl_benchmark_statistics", log, "-d", database], check=True, capture_output=True)
        runs = read_runs(database)

    def row_of(kind: str) -> list[str]:
        return [kind, *(summary_of([*compress(own, (each == kind for each in kinds))]) for own in runs.values())]

    print_table(["query", *runs], [*map(row_of, dict.fromkeys(kinds))])


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("scene", type=Path, help="in the long form, with jaws, and with boxes for all but the robots")
    parser.add_argument("-o", "--output", type=Path, required=True, help="the log to write")
    parser.add_argument("--queries", type=Path, help="as `bimanual bench` takes them, from and to `home`")
    parser.add_argument("--runs", type=int, help="default: one for each query")
    parser.add_argument("--time-limit", type=float, default=10, help="seconds for each run")
    parser.add_argument("--program", type=Path, default=ROOT / "build/bin/bimanual")
    options = parser.parse_args()
    kinds = []
    runs: dict[str, list[Keys]] = {name: [] for name in THEIRS}
    with tempfile.TemporaryDirectory() as folder:
        contest = Contest(options, Path(folder))
        for index, query in enumerate(contest.run_ours()):
            held = contest.held_states(query)
            kinds.append(kind_of(query, held))
            for name, planner in THEIRS.items():
                outcome = contest.run_hpp(planner, query, held, seed=index + 1)
                runs[name].append(properties_of(outcome, index, query))
                verdict = outcome.report.get("reason", "valid") if outcome.report else "no path"
                print(f"{name}, run {index}, {kinds[-1]}: {outcome.seconds:.2f} s, {verdict}", file=sys.stderr)
    for name, own in runs.items():
        options.output.write_text(with_planner(options.output.read_text(), name, own))
    print_results(options.output, kinds)


if __name__ == "__main__":
    main()
