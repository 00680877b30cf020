"""The sender and the grippers, against stand-ins for their drivers."""

from functools import partial

import pytest
from ros_messages import ros_message
from stand_in_cell import PERIOD, Cell
from stand_in_grippers import EPick, FrankaHand, GazeboVacuum, GripperController, Robotiq
from stand_in_ros import ABORTED

BUILT_IN_OPEN = 0.043
SEALS = {EPick: "object_detection_status", GazeboVacuum: "grasping"}


def regeared(entries, opened, closed):
    """For a gripper whose joint has these two ends."""
    ratio = (opened - closed) / BUILT_IN_OPEN
    for entry in entries:
        message = entry["message"]
        for fields, key in [
            (entry, "touches_at"),
            (message, "position"),
            *((h, "position") for h in entry.get("hands", [])),
        ]:
            if key in fields:
                fields[key] = closed + ratio * fields[key]
        if "command" in message:
            message["command"]["position"][0] = closed + ratio * message["command"]["position"][0]
        for hand in entry.get("hands", []):
            hand["play"] *= abs(ratio)
    return entries


@pytest.fixture
def chair(exported, demo_plan, tmp_path):
    def cell(jaws, at="grasp"):
        entries = exported("chair", demo_plan, "--per-arm", *["--parallel-gripper"] * (jaws is Robotiq))
        ends = {Robotiq: (0.0, 0.8), FrankaHand: (0.04, 0.0), GripperController: (BUILT_IN_OPEN, 0.0)}[jaws]
        action = "gripper_action" if jaws is FrankaHand else "gripper_cmd"
        return Cell(regeared(entries, *ends), tmp_path, at, jaws, action=action)

    return cell


@pytest.fixture
def carton(exported, carton_plan, tmp_path):
    def cell(at="grasp", vacuum=EPick, *options):
        made = Cell(exported("carton", carton_plan, "--per-arm", *options), tmp_path, at, vacuum=vacuum)
        made.words += [f"--seal={arm}=/{arm}/{SEALS[vacuum]}" for arm in made.hands]
        return made

    return cell


def when_sent(cell, look):
    """What `look` gives as the first move is sent."""
    seen = []
    cell.network.every(PERIOD, lambda: seen.append(look()) if cell.moves_sent() and not seen else None)
    return seen


@pytest.mark.parametrize("jaws", [GripperController, Robotiq, FrankaHand])
def test_the_arms_move_only_once_the_jaws_have_closed_or_opened(chair, jaws):
    for at in ("grasp", "release"):
        cell = chair(jaws, at)
        cell.network.check_fields = lambda kind, fields: ros_message(kind.replace("action", "msg") + "Goal", fields)
        seen = when_sent(cell, lambda cell=cell: [hand.fingers.at for hand in cell.hands.values()])
        cell.when_moving(cell.arms["left"].deactivate, 0)
        cell.send()
        for position, hand in zip(seen[0], cell.steps[cell.first + 1][0]["hands"], strict=True):
            assert position == pytest.approx(hand["position"], abs=1e-12 if at == "grasp" else hand["play"])


def test_a_franka_hand_is_asked_for_the_objects_width_and_presses(chair):
    cell = chair(FrankaHand, "start")
    assert cell.send() == 0
    asked = [goal.command for name, goal in cell.network.sent if name == "/left/gripper_action"]
    assert 2 * asked[0].position == pytest.approx(2 * cell.steps[2][0]["touches_at"], abs=0.002)
    assert asked[0].max_effort == 100

    cell = chair(FrankaHand)
    assert cell.send("--gripper-driver=left=ros2_control", "--vouch=left") == 1
    assert "/left/gripper_action failed" in cell.said


@pytest.mark.parametrize("jaws", [GripperController, Robotiq, FrankaHand])
@pytest.mark.parametrize(
    ("shift", "reason"), [(None, "closed on nothing"), (0.1, "closed on nothing"), (-0.1, "stopped at")]
)
def test_a_grasp_counts_only_near_where_the_plan_touches(chair, jaws, shift, reason):
    cell = chair(jaws)
    fingers = cell.hands["right"].fingers
    fingers.object_at = shift and fingers.object_at + shift * (fingers.closed - fingers.at)
    assert cell.send() == 1
    assert reason in cell.said
    assert "/right/gripper" in cell.said
    assert not cell.moves_sent()


def test_a_robotiq_that_stalls_on_its_way_is_waited_for(chair):
    cell = chair(Robotiq)
    fingers = cell.hands["left"].fingers
    speed = fingers.speed

    def stall():
        if fingers.speed and fingers.at > fingers.object_at / 2 and not stalls:
            stalls.append(fingers.at)
            fingers.speed = 0
            cell.network.after(0.4, lambda: setattr(fingers, "speed", speed))

    stalls = []
    cell.network.every(PERIOD, stall)
    seen = when_sent(cell, lambda: fingers.at)
    assert cell.send(last=cell.first + 1) == 0
    assert stalls[0] < fingers.object_at == seen[0]


def test_an_object_that_leaves_the_jaws_stops_the_carry(chair):
    cell = chair(Robotiq)
    cell.when_moving(lambda: setattr(cell.hands["left"].fingers, "object_at", None))
    assert cell.send() == 1
    assert "the gripper of left is at" in cell.said
    assert cell.arms["left"].time < 1.1
    assert cell.stands_still()


def test_the_grippers_start_is_checked(chair):
    cell = chair(GripperController, "start")
    cell.hands["right"].target = 0.03
    assert cell.send() == 1
    assert "the gripper of right is at 0.0300, and should be at 0.0430" in cell.said

    cell = chair(GripperController, "carry")
    cell.hands["right"].target = BUILT_IN_OPEN
    assert cell.send() == 1
    assert "where it holds the object" in cell.said
    assert not cell.network.sent


def test_a_gripper_that_is_not_reported_must_be_vouched_for_and_cannot_resume(chair):
    cell = chair(FrankaHand, "start")
    cell.hands["left"].states_topic = "/left/joint_states"
    assert cell.send() == 1
    assert "left: /joint_states does not report left_finger_joint" in cell.said
    assert not cell.network.sent
    assert cell.send("--dry-run", "--vouch=left") == 0
    assert cell.send("--dry-run", "--vouch=left", "--from-step=1") == 1
    assert cell.send("--dry-run", "--vouch=left", "--gripper-states=left=/elsewhere") == 1
    assert cell.send("--dry-run", "--gripper-states=left=/left/joint_states") == 0
    assert not cell.said


@pytest.mark.parametrize(("vacuum", "service"), [(EPick, None), (EPick, "grip_cmd"), (GazeboVacuum, "switch")])
def test_a_vacuum_is_switched_and_its_seal_awaited(carton, vacuum, service):
    for at in ("grasp", "release"):
        cell = carton(at, vacuum, "--parallel-gripper")
        cell.hands["right"].sealing_seconds = 1.5
        seen = when_sent(cell, lambda cell=cell: [hand.is_sealed() for hand in cell.hands.values()])
        cell.when_moving(cell.arms["left"].deactivate, 0)
        cell.send(*[f"--vacuum={arm}=/{arm}/{service}" for arm in cell.hands if service])
        assert seen == [[at == "grasp"] * 2]


def test_cups_with_no_seal_topic_must_be_vouched_for_and_wait_for_the_switch_time(exported, carton_plan, tmp_path):
    cell = Cell(exported("carton", carton_plan), tmp_path)
    for hand in cell.hands.values():
        hand.sealing_seconds = 0.29
    seen = []
    cell.network.every(PERIOD, lambda: len(cell.moves_sent()) == 2 and seen.append(cell.hands["left"].is_sealed()))
    assert cell.send("--vouch=right") == 1
    assert "left: nothing tells whether the cups of left seal; give --seal left=TOPIC" in cell.said
    assert not cell.network.sent
    assert cell.send("--vouch=left", "--vouch=right") == 0
    assert seen[0]


def test_cups_that_do_not_seal_keep_the_object_where_it_is(carton):
    cell = carton()
    cell.hands["right"].leaks = True
    assert cell.send("--patience=1") == 1
    assert "the cups of right did not seal" in cell.said
    assert not cell.moves_sent()


@pytest.mark.parametrize(
    ("change", "reason"), [({"leaks": True}, "have no seal"), ({"reports": False}, "fallen silent")]
)
def test_a_lost_seal_stops_the_carry_and_leaves_the_vacuum_on(carton, change, reason):
    cell = carton("carry")
    cell.when_moving(lambda: vars(cell.hands["left"]).update(change), 0.1)
    assert cell.send() == 1
    assert reason in cell.said
    assert not cell.is_at_end_of(cell.first)
    assert cell.stands_still()
    assert all(hand.is_on for hand in cell.hands.values())


@pytest.mark.parametrize("jaws", [GripperController, Robotiq])
def test_the_force_of_ros2_controls_jaws_must_be_vouched_for(chair, jaws):
    cell = chair(jaws, "start")
    cell.vouched = []
    for words in ([], ["--dry-run"], ["--vouch=left"]):
        assert cell.send(*words) == 1
        assert "right: ros2_control does not tell whether the jaws press with the 100 N" in cell.said
    assert cell.said.endswith("give --vouch right\n")
    assert not cell.network.sent


def test_jaws_that_fall_silent_stop_the_carry(chair):
    cell = chair(Robotiq, "carry")
    cell.when_moving(lambda: setattr(cell.hands["left"], "states_topic", "/elsewhere"), 0.1)
    assert cell.send() == 1
    assert "left_finger_joint on /joint_states has fallen silent" in cell.said
    assert not cell.is_at_end_of(cell.first)


def test_one_joint_does_not_speak_for_two_grippers(exported, demo_plan, tmp_path):
    entries = exported("chair", demo_plan, "--per-arm")
    for hand in (hand for entry in entries for hand in entry.get("hands", [])):
        hand["joint"] = "finger"
    cell = Cell(regeared(entries, 0.04, 0), tmp_path, jaws=FrankaHand, action="gripper_action")
    assert cell.send() == 1
    assert "both grippers are finger on /joint_states" in cell.said
    assert not cell.network.sent


@pytest.mark.parametrize(
    ("seals", "reason"),
    [
        (["left=/object_detection_status", "right=object_detection_status"], "both arms were given"),
        (["left=/object_detection_status"], "/object_detection_status has 2 publishers"),
    ],
)
def test_two_epicks_on_their_drivers_one_topic_confirm_nothing(exported, carton_plan, tmp_path, seals, reason):
    cell = Cell(exported("carton", carton_plan), tmp_path, vacuum=partial(EPick, is_remapped=False))
    cell.words += [f"--seal={seal}" for seal in seals]
    assert cell.send("--vouch=right") == 1
    assert f"left: {reason}" in cell.said
    assert "-r /object_detection_status:=/left/object_detection_status" in cell.said
    assert not cell.network.sent
    assert cell.send("--vouch=left", "--vouch=right") == 0


def test_a_second_publisher_that_starts_late_keeps_the_object_where_it_is(carton):
    cell = carton("start")
    cell.when_moving(lambda: cell.network.publishers.update(["/left/object_detection_status"]), 0.1)
    assert cell.send() == 1
    assert "has 2 publishers" in cell.said
    assert (len(cell.moves_sent()), cell.grips_sent()) == (2, [])


def test_vouching_switches_no_check_off(carton):
    cell = carton()
    cell.hands["right"].leaks = True
    assert cell.send("--patience=1", "--vouch=right") == 1
    assert "the cups of right did not seal" in cell.said
    assert not cell.moves_sent()


@pytest.mark.parametrize("is_reported", [True, False])
def test_a_franka_hands_grasp_counts_whenever_its_width_was_read(exported, demo_plan, tmp_path, is_reported):
    entries = regeared(exported("chair", demo_plan, "--per-arm"), 0.04, 0)
    for phase in range(10):
        cell = Cell(entries, tmp_path, jaws=partial(FrankaHand, phase=phase / 150), action="gripper_action")
        if not is_reported:
            cell.vouched, cell.hands["left"].states_topic = ["left"], "/elsewhere"
        assert cell.send(last=2) == 0, cell.said


def test_jaws_that_fail_after_they_were_seen_to_hold_stop_the_carry(chair):
    cell = chair(GripperController)
    cell.when_moving(lambda: cell.hands["left"]._end(ABORTED, 0), 0.1)
    assert cell.send() == 1
    assert "step 3: /left/gripper_cmd failed" in cell.said
    assert cell.arms["left"].time < 0.13
