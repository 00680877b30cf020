"""Certifying, planning, checking and exporting."""

import json

import numpy as np
import pytest

import ompl_bimanual as bm

HOME = np.array([0, -0.5, 1, 0, 0.6, 0])
NEARBY = bm.pose([0.05, 0, 0])


def test_the_demo_is_planned_and_valid(cell, plan, scene):
    cell.check_plan(plan, "upright", "tilted_1")
    assert plan.transfers == sum(segment.kind == "transfer" for segment in plan.segments) > 0
    assert plan.duration == plan.segments[-1].times[-1]
    np.testing.assert_allclose(plan.segments[-1].object[-1], scene.placements["tilted_1"], atol=0.002)
    with pytest.raises(bm.CheckError, match=r"at the end: .* not where it was asked"):
        cell.check_plan(plan, goal="on_back")


def test_a_warm_solver_gives_the_same_plan(cell, certificate, plan):
    solver = bm.QuerySolver(cell, certificate)
    with pytest.raises(bm.InfeasibleError):
        solver.plan("upright", bm.pose([0, 0, 1]))
    cell.check_plan(solver.plan("upright", "on_back", effort=0), "upright", "on_back")
    for ours, theirs in zip(solver.plan("upright", "tilted_1").segments, plan.segments, strict=True):
        np.testing.assert_array_equal(ours.arms, theirs.arms)


def test_the_arrays_say_what_the_file_does(plan, tmp_path):
    plan.save(tmp_path / "plan.json")
    written = json.loads((tmp_path / "plan.json").read_text())
    assert written["joint_names"] == plan.joint_names
    for source in (plan, bm.load_plan(tmp_path / "plan.json")):
        for segment, keys in zip(source.segments, written["segments"], strict=True):
            columns = {key: [waypoint[key] for waypoint in keys["waypoints"]] for key in keys["waypoints"][0]}
            assert segment.kind == keys["kind"]
            np.testing.assert_array_equal(segment.times, columns["t"])
            np.testing.assert_array_equal(segment.grippers, columns["grippers"])
            np.testing.assert_array_equal(segment.object[:, :3, 3], [pose["xyz"] for pose in columns["object"]])
            for key in ("arms", "velocities", "accelerations"):
                np.testing.assert_array_equal(np.stack(getattr(segment, key), axis=1), columns[key])


def test_a_certificate_is_saved_checked_and_tied_to_its_cell(tmp_path):
    scene = bm.load_scene(bm.models_folder() / "side_frame.yaml")
    scene.settings.grid_step, scene.settings.grid_angles = 0.25, 8
    cell = bm.Cell(scene)
    certificate = cell.certify()
    certificate.save(tmp_path / "certificate")
    loaded = cell.load_certificate(tmp_path / "certificate")
    assert (loaded.complete, loaded.transfers) == (True, certificate.transfers)
    cell.check_certificate(loaded)
    assert cell.certify(resume=loaded).transfers == loaded.transfers
    with pytest.raises(bm.UndecidedError):
        cell.check_certificate(loaded, time_limit=1e-9)

    scene.object.mass /= 2
    lighter = bm.Cell(scene)
    with pytest.raises(bm.InputError, match="changed"):
        lighter.load_certificate(tmp_path / "certificate")
    with pytest.raises(bm.InputError, match="changed"):
        lighter.plan(*list(scene.placements)[:2], certificate)
    with pytest.raises(bm.CheckError, match="changed"):
        lighter.check_certificate(certificate)


def test_a_query_takes_poses_a_class_and_joint_values(cell, certificate):
    downs = [placement_class.down for placement_class in cell.placement_classes]
    on_back = int(np.argmin(np.array(downs)[:, 0]))
    arms = (HOME + 0.05, list(HOME - 0.05))
    plan = cell.plan(NEARBY.tolist(), on_back, certificate, start_arms=arms, goal_arms=arms[::-1])
    cell.check_plan(plan, NEARBY)
    first, last = plan.segments[0], plan.segments[-1]
    np.testing.assert_allclose([values[0] for values in first.arms], arms)
    np.testing.assert_allclose([values[-1] for values in last.arms], arms[::-1])
    np.testing.assert_allclose(last.object[-1, :3, :3] @ downs[on_back], [0, 0, -1], atol=1e-3)


def test_the_seed_alone_decides_the_plan(cell, certificate):
    def travel(**options):
        return cell.plan("upright", "on_back", certificate, **options).joint_travel

    assert travel(seed=2, threads=1) == travel(seed=2, threads=2) != travel(seed=3)


def test_a_query_without_a_plan_raises_its_verdict(cell, scene):
    with pytest.raises(bm.UndecidedError, match="time"):
        cell.plan("upright", "tilted_1", time_limit=1e-9)
    assert not cell.certify(time_limit=1e-9).complete
    scene.object.mass = 50_000
    with pytest.raises(bm.InfeasibleError):
        bm.Cell(scene).plan("upright", "on_back")


@pytest.mark.parametrize(
    ("arguments", "error", "reason"),
    [
        ({"goal": "uprigth"}, bm.InputError, "upright"),
        ({"goal": 99}, bm.InputError, "99"),
        ({"goal": -1}, bm.InputError, "-1"),
        ({"goal": np.diag([2, 2, 2, 1])}, bm.InputError, "rotation"),
        ({"goal": bm.pose([np.nan, 0, 0])}, bm.InputError, "finite"),
        ({"goal": NEARBY.T}, TypeError, "last row 0 0 0 1"),
        ({"goal": np.eye(3)}, TypeError, "4x4"),
        ({"goal": None}, TypeError, "4x4"),
        ({"start_arms": (HOME, HOME[:5])}, bm.InputError, "5"),
        ({"goal_arms": (HOME, [])}, bm.InputError, "0"),
        ({"start_arms": (HOME, np.zeros(100))}, TypeError, "joints"),
        ({"threads": -1}, bm.InputError, "threads"),
        ({"time_limit": np.nan}, bm.InputError, "time limit"),
    ],
)
def test_a_bad_query_is_refused(cell, certificate, arguments, error, reason):
    with pytest.raises(error, match=reason):
        cell.plan(**{"start": "upright", "goal": "on_back", "certificate": certificate} | arguments)


def test_both_exports_are_written(cell, plan, tmp_path):
    cell.export_csv(plan, tmp_path / "plan.csv", rate=50)
    table = np.loadtxt(tmp_path / "plan.csv", delimiter=",", skiprows=1)
    assert len(table) == np.ceil(50 * plan.duration) + 1
    np.testing.assert_allclose(table[-1, 1:13], np.tile(HOME, 2))
    cell.export_ros2(plan, tmp_path / "plan.json")
    types = {step["type"] for step in json.loads((tmp_path / "plan.json").read_text())}
    assert types == {"trajectory_msgs/msg/JointTrajectory", "control_msgs/msg/GripperCommand"}


@pytest.mark.parametrize("export", [bm.Cell.export_csv, bm.Cell.export_ros2])
def test_a_plan_that_fails_the_check_is_not_exported(scene, plan, tmp_path, export):
    scene.object.mass = 500
    with pytest.raises(bm.CheckError, match="segment"):
        export(bm.Cell(scene), plan, tmp_path / "plan")
    assert not list(tmp_path.iterdir())


def test_bad_files_are_refused(plan, tmp_path):
    with pytest.raises(bm.InputError, match="absent"):
        plan.save(tmp_path / "absent/plan.json")
    (tmp_path / "noise").write_bytes(b'{"\x80\xfe')
    for load in (bm.load_plan, bm.load_scene, bm.Shape.mesh):
        with pytest.raises(bm.InputError, match="noise"):
            load(tmp_path / "noise")


def test_held_ends_among_scanned_obstacles(cell, certificate):
    scan = np.random.default_rng(1).uniform([0.7, -0.1, 0], [0.8, 0.1, 0.2], (1000, 3))
    cluttered = cell.with_obstacles([bm.Obstacle("scan", bm.Shape.points(scan, voxel=0.02))])
    there = cluttered.plan("upright", bm.pose([0, 0, 0.1]), certificate, held=True)
    back = cluttered.plan(there, "upright", certificate)
    assert (there.to_held, back.from_held, back.to_held) == (True, True, False)
    cluttered.check_plan(back, bm.pose([0, 0, 0.1]), "upright")
    assert cluttered.least_gap(back)[0] >= 0.003
    with pytest.raises(bm.InputError, match="does not end held"):
        cell.plan(back, "upright")
