"""The wheel, as `run` installs it. Only the environment's own programs are on the PATH."""

import importlib.metadata
import json
import os
import re
import subprocess
import sys
from pathlib import Path

import ompl_bimanual as bm

CHAIR = bm.models_folder() / "chair.yaml"
QUERY = ["--from", "upright", "--to", "tilted_1"]
# What the manylinux policy lets a wheel take from the system.
EVERY_LINUX_HAS = r"ld-linux.*|lib(c|m|dl|rt|pthread|util|z|expat|gcc_s|stdc\+\+)\.so.*"
PLAN_IN_PYTHON = f"""
import ompl_bimanual as bm
cell = bm.Cell(bm.load_scene("{CHAIR}"))
certificate = cell.certify()
plan = cell.plan("upright", "tilted_1", certificate)
cell.check_plan(plan, "upright", "tilted_1")
cell.view(plan, certificate).save("page.html")
"""


def run(folder, *command):
    """Returns what it prints, and the libraries that the loader started for it."""
    environment = os.environ | {"LD_DEBUG": "files"}
    done = subprocess.run(list(map(str, command)), cwd=folder, env=environment, capture_output=True, text=True)
    assert done.returncode == 0, done.stdout + done.stderr[-2000:]
    return done.stdout, {Path(file).resolve() for file in re.findall(r"calling init: (\S+)", done.stderr)}


def run_on_own_libraries(folder, *command):
    printed, libraries = run(folder, *command)
    pythons = run(folder, sys.executable, "-c", "import importlib.util, numpy, pathlib, signal")[1]
    own = {file for file in libraries if file.is_relative_to(Path(sys.prefix).resolve())}
    assert [file for file in libraries - own - pythons if not re.fullmatch(EVERY_LINUX_HAS, file.name)] == []
    for name in ("libompl-", "libfcl-", "libassimp-", "liburdfdom_model-"):
        assert any(file.name.startswith(name) for file in own)
    return printed


def assert_is_a_page(file):
    text = file.read_text()
    assert text.lower().startswith("<!doctype html>")
    assert '"three":"data:' in text


def test_the_program_certifies_plans_and_writes_the_page(tmp_path):
    def bimanual(*words):
        return json.loads(run_on_own_libraries(tmp_path, "bimanual", *words, "--json"))

    assert bimanual("certify", CHAIR, "-o", "certificate")["complete"]
    assert bimanual("plan", CHAIR, *QUERY, "--certificate", "certificate", "-o", "plan")["verdict"] == "solved"
    assert bimanual("check", CHAIR, "plan", *QUERY)["valid"]
    bimanual("view", CHAIR, "plan", "certificate", "-o", "page.html")
    assert_is_a_page(tmp_path / "page.html")


def test_so_does_the_package(tmp_path):
    run_on_own_libraries(tmp_path, sys.executable, "-c", PLAN_IN_PYTHON)
    assert_is_a_page(tmp_path / "page.html")


def test_the_sender_reads_an_export_and_asks_for_ros(tmp_path):
    run(tmp_path, "bimanual", "plan", CHAIR, *QUERY, "-o", "plan")
    run(tmp_path, "bimanual", "export", CHAIR, "plan", "-o", "steps")
    words = ["steps", "--dry-run", "--trajectory=/arms", "--gripper=left=/left", "--gripper=right=/right"]
    done = subprocess.run(["bimanual-send", *words], cwd=tmp_path, capture_output=True, text=True)
    assert "carry the object" in done.stdout
    assert (done.returncode, "source a ROS 2 installation" in done.stderr) == (2, True)


def test_a_step_file_is_refused_with_its_remedy(tmp_path):
    step, models = Path(__file__).resolve().parents[1] / "formats/balls.step", bm.models_folder()
    words = ["--urdf", models / "arm.urdf", "--gripper", models / "gripper.urdf", "--mesh", step, "--mass", "1"]
    done = subprocess.run(["bimanual", "init", *words, "-o", "scene"], cwd=tmp_path, capture_output=True, text=True)
    assert (done.returncode, "OpenCASCADE" in done.stderr) == (2, True)


def test_it_is_one_abi3_wheel_with_a_licence_for_each_library():
    wheel = importlib.metadata.distribution("ompl_bimanual")
    assert "Tag: cp310-abi3-manylinux" in wheel.read_text("WHEEL")
    libraries = [file for file in wheel.files if file.parts[0] == "ompl_bimanual.libs"]
    packages = json.loads(wheel.read_text("sboms/auditwheel.cdx.json"))["components"]
    names = [package["name"] for package in packages if package["purl"].startswith("pkg:deb")]
    assert len(names) == len(libraries) > 0
    for name in [*names, "libjs-three", "nanobind"]:
        assert "copyright" in wheel.read_text(f"licenses/bundled/{name}.txt").lower()
