import functools
import json
import os
import shutil
import subprocess
from pathlib import Path

import pytest
import yaml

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
def at_half_speed(program, tmp_path_factory):
    """Gives the file of a plan for one of the models, with its carries timed anew."""
    models = shutil.copytree(ROOT / "models", tmp_path_factory.mktemp("slow") / "models")

    @functools.cache
    def retimed(name, plan):
        scene, slow = models / f"{name}.yaml", tmp_path_factory.mktemp(name) / "plan.json"
        keys = yaml.safe_load(scene.read_text())
        scene.write_text(json.dumps(keys | {"settings": keys.get("settings", {}) | {"carry_speed_scale": 0.5}}))
        program("retime", scene, plan, "-o", slow)
        return slow

    return retimed


@pytest.fixture(scope="session")
def exported(program):
    """Gives the entries of a plan's ROS 2 export, which the caller may change."""

    @functools.cache
    def text(scene, plan, *options):
        program("export", ROOT / f"models/{scene}.yaml", plan, *options, "-o", plan.with_name("steps"))
        return plan.with_name("steps").read_text()

    return lambda *arguments: json.loads(text(*arguments))


@pytest.fixture(scope="session")
def make_job(program, tmp_path_factory):
    """Gives the folder of a job's plans."""

    def make(scene, moves, **keys):
        folder = tmp_path_factory.mktemp("job")
        (folder / "job.yaml").write_text(json.dumps({"moves": moves} | keys))
        program("job", ROOT / f"models/{scene}.yaml", folder / "job.yaml", "-o", folder / "plans")
        return folder / "plans"

    return make


@pytest.fixture(scope="session")
def tending_job(make_job):
    """A cycle in the carton's cell: there, a wait outside a box around it, and back."""
    there, machine = "0.1,0,0.12,0,0,0", {"size": [0.5, 0.44, 0.4], "xyz": [0.1, 0, 0.2]}
    moves = [{"from": "upright", "to": there, "wait_outside": machine}, {"from": there, "to": "upright"}]
    return make_job("carton", moves, repeat=True)


@pytest.fixture(scope="session")
def stacking_job(make_job):
    """In the pallet's cell: a carton, and a second one on top of it."""
    return make_job("pallet", [{"from": "pick", "to": f"0.255,0.135,{z},0,0,0", "stays": True} for z in (0.16, 0.28)])
