"""Files as they come, and the warnings about them."""

import warnings

import numpy as np
import pytest

import ompl_bimanual as bm

CLOUD = "FIELDS x y z\nSIZE 4 4 4\nTYPE F F F\nVIEWPOINT 0 0 500 1 0 0 0\nPOINTS 1\nDATA ascii\n100 0 0\n"


def test_a_cloud_warns_of_its_viewpoint_until_that_is_chosen(tmp_path):
    (tmp_path / "scan.pcd").write_text(CLOUD)
    (tmp_path / "today.yaml").write_text("obstacles: [{name: scan, points: scan.pcd, voxel: 0.02}]")
    with pytest.warns(bm.InputWarning, match="VIEWPOINT") as caught:
        bm.load_obstacles(tmp_path / "today.yaml")
    assert [warning.filename for warning in caught] == [__file__]
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        with pytest.raises(bm.InputWarning):
            bm.load_points(tmp_path / "scan.pcd")
        assert np.allclose(bm.load_points(tmp_path / "scan.pcd", scale=0.001, apply_viewpoint=True), [[0.1, 0, 0.5]])


def test_an_obstacle_in_millimetres_gets_a_warning(scene, cell):
    scene.obstacles += (bm.Obstacle("bench", bm.Shape.mesh(bm.models_folder() / "bench.ply", bm.pose([500, 0, 0]))),)
    with pytest.warns(bm.InputWarning, match="'bench'.*scale"):
        bm.Cell(scene)
    with pytest.warns(bm.InputWarning, match="'bench'.*scale"):
        cell.with_obstacles(scene.obstacles)


def test_a_scan_of_the_table_needs_remove_known(cell, plan):
    table = np.mgrid[-0.4:0.4:0.01, -0.3:0.3:0.01, 0.002:0.003].reshape(3, -1).T
    with pytest.raises(bm.InfeasibleError, match="remove_known"):
        cell.with_obstacles([bm.Obstacle("scan", bm.Shape.points(table, 0.02))]).plan("upright", "tilted_1")
    cell.with_obstacles([bm.Obstacle("scan", bm.Shape.points(table, 0.02, remove_known=0.03))]).check_plan(plan)


def test_a_plan_is_not_saved_over_a_mesh(tmp_path, plan):
    mesh = tmp_path / "bench.ply"
    mesh.write_bytes((bm.models_folder() / "bench.ply").read_bytes())
    with pytest.raises(bm.InputError, match="would be lost"):
        plan.save(mesh)


def test_an_interrupted_certificate_is_not_lost(cell):
    def interrupt(line):
        raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt) as caught:
        cell.certify(progress=interrupt)
    assert cell.certify(resume=caught.value.certificate).complete
