"""The calls on arrays, the adapters for the `ompl` wheel, `bench` and `init`."""

import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest
from ompl import base, geometric

import ompl_bimanual as bm
from ompl_bimanual import adapters

EXAMPLE = Path(__file__).resolve().parents[2] / "docs/examples/with_ompl_wheel.py"


@pytest.fixture(scope="module")
def space(cell):
    return bm.StateSpace(cell)


@pytest.fixture(scope="module")
def chain(space):
    return bm.ClosedChain(space, space.grasp("upright"))


def test_the_example_plans_with_the_wheels_planner_and_with_ours():
    assert len(EXAMPLE.read_text().splitlines()) <= 30
    done = subprocess.run([sys.executable, EXAMPLE], capture_output=True, text=True)
    assert (done.returncode, done.stderr) == (0, "")
    assert "RRT-Connect: <Plan: 1 transfer" in done.stdout
    assert "Ours: <Plan" in done.stdout


def test_the_adapters_are_typed(tmp_path):
    source = tmp_path / "adapters.py"
    source.write_text(Path(adapters.__file__).read_text())
    # The wheel does not say that it has types.
    options = ["--strict", "--allow-subclassing-any", "--ignore-missing-imports"]
    done = subprocess.run(
        [sys.executable, "-m", "mypy", *options, source], capture_output=True, text=True, cwd=tmp_path
    )
    assert "no issues" in done.stdout


def test_validity_agrees_with_a_plan_and_with_the_table(space, plan):
    transit = plan.segments[0]
    states = [space.state(transit.object[i], [q[i] for q in transit.arms], transit.grippers[i]) for i in (0, 1, -1)]
    pose, arms, grippers = space.parts(states[0])
    np.testing.assert_allclose(pose, transit.object[0], atol=1e-12)
    in_table = space.state(pose, [[0, 2, 1, 0, 0, 0], arms[1]], grippers)
    in_air = space.state(bm.pose([0, 0, 0.1]) @ pose, arms, grippers)
    assert space.are_valid([*states, in_table, in_air]).tolist() == [True, True, True, False, False]
    assert space.is_valid_motion(states[0], states[1])
    assert not space.is_valid_motion(states[0], space.home(bm.pose([0.05, 0, 0]) @ pose))
    with pytest.raises(bm.InputError, match="not valid"):
        space.make_plan([states[0], in_table])


@pytest.mark.parametrize("state", [np.zeros(3), np.zeros((2, 21)), np.full(21, np.nan), np.zeros(21)])
def test_an_array_that_is_no_state_is_refused(space, state):
    with pytest.raises(bm.InputError):
        space.is_valid(state)


def test_inverse_kinematics_undoes_forward_kinematics(space):
    low, high = (np.array(bound[13:19]) for bound in space.bounds)
    for joints in np.random.default_rng(1).uniform(low, high, (50, 6)):
        tool = space.tool_pose(1, joints)
        solutions = space.inverse_kinematics(1, tool, near=joints)
        assert min(np.abs(each - joints).max() for each in solutions) < 1e-6
        for each in solutions:
            np.testing.assert_allclose(space.tool_pose(1, each), tool, atol=1e-6)
            assert np.all((low <= each) & (each <= high))
    assert space.inverse_kinematics(0, bm.pose([5, 0, 0])) == []


def test_the_constraint_has_its_derivative_and_its_projection(chain):
    held = chain.joints_at(bm.pose([0, 0, 0.05]))
    off = held + np.random.default_rng(1).uniform(-0.02, 0.02, 12)
    differences = [(chain.function(off + step) - chain.function(off - step)) / 2e-6 for step in 1e-6 * np.eye(12)]
    np.testing.assert_allclose(chain.jacobian(off), np.transpose(differences), atol=1e-6)
    assert np.linalg.norm(chain.function(chain.project(off))) < 1e-4 < np.linalg.norm(chain.function(off))
    assert chain.is_valid(held)
    assert not chain.is_valid(off)
    assert chain.motion([held, chain.joints_at(bm.pose([0, 0, -0.02]))]) is None


def test_the_mode_sampler_repeats_itself_and_draws_valid_holds(space):
    def draws(sampler):
        return [pose for pose in (sampler.placement() for _ in range(30)) if pose is not None]

    sampler = bm.ModeSampler(space, seed=3)
    poses = draws(sampler)
    np.testing.assert_array_equal(poses, draws(bm.ModeSampler(space, seed=3)))
    held = [state for state in (sampler.holds([pose]) for pose in poses) if state is not None]
    assert held
    assert space.are_valid(held).all()
    assert sampler.grasp(0)[0].shape == (4, 4)


def test_our_planner_reports_through_the_wheels_statuses(space, certificate):
    information = adapters.space_information(space)

    def status_to(goal, stop=60.0):
        setup = geometric.SimpleSetup(information)
        setup.setStartAndGoalStates(*(adapters.state_of(information, end) for end in (space.home("upright"), goal)))
        setup.setPlanner(adapters.Planner(information, space, certificate, effort=0))
        return setup.solve(stop).getStatus()

    assert status_to(space.home("tilted_1")) == base.PlannerStatus.EXACT_SOLUTION
    assert status_to(space.home(bm.pose([0, 0, 0.3]))) == base.PlannerStatus.INVALID_GOAL
    assert status_to(space.home("tilted_1"), base.plannerAlwaysTerminatingCondition()) == base.PlannerStatus.TIMEOUT
    ours = information.getStateValidityChecker()
    information.setStateValidityChecker(lambda state: ours.isValid(state) and state[19] > 0.04)  # never grip
    assert status_to(space.home("tilted_1")) == base.PlannerStatus.ABORT


def test_bench_runs_the_queries_that_it_saved(cell, certificate, tmp_path):
    planners = ["ccplanner", ("ccplanner", {"range": "0.3"})]
    first, second = tmp_path / "1.json", tmp_path / "2.json"
    logs = bm.bench(cell, tmp_path / "a.log", planners=planners, runs=1, certificate=certificate, save_queries=first)
    assert logs == {"closed-chain": tmp_path / "a.log"}
    assert "geometric_CCPlanner_range_0.3\n" in logs["closed-chain"].read_text()
    bm.bench(cell, tmp_path / "b.log", planners=["rrtconnect"], queries=first, save_queries=second, time_limit=0.1)
    assert first.read_text() == second.read_text()
    with pytest.raises(bm.InputError, match="no suite 'all'"):
        bm.bench(cell, tmp_path / "c.log", suite="all")


def test_init_writes_a_scene_that_plans(tmp_path):
    models, file = bm.models_folder(), tmp_path / "cell.yaml"
    options = {"urdf": models / "arm.urdf", "gripper": models / "gripper.urdf", "mesh": models / "bench.ply"}
    guessed = bm.init(file, **options, mass=0.8, force=100, friction=0.5)
    scene = bm.load_scene(file)
    assert guessed
    assert bm.Cell(scene).plan(*list(scene.placements)[:2], effort=0).transfers > 0
    with pytest.raises(bm.InputError, match="exists already"):
        bm.init(file, **options, mass=0.8)
