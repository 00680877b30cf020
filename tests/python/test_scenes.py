"""Building and changing scenes."""

import gc

import numpy as np
import pytest
import yaml

import ompl_bimanual as bm

MODELS = bm.models_folder()
NEARBY = bm.pose([0.05, 0, 0])


def build_chair_scene(limits=()):
    keys = yaml.safe_load((MODELS / "chair.yaml").read_text())
    gripper = keys["arms"][0]["gripper"]
    gripper = bm.Gripper(**gripper | {"urdf": MODELS / gripper["urdf"], "tcp": bm.pose(**gripper["tcp"])})
    arms = [
        bm.Arm(
            **arm | {"urdf": MODELS / arm["urdf"], "base": bm.pose(**arm["base"]), "gripper": gripper}, limits=limits
        )
        for arm in keys["arms"]
    ]
    boxes = [bm.Shape.box(box["size"], bm.pose(box["xyz"])) for box in keys["object"]["boxes"]]
    chair = bm.Object(keys["object"]["mass"], boxes=boxes)
    chair.com = keys["object"]["com"]
    supports = [bm.Support(item["name"], item["size"], bm.pose(item["xyz"])) for item in keys["supports"]]
    obstacles = [
        bm.Obstacle(item["name"], bm.Shape.box(item["size"], bm.pose(item["xyz"]))) for item in keys["obstacles"]
    ]
    return bm.Scene(arms, supports, chair, obstacles=obstacles)


def test_a_scene_in_code_is_the_same_cell_as_its_file(certificate, plan, scene):
    built = build_chair_scene()
    built.placements = scene.placements
    built.settings.tolerance = 0.003
    assert bm.Cell(built).plan("upright", "tilted_1", certificate).joint_travel == plan.joint_travel


def test_limits_and_the_speed_scale_reach_the_plan():
    scene = build_chair_scene([bm.JointLimit("joint_1", velocity=0.3, acceleration=0.4)])
    plan = bm.Cell(scene).plan(bm.pose(), NEARBY)
    for key, limit in {"velocities": 0.3, "accelerations": 0.4}.items():
        most = max(np.abs(arm[:, 0]).max() for segment in plan.segments for arm in getattr(segment, key))
        assert 0.9 * limit < most <= limit
    scene.settings.speed_scale = 0.5
    assert bm.Cell(scene).plan(bm.pose(), NEARBY).duration == pytest.approx(2 * plan.duration)


def test_an_added_obstacle_is_in_the_way(scene, plan):
    scene.obstacles += (bm.Obstacle("ball", bm.Shape.sphere(0.1, bm.pose([0, 0, 0.43]))),)
    with pytest.raises(bm.CheckError, match="ball"):
        bm.Cell(scene).check_plan(plan)


def test_a_mesh_has_placement_classes(scene):
    scene.object = bm.Object(0.8, mesh=bm.Shape.mesh(MODELS / "bench.ply", scale=0.001))
    classes = bm.Cell(scene).placement_classes
    assert len(classes) == 6
    for side in classes:
        np.testing.assert_allclose(side.at(0.1, 0.2, 0.3)[:3, :3] @ side.down, [0, 0, -1], atol=1e-9)


@pytest.mark.parametrize(
    ("part", "field", "value", "reason"),
    [
        ("object", "mass", -1, "object.mass"),
        ("object", "com", [np.nan, 0, 0], "object.com"),
        ("object", "inertia", -np.eye(3), "object.inertia"),
        ("object", "boxes", [], "object"),
        ("object", "boxes", [bm.Shape.cylinder(0.1, 0.2)], "object.boxes"),
        ("object", "boxes", [bm.Shape.box([1, -1, 1])], "object.boxes"),
        ("object", "grasps", [np.diag([0, 0, 0, 1])], "object.grasps"),
        ("object", "no_rest", [[0, 0, 0]], "object.no_rest"),
        ("settings", "speed_scale", 2, "settings.speed_scale"),
        ("settings", "grid_angles", 0, "settings.grid_angles"),
    ],
)
def test_a_senseless_scene_is_refused(scene, part, field, value, reason):
    setattr(getattr(scene, part), field, value)
    with pytest.raises(bm.InputError, match=reason):
        bm.Cell(scene)


def test_changing_a_copy_fails_rather_than_doing_nothing(scene):
    with pytest.raises(ValueError, match="read-only"):
        scene.object.com[0] = 1
    with pytest.raises(TypeError):
        scene.placements["new"] = NEARBY
    with pytest.raises(AttributeError):
        scene.obstacles.append(scene.obstacles[0])
    with pytest.raises(AttributeError):
        scene.supports[0].friction = 1


def test_values_outlive_what_they_came_from():
    scene = bm.load_scene(MODELS / "chair.yaml")
    chair, leg, size = scene.object, scene.object.boxes[0], scene.supports[0].size
    scene.object.boxes = scene.supports = []
    del scene
    gc.collect()
    assert (chair.mass, list(leg.size), list(size)) == (3.6, [0.035, 0.035, 0.82], [2, 2, 0.05])
