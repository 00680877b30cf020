"""The installed package: its surface, its types, its manual and its neighbours."""

import re
import subprocess
import sys
from pathlib import Path

import pytest

import ompl_bimanual as bm

ROOT = Path(__file__).resolve().parents[2]
MANUAL = (ROOT / "docs/python.md").read_text()
EXAMPLES = re.findall(r"```python\n(.*?)```", MANUAL, re.S)

SOLVE_WITH_OMPL = """
from ompl import base, geometric
space = base.SO2StateSpace()
setup = geometric.SimpleSetup(space)
setup.setStateValidityChecker(lambda state: True)
start, goal = space.allocState(), space.allocState()
start.value, goal.value = 0, 1
setup.setStartAndGoalStates(start, goal)
setup.solve(10.0)
assert setup.haveExactSolutionPath()
"""
SOLVE_WITH_US = """
import ompl_bimanual as bm
cell = bm.Cell(bm.load_scene(bm.models_folder() / "chair.yaml"))
cell.check_plan(cell.plan("upright", bm.pose([0.05, 0, 0])))
"""


def python(*arguments, folder=None):
    result = subprocess.run([sys.executable, *arguments], capture_output=True, text=True, cwd=folder)
    assert result.returncode == 0, result.stdout + result.stderr
    return result


def test_it_is_installed_outside_the_checkout():
    assert not Path(bm.__file__).is_relative_to(ROOT)
    assert f"VERSION {bm.__version__} " in (ROOT / "CMakeLists.txt").read_text()


def test_the_manual_names_all_that_is_public():
    def public(thing):
        return {name for name in vars(thing) if not name.startswith("_")}

    names = public(bm).union(*(public(thing) for thing in vars(bm).values() if isinstance(thing, type)))
    assert {name for name in names if not re.search(rf"[`.]{name}\b", MANUAL)} == set()


def test_the_manuals_examples_run_quietly(tmp_path):
    assert len(EXAMPLES[0].strip().splitlines()) <= 5
    assert python("-c", "\n".join(EXAMPLES), folder=tmp_path).stderr == ""
    assert bm.load_plan(tmp_path / "plan.json").transfers > 0


def test_the_types_accept_the_manual_and_refuse_mistakes(tmp_path):
    mistakes = """
cell.plan("upright", "on_back", seed="1")  # type: ignore[arg-type]
wrong: str = plan.segments[0].times  # type: ignore[assignment]
plan.duration = 1  # type: ignore[misc]
"""
    (tmp_path / "manual.py").write_text("\n".join([*EXAMPLES, mistakes]))
    # --strict fails on an `ignore` that ignores nothing.
    assert "no issues" in python("-m", "mypy", "--strict", "manual.py", folder=tmp_path).stdout


@pytest.mark.parametrize("order", [1, -1], ids=["ompl_first", "ompl_second"])
def test_it_works_beside_the_ompl_wheel(order):
    assert "RuntimeWarning" not in python("-c", "".join(2 * [SOLVE_WITH_OMPL, SOLVE_WITH_US][::order])).stderr
