"""`init` on the built-in robot, dressed in the ways that makers ship theirs."""

import base64
import json
import os
import re
import shutil
import struct
import subprocess
import sys
from pathlib import Path

import pytest
import yaml

ROOT = Path(__file__).resolve().parents[2]
ARM, GRIPPER = ((ROOT / "models" / name).read_text() for name in ("arm.urdf", "gripper.urdf"))
BENCH = ["--mesh", ROOT / "models/bench.ply", "--mass", 0.8]
OURS = ["--gripper", ROOT / "models/gripper.urdf"]
LIMIT = '<axis xyz="0 0 1"/><limit lower="-1" upper="1" velocity="1" effort="50"/>'


def bimanual(*words):
    program = os.environ.get("BIMANUAL", ROOT / "build/bin/bimanual")
    path = {"PATH": f"{Path(sys.executable).parent}:{os.environ['PATH']}"}  # where xacro is
    done = subprocess.run([program, *map(str, words), "--json"], capture_output=True, text=True, env=os.environ | path)
    return json.loads(done.stdout) | {"notices": done.stderr, "exit": done.returncode}


def write(file, text):
    file.parent.mkdir(parents=True, exist_ok=True)
    file.write_text(text)
    return file


def init(folder, *words):
    report = bimanual("init", *words, "-o", folder / "cell.yaml")
    assert report.get("planned"), report
    return yaml.safe_load((folder / "cell.yaml").read_text()), report["notices"]


def link(name, parent, kind="fixed", inside="", geometry=""):
    joint = f'<joint name="{name}" type="{kind}"><parent link="{parent}"/><child link="{name}"/>{inside}</joint>'
    return f'<link name="{name}">{geometry}</link>{joint}'


def solid(shape, tag="collision", xyz="0 0 0"):
    return f'<{tag}><origin xyz="{xyz}"/><geometry>{shape}</geometry></{tag}>'


def body(urdf):
    return re.search(r"<robot[^>]*>(.*)</robot>", urdf, re.S)[1]


def test_a_suction_tool_gets_a_scene_that_plans(tmp_path):
    corners = "".join(f"v {x} {y} {z}\n" for x in (0, 0.36) for y in (0, 0.3) for z in (0, 0.24))
    faces = "f 1 2 4 3\nf 5 7 8 6\nf 1 5 6 2\nf 3 4 8 7\nf 1 3 7 5\nf 2 6 8 4\n"
    carton = ["--mesh", write(tmp_path / "carton.obj", corners + faces), "--mass", 2]
    tool = ["--gripper", ROOT / "models/suction.urdf", "--cups", "foam", "--force", 120]
    scene, _ = init(tmp_path, "--urdf", ROOT / "models/arm.urdf", *tool, *carton)
    assert scene["arms"][0]["gripper"]["cups"] == ["foam"]


def test_branches_hulls_and_a_tool_changer_do_not_hide_the_arm(tmp_path):
    extras = link("balancer", "shoulder", "revolute", LIMIT + '<mimic joint="joint_2"/>')
    extras += link("head", "base", "revolute", LIMIT)
    extras += link("shoulder_sc", "shoulder", geometry=solid('<sphere radius="0.3"/>'))
    extras += link("changer", "flange", geometry=solid('<box size="0.04 0.04 0.03"/>', "visual", "0 0 0.015"))
    urdf = write(tmp_path / "arm.urdf", ARM.replace("</robot>", extras + "</robot>"))
    scene, notices = init(tmp_path, "--urdf", urdf, *OURS, *BENCH)
    assert scene["arms"][0]["gripper"]["mount"]["xyz"] == pytest.approx([0, 0, 0.03], abs=2e-4)
    assert "`_sc` links" in notices
    assert "'changer' has no <collision>, so its <visual> is used" in notices


def test_fingers_need_no_mimic_and_may_sit_beside_a_motor(tmp_path):
    hand = re.sub("<mimic[^>]*>", "", GRIPPER).replace("</robot>", link("rotor", "palm", "continuous") + "</robot>")
    words = ["--gripper", write(tmp_path / "hand.urdf", hand), "--force", 90, "--friction", 0.6]
    scene, notices = init(tmp_path, "--urdf", ROOT / "models/arm.urdf", *words, *BENCH)
    assert "is taken to mirror" in notices
    assert scene["arms"][0]["gripper"] == {"urdf": "hand.urdf", "force": 90, "friction": 0.6}


def test_a_gripper_with_a_drive_train_is_driven_by_its_finger(tmp_path):
    train = GRIPPER.replace("</robot>", link("slider", "palm", "revolute", LIMIT) + "</robot>")
    words = ["--urdf", ROOT / "models/arm.urdf", "--gripper", write(tmp_path / "hand.urdf", train), *BENCH]
    init(tmp_path, *words)

    write(
        tmp_path / "hand.urdf",
        train.replace("</robot>", link("nut", "slider", "revolute", LIMIT + '<mimic joint="slider"/>') + "</robot>"),
    )
    (tmp_path / "cell.yaml").unlink()
    assert "--gripper-joint" in bimanual("init", *words, "-o", tmp_path / "cell.yaml")["error"]
    scene, _ = init(tmp_path, *words, "--gripper-joint", "finger_joint")
    assert scene["arms"][0]["gripper"]["joint"] == "finger_joint"


def test_two_arms_in_one_file_are_one_robot(tmp_path):
    urdf = '<robot name="pair"><link name="floor"/>'
    for side, y in (("a", -0.5), ("b", 0.5)):
        own = (
            body(ARM)
            + body(GRIPPER)
            + '<joint name="mount" type="fixed"><parent link="flange"/><child link="palm"/></joint>'
        )
        urdf += re.sub(r'( name| link| joint)="', rf'\1="{side}_', own)
        urdf += f'<joint name="{side}" type="fixed"><parent link="floor"/><child link="{side}_base"/>'
        urdf += f'<origin xyz="0 {y} 0"/></joint>'
    drivers = ["--gripper-joint=a_finger_joint", "--gripper-joint=b_finger_joint"]
    scene, _ = init(tmp_path, "--urdf", write(tmp_path / "pair.urdf", urdf + "</robot>"), *BENCH, *drivers)
    assert [(arm["flange"], "base" in arm) for arm in scene["arms"]] == [("b_palm", False), ("a_palm", False)]
    assert [arm["gripper"]["joint"] for arm in scene["arms"]] == ["b_finger_joint", "a_finger_joint"]


def test_a_clone_with_xacro_a_moveit_config_and_other_folder_names(tmp_path):
    clone = tmp_path / "acme-main"
    write(clone / "description/package.xml", "<package><name>acme_description</name></package>")
    (clone / "description/meshes").mkdir()
    shutil.copy(ROOT / "models/bench.ply", clone / "description/meshes")
    plate = solid('<mesh filename="package://renamed/old/meshes/bench.ply" scale="1e-4 1e-4 1e-4"/>')
    arm = ARM.replace('<link name="base">', '<link name="base">' + plate).replace('0 0 0.305"', '0 0 $(arg upper)"')
    write(clone / "description/urdf/arm.xacro", arm)
    top = '<robot name="acme" xmlns:xacro="http://www.ros.org/wiki/xacro">'
    top += '<xacro:include filename="$(find acme_description)/urdf/arm.xacro"/></robot>'
    ready = [0.1, -0.2, 1.2, 0, 0.6, 0]
    state = "".join(f'<joint name="joint_{j + 1}" value="{value}"/>' for j, value in enumerate(ready))
    config = clone / "acme_moveit_config/config"
    write(config / "acme.srdf", f'<robot name="acme"><group_state name="ready">{state}</group_state></robot>')
    write(config / "joint_limits.yaml", "joint_limits: {joint_1: {max_velocity: 1}}")

    words = ["--urdf", write(clone / "description/urdf/top.xacro", top), *OURS, *BENCH]
    assert "upper" in bimanual("init", *words, "-o", tmp_path / "cell.yaml")["error"]
    scene, _ = init(tmp_path, *words, "--xacro-arg", "upper:=0.305")
    assert list(scene["packages"][-1]) == ["renamed/old"]
    assert "renamed/old" in scene["guessed"][-1]
    first = scene["arms"][0]
    assert (first["home"], Path(first["srdf"]).name, "joint_limits" in first) == (ready, "acme.srdf", True)


def test_a_gltf_object_stands_as_it_was_drawn(tmp_path):
    corners = [(x, y, z) for x in (-0.2, 0.2) for y in (0, 0.03) for z in (-0.1, 0.1)]
    quads = [(0, 1, 3, 2), (4, 6, 7, 5), (0, 4, 5, 1), (2, 3, 7, 6), (0, 2, 6, 4), (1, 5, 7, 3)]
    data = b"".join(struct.pack("<3f", *corners[quad[k]]) for quad in quads for k in (0, 1, 2, 0, 2, 3))
    uri = "data:application/octet-stream;base64," + base64.b64encode(data).decode()
    board = {
        "asset": {"version": "2.0"},
        "scene": 0,
        "scenes": [{"nodes": [0]}],
        "nodes": [{"mesh": 0}],
        "meshes": [{"primitives": [{"attributes": {"POSITION": 0}}]}],
        "accessors": [{"bufferView": 0, "componentType": 5126, "count": 36, "type": "VEC3"}],
        "bufferViews": [{"buffer": 0, "byteLength": len(data)}],
        "buffers": [{"uri": uri, "byteLength": len(data)}],
    }
    words = ["--urdf", ROOT / "models/arm.urdf", *OURS, "--mesh", write(tmp_path / "board.gltf", json.dumps(board))]
    bimanual("init", *words, "--mass", 0.3, "-o", tmp_path / "cell.yaml")
    scene = tmp_path / "cell.yaml"
    scene.write_text(re.sub(r"placements:.*", "settings: {grid_step: 2}", scene.read_text(), flags=re.S))
    assert abs(bimanual("placements", scene)["classes"][0]["down"][2]) == pytest.approx(1)
    scene.write_text(scene.read_text().replace(", up: y", ""))
    assert abs(bimanual("placements", scene)["classes"][0]["down"][1]) == pytest.approx(1)


def test_a_gripper_that_cannot_close_far_enough_says_so(tmp_path):
    hand = write(tmp_path / "hand.urdf", GRIPPER.replace('lower="0" upper="0.043"', 'lower="0.035" upper="0.043"'))
    report = bimanual("init", "--urdf", ROOT / "models/arm.urdf", "--gripper", hand, *BENCH, "-o", tmp_path / "cell")
    assert (report["planned"], report["exit"], report["verdict"]) == (False, 4, "undecided")
    assert "takes parts from 70 to" in report["reason"]


def test_a_markdown_fence_is_named(tmp_path):
    scene = write(tmp_path / "cell.yaml", "```yaml\n" + (ROOT / "models/stool.yaml").read_text() + "```\n")
    assert "cell.yaml:1: this is a Markdown fence" in bimanual("placements", scene)["error"]


def test_a_no_break_space_is_named(tmp_path):
    scene = write(tmp_path / "cell.yaml", (ROOT / "models/stool.yaml").read_text().replace("mass: ", "mass:\u00a0"))
    assert re.search(r"cell.yaml:\d+: column 8 has a no-break space", bimanual("placements", scene)["error"])
