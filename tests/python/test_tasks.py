import numpy as np
import pytest

import ompl_bimanual as bm


@pytest.fixture(scope="module")
def tote():
    return bm.load_scene(bm.models_folder() / "tote.yaml")


def test_the_rules_and_goals_of_a_scene_can_be_read(tote):
    assert tote.object.max_tilt == pytest.approx(np.radians(3))
    assert tote.object.symmetry[0].order == 2
    assert tote.settings.lift == 0.03
    assert tote.nests[0].touches == ["front", "back", "left", "right"]
    assert list(tote.regions["bay"].x) == [-0.5, -0.35]


def test_a_plan_goes_from_a_nest_by_a_stop_to_a_region(tote):
    cell = bm.Cell(tote)
    plan = cell.plan("pocket", "bay", via=["on_table"])
    cell.check_plan(plan, "pocket", "bay", via=["on_table"])
    assert cell.least_carry(plan)[0] > 1
    assert 0 < cell.duration_bound(plan) < plan.duration
    assert abs(cell.retime(plan).duration / plan.duration - 1) < 0.05
    with pytest.raises(bm.CheckError, match="not where"):
        cell.check_plan(plan, "pocket", bm.Region(tote.placements["on_table"], [0, 0.1], [0, 0.1]))


def test_a_query_brings_its_own_nest(tote):
    stand = bm.Obstacle("stand", bm.Shape.box([0.2, 0.3, 0.1], bm.pose([-0.3, 0, 0.05])))
    nest = bm.Nest("on_stand", bm.pose([-0.3, 0, 0.1]), 0.02, touches=["stand"])
    cell = bm.Cell(tote).with_additions(bm.Additions(obstacles=[stand], nests=[nest]))
    cell.check_plan(cell.plan("pocket", "on_stand"), "pocket", "on_stand")


def test_a_shared_lift_takes_a_tote_to_a_high_shelf_if_it_may_move():
    scene = bm.load_scene(bm.models_folder() / "lift.yaml")
    cell = bm.Cell(scene)
    cell.check_plan(cell.plan("low", "high"), "low", "high")
    scene.settings.move_shared_joints = False
    with pytest.warns(bm.InputWarning, match="move_shared_joints"):
        held = bm.Cell(scene)
    with pytest.raises(bm.UndecidedError, match="move_shared_joints"):
        held.plan("low", "high")
