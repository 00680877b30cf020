"""How soon, and how nearly together, the sender starts the arms."""

import json
from pathlib import Path

import numpy as np
import pytest
from paused_arm import QUERIES, SimulatedCell, send
from stand_in_cell import PERIOD, Cell
from stand_in_ros import EPOCH, seconds_of

MODELS = Path(__file__).resolve().parents[2] / "models"
RIGHT = "/right/follow_joint_trajectory"


@pytest.fixture
def chair(exported, demo_plan, tmp_path):
    return lambda at="start": Cell(exported("chair", demo_plan, "--per-arm"), tmp_path, at)


def time_of_first_goal(network):
    first = []
    network.every(0.001, lambda: first.append(network.time - 0.001) if network.sent and not first else None)
    return first


def delay_second_goal(network, seconds):
    """The right arm's, once the first has come quickly."""
    server = network.actions[RIGHT]
    accepts, delays = server.accepts, iter([seconds])
    server.accepts = lambda goal: network.delays.update({RIGHT: next(delays, 0)}) or accepts(goal)


@pytest.mark.parametrize("name", QUERIES)
def test_a_job_takes_little_longer_than_its_plan(program, exported, tmp_path, name):
    plan = tmp_path / "plan.json"
    program("plan", MODELS / f"{name}.yaml", "--from", QUERIES[name][0], "--to", QUERIES[name][1], "-o", plan)
    planned = json.loads(plan.read_text())["segments"][-1]["waypoints"][-1]["t"]
    cell = Cell(exported(name, plan, "--per-arm"), tmp_path)
    first = time_of_first_goal(cell.network)
    assert cell.send(*[f"--seal={arm}=/{arm}/object_detection_status" for arm in cell.hands if name == "carton"]) == 0
    job = cell.network.time - first[0]
    print(f"\n{name}: plan {planned:.2f} s, job {job:.2f} s, ratio {job / planned:.3f}, checks {first[0]:.2f} s")
    assert job <= 1.1 * planned
    assert first[0] < 0.35


def test_a_lead_that_is_given_is_kept(chair):
    cell = chair()
    first = time_of_first_goal(cell.network)
    assert cell.send("--lead=0.4", last=1) == 0
    assert len(cell.network.sent) == 2
    assert seconds_of(cell.moves_sent()[0].trajectory.header.stamp) - EPOCH == pytest.approx(first[0] + 0.4, abs=0.01)


def test_a_short_lead_allows_for_clocks_that_are_ahead(chair):
    cell, times = chair(), []
    for arm in cell.arms.values():
        arm.skew = 0.08
    left = cell.arms["left"]
    begin = left._begin
    left._begin = lambda *arguments: (begin(*arguments), times.append(left.time))[0]
    assert cell.send(last=1) == 0
    assert -0.06 < times[-1] < -0.02


def test_a_joint_that_is_off_the_start_gets_time_to_reach_it(chair):
    cell, trace = chair(), []
    left = cell.arms["left"]
    left._held[0] = left.servos.at[0] = left.servos.at[0] + 0.004
    cell.network.every(PERIOD, lambda: trace.append(left.servos.at[0]) if left.time <= 0 else None)
    assert cell.send(last=1) == 0
    assert 0.1 < np.abs(np.diff(trace, 2)).max() / PERIOD**2 < 1.5


def test_after_a_late_answer_the_goals_go_again_with_the_whole_lead(chair):
    cell = chair("carry")
    delay_second_goal(cell.network, 0.03)
    assert cell.send(last=cell.first) == 0
    assert len(cell.network.sent) == 6
    assert cell.is_at_end_of(cell.first)


def test_arms_that_have_started_before_their_answers_came_are_not_sent_back(chair):
    cell = chair()
    network, answer = cell.network, cell.network.answer

    def answer_late(future, value):
        is_late = len(network.sent) == 4 and hasattr(value, "accepted")
        network.after(0.25 * is_late, lambda: answer(future, value))

    network.answer = answer_late
    assert cell.send() == 1
    assert "answered only after the start; give --lead 0.5" in cell.said
    assert len(network.sent) == 4
    assert cell.stands_still()


def test_in_mujoco_a_goal_that_comes_after_its_start_does_not_shift_the_object(demo_plan, tmp_path):
    cell = SimulatedCell(MODELS / "chair.yaml", demo_plan, tmp_path)
    cell.run_until_carry()
    before, slips = cell.grasps()[0], []
    for delay in (0.06, 0.1, 0.15, 0.2, 0.25, 0.35, 0.45):
        cell.return_to_carry()
        network, _, words = cell.connect()
        delay_second_goal(network, delay)
        # With the third goals refused, the arms stay where the late one has left them.
        left = network.actions["/left/follow_joint_trajectory"]
        left.accepts = lambda goal, accepts=left.accepts, sent=network.sent: len(sent) <= 4 and accepts(goal)
        assert send(network, [*words, f"--from-step={cell.carry}"])[0] == 1
        assert len(network.sent) >= 4
        slips.append(np.linalg.norm(cell.grasps()[0] - before, axis=1).max())
    print(f"\nslip after a late goal: {1000 * max(slips):.2f} mm")
    # The play of one grasp.
    assert max(slips) < 0.00172


@pytest.mark.parametrize("delay", [0.003, 0.008, 0.03])
@pytest.mark.parametrize("slider", [0.5, 0.2])
def test_slowed_arms_start_together_though_one_goal_arrives_later(chair, slider, delay):
    cell = chair("carry")
    for arm in cell.arms.values():
        arm.speed_scaling = slider
    cell.network.delays[RIGHT] = delay
    assert cell.send(last=cell.first) == 0, cell.said
    assert cell.is_at_end_of(cell.first)


@pytest.mark.parametrize(
    ("changes", "reason"),
    [
        ({"speed_scaling": 0.4}, "runs at 40% speed, and /left/follow_joint_trajectory at 50%"),
        ({"speed_scaling": 0}, "the speed scaling of /right/follow_joint_trajectory is 0"),
        ({"is_recent": False}, "does not report when it will start"),
    ],
)
def test_slowed_arms_that_cannot_start_together_do_not_move(chair, changes, reason):
    cell = chair("carry")
    before = cell.positions()
    for arm in cell.arms.values():
        arm.speed_scaling = 0.5
    vars(cell.arms["right"]).update(changes)
    assert cell.send() == 1
    assert reason in cell.said
    assert cell.stands_still()
    np.testing.assert_allclose(cell.positions(), before, atol=1e-9)


def test_older_controllers_run_at_full_speed(chair):
    cell = chair()
    for arm in cell.arms.values():
        arm.is_recent = False
    assert cell.send() == 0
    assert cell.is_at_end_of(len(cell.steps))
