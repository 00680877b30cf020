"""The sender and the arms, against stand-ins for rclpy, joint_trajectory_controller and the UR driver."""

import json
import os
import re
import signal
import subprocess
import sys
from pathlib import Path
from types import SimpleNamespace

import bimanual_send
import mujoco
import numpy as np
import pytest
from bimanual_send.path import PlannedPath
from bimanual_send.sag import sags_per_kilogram
from bimanual_send.steps import read_steps
from paused_arm import SimulatedCell, send
from ros_messages import ros_message
from stand_in_arms import ControllerManager
from stand_in_cell import PERIOD, Cell
from stand_in_ros import REJECTED, UNKNOWN_GOAL, header, seconds_of

ROOT = Path(__file__).resolve().parents[2]
STOPPED = "all goals were cancelled, and the arms stand still"


@pytest.fixture
def chair(exported, demo_plan, tmp_path):
    return lambda at="start": Cell(exported("chair", demo_plan, "--per-arm"), tmp_path, at)


@pytest.fixture
def slow_chair(exported, demo_plan, at_half_speed, tmp_path):
    """At the start of a carry that is long enough for what builds up slowly."""
    return Cell(exported("chair", at_half_speed("chair", demo_plan), "--per-arm"), tmp_path, "carry")


def short_of_the_goal(*values):
    """A case that a carry at full speed does not meet; docs/sender.md has the figures."""
    return pytest.param(*values, marks=pytest.mark.xfail(reason="a carry at full speed leaves too little reserve"))


def setting(thing, name, value):
    return lambda: setattr(thing, name, value)


@pytest.mark.parametrize("options", [(), ("--per-arm", "--prefixes", "a/", "b/")], ids=["one_controller", "two"])
def test_a_whole_job_is_sent_as_well_formed_goals(exported, demo_plan, tmp_path, options):
    cell = Cell(exported("chair", demo_plan, *options), tmp_path)
    cell.network.check_fields = lambda kind, fields: ros_message(kind.replace("action", "msg") + "Goal", fields)
    assert cell.send() == 0
    assert cell.is_at_end_of(len(cell.steps))
    moves = [entry["message"] for entry in cell.entries if "points" in entry["message"]]
    for goal, move in zip(cell.moves_sent(), moves, strict=True):
        assert goal.trajectory.joint_names == move["joint_names"]
        assert [point.positions for point in goal.trajectory.points] == [point["positions"] for point in move["points"]]
    assert len({seconds_of(goal.trajectory.header.stamp) for goal in cell.moves_sent()}) == len(moves) / len(cell.arms)


@pytest.mark.parametrize("release", ["first", "second"])
def test_files_of_earlier_releases_are_sent_and_watched(exported, demo_plan, tmp_path, release):
    cell = Cell(exported("chair", demo_plan, *["--per-arm"] * (release == "second")), tmp_path)
    keys = {"type", "arm", "joint", "message"} | ({"with_next", "touches_at"} if release == "second" else set())
    for entry in cell.entries:
        if release == "first" and "touches_at" in entry:
            entry["message"]["position"] = entry["touches_at"]
    cell.file.write_text(json.dumps([{key: entry[key] for key in keys & entry.keys()} for entry in cell.entries]))
    cell.vouched = ["left"]
    assert cell.send() == 1
    assert re.search("right: the file is from an earlier release.*export the plan again\n.*--vouch right", cell.said)
    assert not cell.network.sent
    assert cell.send("--vouch=right") == 0
    assert cell.is_at_end_of(len(cell.steps))

    if release == "second":
        former, cell = cell.file.read_text(), Cell(cell.entries, tmp_path)
        cell.file.write_text(former)
        cell.when_moving(setting(cell.arms["left"], "speed_scaling", 0), 0.5)
        assert cell.send() == 1
        assert "rad out of step" in cell.said


@pytest.mark.parametrize("at", ["start", "carry"])
@pytest.mark.parametrize("trouble", ["pause", "slider", "protective_stop", "blocked"])
def test_when_one_arm_falls_behind_both_stop(chair, at, trouble):
    cell = chair(at)
    left, right = cell.arms.values()
    events = {
        "pause": setting(right, "speed_scaling", 0),
        "slider": setting(right, "speed_scaling", 0.8),
        "protective_stop": right.deactivate,
        "blocked": setting(right.servos, "is_blocked", True),
    }
    cell.when_moving(events[trouble], 0.7)
    assert cell.send() == 1
    assert STOPPED in cell.said
    assert len(cell.moves_sent()) == 2
    right.speed_scaling, right.servos.is_blocked = 1, False
    assert cell.stands_still()
    if at == "carry":
        assert "out of step" in cell.said or (trouble == "protective_stop" and "code -1" in cell.said)
        assert left.time - (right.time if trouble == "slider" else 0.7) < 0.04


def test_arms_that_brake_when_cancelled_are_watched_until_they_stand(slow_chair):
    cell = slow_chair
    for arm in cell.arms.values():
        arm.deceleration = 2
    at_cancel = []
    cell.when_moving(lambda: at_cancel.append(cell.positions()) or os.kill(os.getpid(), signal.SIGTERM), 0.7)
    assert cell.send() == 1
    assert STOPPED in cell.said
    assert np.abs(np.subtract(cell.positions(), at_cancel[0])).max() > 0.1
    assert cell.stands_still()


def test_a_stale_state_stops_both(chair):
    cell = chair("carry")
    cell.when_moving(setting(cell.arms["right"], "broadcasts", False))
    assert cell.send() == 1
    assert "right_joint_1 on /joint_states is stale" in cell.said
    assert "not reported, so perhaps moving: right_joint_1" in cell.said
    assert cell.arms["left"].time < 1.07
    assert cell.stands_still()


def test_states_that_come_too_seldom_are_refused_at_once(chair):
    cell = chair()
    for arm in cell.arms.values():
        cell.network.every(PERIOD, lambda arm=arm: setattr(arm, "broadcasts", cell.network.time % 0.1 < 0.01))
    assert cell.send() == 1
    assert "--stale" in cell.said
    assert not cell.network.sent


@pytest.mark.parametrize(
    ("skews", "reason"),
    [
        ((0, 0.8), r"of /right/\S+ is (79|80)\d\.\d ms ahead of that of /left"),
        ((0, -0.02), r"of /left/\S+ is (1[7-9]|2[0-2])\.\d ms ahead of that of /right"),
        ((3, 3), r"is (2\.99|3\.00)\d s ahead of this computer's"),
    ],
)
def test_a_clock_that_is_off_is_refused(chair, skews, reason):
    cell = chair()
    cell.arms["left"].skew, cell.arms["right"].skew = skews
    assert cell.send() == 1
    assert re.search(reason, cell.said)
    assert "synchronise" in cell.said
    assert not cell.network.sent


def test_a_controllers_clock_is_seen_behind_a_node_that_stamps_the_states_again(chair):
    cell = chair()
    cell.arms["right"].skew = 0.05
    for arm in cell.arms.values():
        arm.states_topic = "/raw"
    names = [joint for arm in cell.arms.values() for joint in arm.joints]

    def merge():
        state = SimpleNamespace(header=header(cell.network.now()), name=names, position=cell.positions())
        cell.network.publish("/joint_states", state)

    cell.network.every(1 / 30, merge)
    assert cell.send() == 1
    assert "the clock of /right/follow_joint_trajectory is" in cell.said
    assert not cell.network.sent


def test_clocks_are_measured_again_before_each_move(chair):
    cell = chair()
    right = cell.arms["right"]
    cell.network.every(PERIOD, lambda: setattr(right, "skew", 0.02 * bool(cell.grips_sent())))
    assert cell.send() == 1
    assert "step 3: the clock of right_joint_6" in cell.said
    assert len(cell.moves_sent()) == 2


def test_goals_carry_the_plans_tolerances(chair):
    cell = chair("carry")
    assert cell.send("--servo-lag=0", last=cell.first) == 0
    step = cell.steps[cell.first]
    for goal, entry in zip(cell.moves_sent(), step, strict=True):
        assert list(map(vars, goal.path_tolerance)) == entry["path_tolerance"]
        assert list(map(vars, goal.goal_tolerance)) == entry["goal_tolerance"]
        assert [row.name for row in goal.path_tolerance] == goal.trajectory.joint_names
        assert seconds_of(goal.goal_time_tolerance) > 0


@pytest.mark.parametrize(("options", "code"), [((), 0), (("--servo-lag=0",), 1)])
def test_a_controller_enforces_them_but_allows_for_a_servos_lag(chair, options, code):
    cell = chair("carry")
    for arm in cell.arms.values():
        arm.servos.delay = round(0.03 / PERIOD)
    assert cell.send(*options, last=cell.first) == code
    assert ("out of step" in cell.said or "code -4" in cell.said) == bool(code)


@pytest.mark.parametrize("name", ["SIGINT", "SIGTERM", "SIGHUP", "SIGQUIT", "SIGTSTP"])
def test_a_signal_cancels_all_even_if_it_comes_twice(chair, name):
    cell, number = chair("carry"), getattr(signal, name)
    former = signal.signal(number, lambda *_: pytest.fail("the sender did not take the signal"))
    try:
        cell.when_moving(
            lambda: [cell.network.after(delay, lambda: os.kill(os.getpid(), number)) for delay in (0, 0.01)]
        )
        assert cell.send() == 1
    finally:
        signal.signal(number, former)
    assert f"interrupted by {name}\n{STOPPED}" in cell.said
    assert cell.arms["left"].time < 1.02
    assert cell.stands_still()


def test_an_exception_cancels_all_even_if_it_comes_again(chair):
    cell = chair("carry")

    def broken():
        cell.network.publish("/joint_states", SimpleNamespace())

    cell.when_moving(lambda: cell.network.every(0.02, broken))
    with pytest.raises(AttributeError):
        cell.send()
    assert cell.arms["left"].time < 1.02
    assert cell.stands_still()


@pytest.mark.parametrize(
    ("code", "reason"),
    [
        (REJECTED, "rejected the cancellation (return_code 1)"),
        (UNKNOWN_GOAL, "does not know its goal (return_code 2)"),
        (None, "did not answer the cancellation"),
    ],
)
def test_it_says_what_still_moves(chair, code, reason):
    cell = chair("carry")
    left, right = cell.arms.values()
    left.cancel_code = code
    cell.when_moving(lambda: vars(left).update(speed_scaling=0.2) or vars(right).update(speed_scaling=0), 0.7)
    assert cell.send() == 1
    assert "STOP THE ROBOT" in cell.said
    assert f"/left/follow_joint_trajectory {reason}" in cell.said
    assert "still moving: left_joint" in cell.said
    assert "right_joint" not in cell.said


@pytest.mark.parametrize("trouble", ["refused its goal", "did not answer in time"])
def test_neither_arm_moves_unless_both_take_their_goals_in_time(chair, trouble):
    cell = chair()
    before = cell.positions()
    if "refused" in trouble:
        cell.arms["right"].accepts = lambda goal: False
    else:
        cell.network.delays["/right/follow_joint_trajectory"] = 0.35
    assert cell.send() == 1
    assert trouble in cell.said
    assert cell.stands_still()
    np.testing.assert_allclose(cell.positions(), before, atol=1e-9)


def test_a_robot_that_is_slowed_as_a_whole_is_not_late(chair):
    cell = chair("carry")
    cell.when_moving(lambda: [setattr(arm, "speed_scaling", 0.25) for arm in cell.arms.values()], 0.3)
    assert cell.send("--patience=1", last=cell.first) == 0
    assert cell.is_at_end_of(cell.first)


def test_arms_that_both_stand_for_too_long_are_cancelled(chair):
    cell = chair("carry")
    cell.when_moving(lambda: [setattr(arm, "speed_scaling", 0) for arm in cell.arms.values()])
    assert cell.send("--patience=1") == 1
    assert "the arms have stood at 1.0" in cell.said
    assert STOPPED in cell.said


def test_a_slow_simulator_is_judged_on_its_own_time(chair):
    cell = chair("grasp")
    cell.network.use_sim_time, cell.network.real_time_factor = True, 0.01
    assert cell.send("--patience=3", last=cell.first + 1) == 0
    assert cell.network.wall > 100


def test_a_simulators_clock_may_tick_at_10_hz(chair):
    cell = chair()
    cell.network.use_sim_time, cell.network.clock_period = True, 0.1
    assert cell.send() == 0
    assert cell.is_at_end_of(len(cell.steps))

    cell = chair("carry")
    cell.network.use_sim_time, cell.network.clock_period = True, 0.1
    cell.when_moving(setting(cell.arms["right"], "broadcasts", False))
    assert cell.send() == 1
    assert "is stale" in cell.said
    assert cell.arms["left"].time < 1.2


def test_a_dry_run_finds_a_controller_that_is_not_active(chair):
    cell = chair()
    cell.arms["right"].is_active = False
    assert cell.send("--dry-run") == 1
    assert "/right/follow_joint_trajectory publishes no state, so it is not active; activate it" in cell.said

    cell = chair()
    cell.network.actions["/hand/gripper_cmd"] = cell.hands["left"]
    manager = ControllerManager(cell.network, {"left": "active", "right": "active", "hand": "inactive"})
    assert cell.send("--dry-run", "--gripper=left=/hand/gripper_cmd") == 1
    assert "the controller of /hand/gripper_cmd is inactive" in cell.said
    manager.states["hand"] = "active"
    assert cell.send("--dry-run", "--gripper=left=/hand/gripper_cmd") == 0


def test_arms_that_would_sag_are_refused_before_anything_moves(chair):
    cell = chair()
    for arm in cell.arms.values():
        arm.gains = [600.0, 600.0, 600.0, 250.0, 150.0, 50.0]
    assert cell.send("--payload=0", "--dry-run") == 0
    assert cell.send() == 1
    assert re.search(r"step 3: .* 3.6 kg pull the arms up to \S+ mm off the plan, and 1.7 mm are allowed", cell.said)
    assert not cell.network.sent

    factor = float(re.search(r"(\S+) times as high", cell.said)[1])
    for scale, code in ((0.9 * factor, 1), (1.02 / 0.9, 0)):
        for arm in cell.arms.values():
            arm.gains = [scale * gain for gain in arm.gains]
        assert cell.send("--dry-run") == code

    cell.file.write_text(json.dumps([{key: entry[key] for key in entry.keys() - {"mass"}} for entry in cell.entries]))
    assert cell.send("--dry-run") == 1
    assert "give the object's mass with --payload KG" in cell.said
    assert cell.send("--payload=3.6", "--dry-run") == 0


def test_the_sag_is_what_mujocos_jacobian_gives(demo_plan, tmp_path):
    cell = SimulatedCell(ROOT / "models/chair.yaml", demo_plan, tmp_path)
    move, model, data = read_steps(cell.file)[cell.carry - 1], cell.model, cell.data
    positions, gains, sags = move.motion.positions[:1], np.full(12, 600.0), []
    for (arm, name), value in zip(move.joints, positions[0], strict=True):
        data.joint(f"{arm}/{name.removeprefix(arm + '_')}").qpos = value
    mujoco.mj_forward(model, data)
    for arm in cell.scene["arms"]:
        flange, jacobian = data.body(f"{arm['name']}/flange"), np.zeros((3, model.nv))
        tool = flange.xpos + flange.xmat.reshape(3, 3) @ arm["gripper"]["tcp"]["xyz"]
        mujoco.mj_jac(model, data, jacobian, None, tool, flange.id)
        sags.append(np.linalg.norm(jacobian @ jacobian[2]) * 9.81 / 600)
    # Points beyond the tool are watched too, and sag somewhat more.
    assert max(sags) * 0.99 <= sags_per_kilogram(PlannedPath(move), positions, gains)[0] < 1.6 * max(sags)


def test_the_package_requires_what_ros_imports():
    (requirements,) = re.findall(r"^dependencies = (\[.*\])", (ROOT / "pyproject.toml").read_text(), re.MULTILINE)
    assert {"numpy", "pyyaml"} <= {re.match(r"[\w-]+", name)[0] for name in json.loads(requirements)}


def test_a_simulator_that_never_starts_is_no_hang(chair):
    cell = chair()
    cell.network.use_sim_time = cell.network.is_paused = True
    assert cell.send("--patience=1") == 1
    assert "ROS time has stood still" in cell.said


@pytest.mark.parametrize(("value", "reason"), [(0.1, "is at 0.1000, not 0.0000"), (np.nan, "is at nan")])
def test_nothing_is_sent_to_arms_that_are_not_at_the_start(chair, value, reason):
    cell = chair()
    cell.arms["right"].servos.is_blocked, cell.arms["right"].servos.at[0] = True, value
    assert cell.send() == 1
    assert f"right_joint_1 {reason}" in cell.said
    assert not cell.network.sent


def test_a_joint_that_is_not_reported_is_named(chair):
    cell = chair()
    cell.arms["right"].states_topic = "/right/joint_states"
    assert cell.send("--patience=0.5") == 1
    assert "/joint_states does not report right_joint_1" in cell.said
    assert cell.send("--joint-states=right=/right/joint_states", "--dry-run") == 0


def test_a_dry_run_lists_the_steps_checks_the_robot_and_sends_nothing(chair, capsys):
    cell = chair()
    assert cell.send("--dry-run") == 0
    lines = capsys.readouterr().out.splitlines()
    assert len(lines) == len(cell.steps) + 1
    assert lines[1].startswith("step 2: grasp with left")
    assert lines[2].startswith("step 3: carry the object")
    cell.arms["left"].skew = 1
    assert cell.send("--dry-run") == 1
    assert not cell.network.sent


@pytest.mark.parametrize("seconds", [0.4, 1.2])
def test_a_stopped_job_goes_on_from_where_the_arms_are(slow_chair, seconds):
    cell = slow_chair
    cell.when_moving(setting(cell.arms["right"], "speed_scaling", 0.9), seconds)
    assert cell.send() == 1
    assert f"--from-step {cell.first} goes on" in cell.said
    cell.arms["right"].speed_scaling = 1
    for wrong in (cell.first - 2, cell.first - 1, cell.first + 1):
        assert cell.send(f"--from-step={wrong}") == 1
        assert "the arms are not" in cell.said
    assert (len(cell.moves_sent()), cell.grips_sent()) == (2, [])

    trace = []
    cell.network.every(PERIOD, lambda: trace.append(cell.positions()))
    assert cell.send(last=cell.first) == 0
    assert cell.is_at_end_of(cell.first)
    planned = np.hstack([[p["accelerations"] for p in entry["message"]["points"]] for entry in cell.steps[cell.first]])
    assert np.all(np.abs(np.diff(trace, 2, axis=0)).max(axis=0) / PERIOD**2 <= np.abs(planned).max(axis=0) + 0.01)


def test_bad_input_gets_its_remedy(chair, demo_plan, capsys):
    cell = chair()
    good = [cell.file, *cell.words]
    broken = cell.file.with_name("broken.json")
    cell.steps[3][1]["message"]["points"][5]["positions"][0] = float("nan")
    broken.write_text(json.dumps(cell.entries))
    erased = cell.file.with_name("erased.json")
    cell.entries[0]["path_tolerance"][0]["position"] = -1
    erased.write_text(json.dumps(cell.entries))
    for words, remedy in [
        ([erased], "step 1 cannot be read: a tolerance is -1"),
        ([demo_plan], "bimanual export"),
        ([broken], "step 3 cannot be read"),
        ([cell.file.with_name("absent")], "No such file"),
        ([cell.file], "--trajectory left=ACTION"),
        (good[:3], "--gripper left=ACTION"),
        ([*good, "--trajectory=right=/left/follow_joint_trajectory"], "without --per-arm"),
        ([*good, "--from-step=0"], "the steps are 1 to"),
        ([*good, "--seal=left=/seal"], "not an arm with a vacuum"),
        ([*good, "--gripper-states=lfet=/states"], "those are: left, right"),
        ([*good, "--gripper-driver=left=robotiq"], "ros2_control or franka"),
        ([*good, "--vouch=both"], "'both' is not an arm; those are: left, right"),
        ([*good, "--gripper=right=/left/gripper_cmd"], "give each its own action"),
        ([*good, "--stale=nan"], "invalid positive value"),
    ]:
        with pytest.raises(SystemExit, match="2"):
            bimanual_send.main(list(map(str, words)))
        assert remedy in capsys.readouterr().err


def refusal_of(cell, capsys, *words):
    cell.file.write_text(json.dumps(cell.entries))
    with pytest.raises(SystemExit, match="2"):
        bimanual_send.main([str(cell.file), *cell.words, *words])
    return capsys.readouterr().err


@pytest.mark.parametrize(("leeway", "shown"), [(0, "0.000"), (4e-6, "0.004")])
def test_a_file_with_no_leeway_is_refused_at_any_scale(chair, capsys, leeway, shown):
    cell = chair()
    cell.steps[5][0]["leeway"][125] = leeway
    cell.steps[5][0]["path_tolerance"][0]["position"] = leeway
    time = cell.steps[5][0]["message"]["points"][125]["time_from_start"]
    said = refusal_of(cell, capsys, "--tolerance-scale=1000")
    assert f"step 5: at {seconds_of(SimpleNamespace(**time)):.2f} s of the move the leeway is {shown} mm" in said
    assert "settings.tolerance" in said


def test_no_tolerance_is_left_to_the_controller_in_silence(chair, capsys):
    cell = chair()
    cell.steps[3][1]["goal_tolerance"][1]["position"] = 0
    assert "`goal_tolerance` of right_joint_2 is 0 or missing" in refusal_of(cell, capsys)
    del cell.steps[3][0]["path_tolerance"]
    assert "`path_tolerance` of left_joint_1 is 0 or missing" in refusal_of(cell, capsys)
    del cell.steps[3][0]["leeway"]
    assert "lacks 'leeway'" in refusal_of(cell, capsys)
    del cell.steps[3][0]["hands"]
    assert "`hands` are not those of step 1" in refusal_of(cell, capsys)


def test_the_command_beside_the_program_runs_alone(chair):
    cell = chair()
    command = Path(os.environ.get("BIMANUAL", ROOT / "build/bin/bimanual")).with_name("bimanual-send")
    words = [sys.executable, "-I", command, cell.file, *cell.words, "--dry-run"]
    done = subprocess.run(words, capture_output=True, text=True)
    assert "step 3: carry the object" in done.stdout
    assert (done.returncode, "source a ROS 2 installation" in done.stderr) == (2, True)


@pytest.mark.parametrize("speed", ["half", short_of_the_goal("full")])
def test_in_mujoco_both_arms_stop_before_the_carton_slips(carton_plan, at_half_speed, tmp_path, speed):
    plan = carton_plan if speed == "full" else at_half_speed("carton", carton_plan)
    cell = SimulatedCell(ROOT / "models/carton.yaml", plan, tmp_path)
    cell.run_until_carry()
    for braking in (0.3, 0.001):
        end = cell.pause(0.5, braking)
        assert STOPPED in end["said"]
        # The play of a cup.
        assert end["slip_mm"] < 1
    assert cell.pause(0.5, braking=0.3, options=("--tolerance-scale=100", "--patience=0.5"))["slip_mm"] > 10


@pytest.mark.parametrize("speed", ["half", short_of_the_goal("full")])
def test_in_mujoco_both_arms_stop_before_the_chair_slips(demo_plan, at_half_speed, tmp_path, speed):
    plan = demo_plan if speed == "full" else at_half_speed("chair", demo_plan)
    cell = SimulatedCell(ROOT / "models/chair.yaml", plan, tmp_path)
    cell.run_until_carry()
    end = cell.pause(0.5, braking=0.3)
    assert STOPPED in end["said"]
    # The play of one grasp: 2% of the stroke.
    assert end["slip_mm"] < 1.72
    assert end["apart_mm"] < 5
    assert cell.pause(0.5, braking=0.3, options=("--tolerance-scale=100", "--patience=0.5"))["slip_mm"] > 10


@pytest.mark.parametrize(
    ("error", "code"), [((1, 0, 0), 0), ((0, 1, 0), 0), short_of_the_goal((0, 0, 1), 0), ((0, 0, 4), 1)]
)
def test_in_mujoco_bases_may_be_a_millimetre_off(demo_plan, tmp_path, error, code):
    cell = SimulatedCell(ROOT / "models/chair.yaml", demo_plan, tmp_path, base_error=np.divide(error, 1000))
    network, _, words = cell.connect()
    ended, said = send(network, words)
    assert ended == code, said


@pytest.mark.parametrize("rate", [0.004, 0.04])
def test_a_slow_strain_is_stopped_within_the_leeway_and_a_quick_one_at_half(slow_chair, rate):
    """One arm's base joint yields, at `rate` radians a second."""
    cell = slow_chair
    right, turn = cell.arms["right"], np.eye(6)[0]
    drive = right.servos.drive
    right.servos.drive = lambda to, speeds: drive(to + turn * rate * max(right.time, 0) * bool(right.goal), speeds)
    assert cell.send() == 1
    apart = float(re.search(r"the arms are (\S+) mm out of step", cell.said)[1])
    assert apart == pytest.approx((0.9 if rate < 0.01 else 0.5) * 3.44, abs=0.15)
