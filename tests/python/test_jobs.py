from itertools import pairwise

import numpy as np

import ompl_bimanual as bm


def test_a_job_is_planned_saved_and_checked(tmp_path):
    scene = bm.load_scene(bm.models_folder() / "pallet.yaml")
    cell = bm.Cell(scene)
    job = bm.load_job(scene, bm.models_folder() / "jobs/pallet.yaml")
    cell.plan_job(job, effort=0).save(tmp_path)
    planned = bm.load_job_plan(tmp_path)
    cell.check_job(planned)
    assert len(planned.plans) == len(job.moves)
    for before, after in pairwise(planned.plans):
        np.testing.assert_array_equal(before.segments[-1].arms[0][-1], after.segments[0].arms[0][0])
    last = len(planned.plans) - 1
    assert cell.at_move(planned, last).least_gap(planned.plans[last])[0] >= 0.003 - 2e-4
