"""The efforts that the viewer plots, against Pinocchio's inverse dynamics of the same URDFs."""

import json
import re
import shutil
from pathlib import Path

import numpy as np
import pinocchio
import pytest
import yaml

MODELS = Path(__file__).resolve().parents[2] / "models"
MASS = 2.4


def arm_model(folder):
    arm, hand = (pinocchio.buildModelFromUrdf(str(folder / name)) for name in ("arm.urdf", "gripper.urdf"))
    fingers = {"finger_joint": 0.043, "right_finger_joint": -0.043}
    opened = np.array([fingers[name] for name in hand.names[1:]])
    rigid = pinocchio.buildReducedModel(hand, [1, 2], opened)
    arm.appendBodyToJoint(6, rigid.inertias[0], pinocchio.SE3.Identity())
    return arm


@pytest.fixture(scope="module")
def weak_cell(program, tmp_path_factory):
    """Its shoulders cannot give the accelerations that it allows. Its inertias lie askew."""
    folder = tmp_path_factory.mktemp("weak")
    shutil.copy(MODELS / "gripper.urdf", folder)
    urdf = (
        (MODELS / "arm.urdf")
        .read_text()
        .replace('<inertial><origin xyz="0 0', '<inertial><origin rpy="0.3 0.2 1" xyz="0.01 -0.02')
    )
    (folder / "arm.urdf").write_text(urdf)
    scene = yaml.safe_load((MODELS / "stool.yaml").read_text())
    for arm in scene["arms"]:
        arm["limits"] = {f"joint_{j}": {"acceleration": 40} for j in range(1, 7)}
        arm["limits"]["joint_2"]["effort"] = 75
        arm["limits"]["joint_1"]["effort"] = 12
    (folder / "scene.yaml").write_text(yaml.safe_dump(scene))
    program("plan", folder / "scene.yaml", "--from", "upright", "--to", "on_back", "-o", folder / "plan.json")
    program("check", folder / "scene.yaml", folder / "plan.json")
    program("view", folder / "scene.yaml", folder / "plan.json", "-o", folder / "page.html")
    page = re.search(r'id="data">(.*?)</script>', (folder / "page.html").read_text())
    return arm_model(folder), json.loads((folder / "plan.json").read_text()), json.loads(page[1])["efforts"]


def samples(weak_cell, kind):
    """Each plotted waypoint, with Pinocchio's efforts for the empty arms, and ours."""
    model, plan, efforts = weak_cell
    data = model.createData()
    ours = dict(zip(efforts["times"], np.array([joint["values"] for joint in efforts["joints"]]).T, strict=True))
    for segment in plan["segments"]:
        for point in segment["waypoints"][1:-1]:
            if segment["kind"] == kind and point["t"] in ours:
                rates = zip(*(np.array(point[key]) for key in ("arms", "velocities", "accelerations")), strict=True)
                theirs = np.array([pinocchio.rnea(model, data, *arm).copy() for arm in rates])
                yield point, theirs, ours[point["t"]].reshape(2, 6)


def test_transits_have_pinocchios_efforts_and_reach_the_limit(weak_cell):
    _, theirs, ours = zip(*samples(weak_cell, "transit"), strict=True)
    np.testing.assert_allclose(ours, theirs, atol=0.01)
    assert 0.85 * 12 < np.abs(np.array(theirs)[:, :, 0]).max() <= 12


def test_what_the_arms_add_in_a_transfer_accelerates_the_object(weak_cell):
    model = weak_cell[0]
    data, checked = model.createData(), 0
    for point, theirs, ours in samples(weak_cell, "transfer"):
        assert np.abs(ours[:, 1]).max() <= 75
        q, v, a = (np.array(point[key]) for key in ("arms", "velocities", "accelerations"))
        axes = pinocchio.LOCAL_WORLD_ALIGNED
        jacobians = [pinocchio.computeFrameJacobian(model, data, own, model.getFrameId("flange"), axes) for own in q]
        pose = pinocchio.XYZQUATToSE3(point["object"]["xyz"] + point["object"]["quat_xyzw"])
        corners = [[x, y, z] for x in (-0.17, 0.17) for y in (-0.17, 0.17) for z in (0, 0.45)]
        if min(pose.act(np.array(corner))[2] for corner in corners) < 0.005:
            continue
        force = sum(np.linalg.solve(j.T, extra)[:3] for j, extra in zip(jacobians, ours - theirs, strict=True))
        pinocchio.forwardKinematics(model, data, q[0], v[0], a[0])
        lever = pose.act(np.array([0, 0, 0.3165])) - [0, 0.536, 0] - data.oMi[6].translation
        spin = pinocchio.getVelocity(model, data, 6, axes).angular
        push = pinocchio.getClassicalAcceleration(model, data, 6, axes)
        wanted = push.linear + np.cross(push.angular, lever) + np.cross(spin, np.cross(spin, lever)) + [0, 0, 9.81]
        np.testing.assert_allclose(force, MASS * wanted, atol=1)
        checked += 1
    assert checked > 10
