import functools
import json
import os
import subprocess
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parents[2]


@pytest.fixture(scope="session")
def program():
    """Runs a `bimanual` command that must succeed, and returns its report."""

    def run(*arguments):
        command = [os.environ.get("BIMANUAL", ROOT / "build/bin/bimanual"), *map(str, arguments), "--json"]
        result = subprocess.run(command, capture_output=True, text=True)
        assert result.returncode == 0, result.stdout + result.stderr
        return json.loads(result.stdout)

    return run


@pytest.fixture(scope="session")
def carton_plan(program, tmp_path_factory):
    file = tmp_path_factory.mktemp("carton") / "plan.json"
    program("plan", ROOT / "models/carton.yaml", "--from", "upright", "--to", "on_end", "-o", file)
    return file


@pytest.fixture(scope="session")
def demo_plan(program, tmp_path_factory):
    """The file of the plan that scripts/demo makes."""
    scene, folder = ROOT / "models/chair.yaml", tmp_path_factory.mktemp("demo")
    program("certify", scene, "-o", folder / "certificate")
    query = ["--from", "upright", "--to", "tilted_1", "--certificate", folder / "certificate"]
    program("plan", scene, *query, "-o", folder / "plan.json")
    return folder / "plan.json"


@pytest.fixture(scope="session")
def exported(program):
    """Gives the entries of a plan's ROS 2 export, which the caller may change."""

    @functools.cache
    def text(scene, plan, *options):
        program("export", ROOT / f"models/{scene}.yaml", plan, *options, "-o", plan.with_name("steps"))
        return plan.with_name("steps").read_text()

    return lambda *arguments: json.loads(text(*arguments))
