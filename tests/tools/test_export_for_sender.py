"""What an export tells the sender, against MuJoCo's kinematics and the plan's own report."""

import json
from dataclasses import replace
from pathlib import Path

import mujoco
import numpy as np
import pytest
from bimanual_send.path import PlannedPath, poses_of
from bimanual_send.steps import Move, read_steps
from mujoco_cell import build_model, read_scene

MODELS = Path(__file__).resolve().parents[2] / "models"


@pytest.fixture
def moves_of(exported, tmp_path):
    def read(*arguments):
        (tmp_path / "steps").write_text(json.dumps(exported(*arguments)))
        return [step for step in read_steps(tmp_path / "steps") if isinstance(step, Move)]

    return read


def test_the_chains_put_the_tools_where_mujoco_does(moves_of, demo_plan):
    move, scene = moves_of("chair", demo_plan, "--per-arm")[0], read_scene(MODELS / "chair.yaml")
    model = build_model(scene, MODELS, json.loads(demo_plan.read_text())["joint_names"], 1)
    data = mujoco.MjData(model)
    for positions in np.random.default_rng(1).uniform(-2, 2, (20, 1, 12)):
        for (arm, name), value in zip(move.joints, positions[0], strict=True):
            data.joint(f"{arm}/{name.removeprefix(arm + '_')}").qpos = value
        mujoco.mj_kinematics(model, data)
        for arm, chain in zip(scene["arms"], move.chains, strict=True):
            flange = data.body(f"{arm['name']}/flange")
            tool = flange.xpos + flange.xmat.reshape(3, 3) @ arm["gripper"]["tcp"]["xyz"]
            np.testing.assert_allclose(poses_of(chain, positions)[0, -1, :3, 3], tool, atol=1e-6)


def test_the_leeway_is_the_plans_gap_and_in_a_carry_at_most_the_grasps_play(program, moves_of, demo_plan):
    moves = moves_of("chair", demo_plan, "--per-arm")
    gap, play = program("check", MODELS / "chair.yaml", demo_plan)["least_gap_mm"] / 1000, 0.04 * 0.086
    carries = np.concatenate([move.leeway for move in moves if move.hands[0].holds])
    others = np.concatenate([move.leeway for move in moves if not move.hands[0].holds])
    assert carries.max() == pytest.approx(play)
    assert min(carries.min(), others.min()) == pytest.approx(min(gap, play), abs=3e-4)
    assert others.min() == pytest.approx(gap, abs=3e-4) or carries.min() < play
    assert others.max() == 0.05


def test_no_joint_within_its_tolerance_takes_its_arm_past_the_leeway(moves_of, demo_plan):
    for move in moves_of("chair", demo_plan, "--per-arm"):
        # With no hands, the markers are points of the arms alone.
        path = PlannedPath(replace(move, hands=[]))
        shares = [
            path.distance(path.markers(positions + error) - path.markers(positions)) / move.leeway.min()
            for positions in move.motion.positions[::40]
            for error in np.diag(move.path_tolerance)
        ]
        assert 0.3 < max(shares) <= 1
