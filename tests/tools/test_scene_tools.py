"""Scenes through other people's tools: a JSON Schema validator, and xacro."""

import json
import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

import jsonschema
import pytest
import yaml

ROOT = Path(__file__).resolve().parents[2]
PROGRAM = os.environ.get("BIMANUAL", str(ROOT / "build/bin/bimanual"))
SCHEMA = json.loads((ROOT / "docs/scene.schema.json").read_text())
JOB_SCHEMA = json.loads((ROOT / "docs/job.schema.json").read_text())
SCENES = [*ROOT.glob("models/*.yaml"), *ROOT.glob("tests/formats/*.yaml"), *ROOT.glob("../shared/scenes/*.yaml")]


def bimanual(*words):
    path = f"{Path(sys.executable).parent}:{os.environ['PATH']}"  # where xacro is
    done = subprocess.run([PROGRAM, *words, "--json"], capture_output=True, text=True, env=os.environ | {"PATH": path})
    return json.loads(done.stdout)


@pytest.mark.parametrize("scene", SCENES, ids=lambda scene: scene.stem)
def test_the_schema_accepts_every_scene(scene):
    jsonschema.validate(yaml.safe_load(scene.read_text()), SCHEMA)


def test_the_schema_refuses_a_misspelt_key():
    with pytest.raises(jsonschema.ValidationError, match="flnage"):
        jsonschema.validate(
            yaml.safe_load((ROOT / "models/stool.yaml").read_text().replace("flange:", "flnage:")), SCHEMA
        )


def test_the_schema_knows_every_key_that_the_reader_does():
    source = "".join(file.read_text() for file in ROOT.glob("ompl_bimanual/io/scenes/*.cpp"))
    allowed = {
        frozenset(re.findall(r'"(\w+)"', keys)) for keys in re.findall(r"allowKeys\(\s*\{(.*?)\}\)", source, re.S)
    }
    nodes = [node for schema in (SCHEMA, JOB_SCHEMA) for node in [schema, *schema["$defs"].values()]]
    described = {frozenset(node["properties"]) for node in nodes if "properties" in node}
    assert {keys for keys in allowed if "max_trans_vel" not in keys} == described  # that file is MoveIt's


def test_the_job_schema_accepts_the_pallet():
    jsonschema.validate(yaml.safe_load((ROOT / "models/jobs/pallet.yaml").read_text()), JOB_SCHEMA)


def test_a_newcomer_gets_from_xacro_and_a_mesh_in_millimetres_to_a_plan(tmp_path):
    shutil.copy(ROOT / "models/gripper.urdf", tmp_path)
    arm = (ROOT / "models/arm.urdf").read_text().replace('xyz="0 0 0.305"', 'xyz="0 0 $(arg upper)"')
    header = '<robot name="arm" xmlns:xacro="http://www.ros.org/wiki/xacro"><xacro:arg name="upper" default="0.305"/>'
    (tmp_path / "my: arm.xacro").write_text(arm.replace('<robot name="arm">', header))
    scene = tmp_path / "scene.yaml"
    files = [
        "--urdf",
        tmp_path / "my: arm.xacro",
        "--gripper",
        tmp_path / "gripper.urdf",
        "--mesh",
        ROOT / "models/bench.ply",
    ]
    report = bimanual("init", *files, "--mass", "0.8", "-o", scene)
    assert any("millimetres" in guess for guess in report.pop("guessed"))
    assert report == {"scene": str(scene), "classes": 6, "scale": 0.001, "planned": True, "warnings": []}
    assert "exists already" in bimanual("init", *files, "--mass", "0.8", "-o", scene)["error"]
    assert len(scene.read_text().splitlines()) <= 26
    jsonschema.validate(yaml.safe_load(scene.read_text()), SCHEMA)

    ends = ["--from", "side_0", "--to", "side_2"]
    assert bimanual("plan", scene, *ends, "-o", tmp_path / "plan")["verdict"] == "solved"
    assert bimanual("check", scene, tmp_path / "plan", *ends)["valid"]
    scene.write_text(scene.read_text().replace("    flange:", "    xacro_args: {upper: 0.31}\n    flange:"))
    assert bimanual("check", scene, tmp_path / "plan", *ends)["valid"] is False  # the arm is now longer
