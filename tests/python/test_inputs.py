"""Files as they come, and what is refused of them."""

import numpy as np
import pytest

import ompl_bimanual as bm

CLOUD = "FIELDS x y z\nSIZE 4 4 4\nTYPE F F F\nVIEWPOINT 0 0 500 1 0 0 0\nPOINTS 1\nDATA ascii\n100 0 0\n"


def test_a_cloud_is_refused_until_its_viewpoint_is_chosen(tmp_path):
    (tmp_path / "scan.pcd").write_text(CLOUD)
    with pytest.raises(bm.InputError, match="VIEWPOINT"):
        bm.load_points(tmp_path / "scan.pcd")
    assert np.allclose(bm.load_points(tmp_path / "scan.pcd", scale=0.001, apply_viewpoint=True), [[0.1, 0, 0.5]])


def test_an_unlikely_obstacle_is_refused_unless_it_is_vouched_for(cell):
    bench = bm.Shape.mesh(bm.models_folder() / "bench.ply", bm.pose([500, 0, 0]))
    for shape, key in ((bench, "true_to_scale"), (bm.Shape.points(np.zeros((0, 3)), 0.02), "may_be_empty")):
        with pytest.raises(bm.InputError, match=f"'odd'.*{key}"):
            cell.with_obstacles([bm.Obstacle("odd", shape)])
        cell.with_obstacles([bm.Obstacle("odd", shape, **{key: True})])


def test_no_plan_is_exported_on_a_guess(scene, plan, tmp_path):
    assert "accelerations" in scene.assumed_limits[0]
    scene.guessed = ["base: measure it"]
    with pytest.raises(bm.InputError, match="measure it"):
        bm.Cell(scene).export_csv(plan, tmp_path / "plan.csv")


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
