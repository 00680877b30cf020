"""The sender against a stand-in for rclpy and two arms' controllers, which takes only well-formed goals."""

import json
import sys
from concurrent.futures import Future
from pathlib import Path
from types import SimpleNamespace as Fields

import bimanual_send
import pytest
from ros_messages import ros_message

CHAIR = Path(__file__).resolve().parents[2] / "models/chair.yaml"
GRIPPERS = ["--gripper", "left=/left_hand", "--gripper", "right=/right_hand", "--patience", "0.2"]
PER_ARM = ["--trajectory", "left=/left", "--trajectory", "right=/right", *GRIPPERS]


def done(value):
    future = Future()
    future.set_result(value)
    return future


class Robot:
    def __init__(self, steps):
        first = [step["message"] for step in steps[:2] if "points" in step["message"]]
        self.joints = {n: q for m in first for n, q in zip(m["joint_names"], m["points"][0]["positions"], strict=True)}
        self.touches = [step.get("touches_at") for step in steps]
        self.goals, self.cancelled, self.listeners, self.trouble = [], [], [], {}

    def client(self, _node, _kind, name):
        return Fields(wait_for_server=lambda timeout_sec: True, send_goal_async=lambda goal: self.take(name, goal))

    def take(self, name, goal):
        number = len(self.goals)
        self.goals.append((name, goal))
        trouble = self.trouble.get(number)
        presses = self.touches[number] is not None and trouble != "empty"
        position = self.touches[number] if presses else 0
        result = Fields(error_code=-4 if trouble == "abort" else 0, error_string="off its path", position=position)
        vars(result).update(stalled=presses, reached_goal=not presses, state=Fields(position=[position]))
        answer = Fields(status=6 if presses or trouble == "abort" else 4, result=result)

        def outcome():
            if trouble == "interrupt":
                raise KeyboardInterrupt
            return Future() if trouble == "running" else done(answer)

        def cancel():
            self.cancelled.append(number)
            return done(None)

        return done(Fields(accepted=trouble != "refuse", get_result_async=outcome, cancel_goal_async=cancel))

    def spin(self, _node, timeout_sec):
        for listener in self.listeners:
            listener(Fields(name=list(self.joints), position=list(self.joints.values())))

    def modules(self):
        def action(name):
            return Fields(Goal=lambda: Fields(kind=f"control_msgs/msg/{name}Goal"))

        node = Fields(
            create_subscription=lambda _kind, _topic, listener, _qos: self.listeners.append(listener),
            get_clock=lambda: Fields(now=lambda: Fields(nanoseconds=10**9 * (100 + len(self.goals)))),
        )
        return {
            "rclpy": Fields(init=lambda **_: 0, shutdown=lambda: 0, create_node=lambda _: node, spin_once=self.spin),
            "rclpy.action": Fields(ActionClient=self.client),
            "rclpy.qos": Fields(qos_profile_sensor_data=None),
            "rclpy.signals": Fields(SignalHandlerOptions=Fields(NO=0)),
            "sensor_msgs.msg": Fields(JointState=None),
            "control_msgs": Fields(action=Fields(**{name: action(name) for name in bimanual_send.ACTIONS.values()})),
            "rosidl_runtime_py.set_message": Fields(
                set_message_fields=lambda goal, fields: vars(goal).update(vars(ros_message(goal.kind, fields)))
            ),
        }


@pytest.fixture(scope="module")
def files(program, demo_plan):
    options = {"one": [], "each": ["--per-arm", "--parallel-gripper", "--prefixes", "a/", "b/"]}
    for name, words in options.items():
        program("export", CHAIR, demo_plan, *words, "-o", demo_plan.with_name(name))
    return {name: demo_plan.with_name(name) for name in options}


@pytest.fixture
def connect(files, monkeypatch):
    def stand_in(name):
        robot = Robot(json.loads(files[name].read_text()))
        for module, contents in robot.modules().items():
            monkeypatch.setitem(sys.modules, module, contents)
        words = PER_ARM if name == "each" else ["--trajectory", "/both", *GRIPPERS]
        return robot, lambda: bimanual_send.main([str(files[name]), *words])

    return stand_in


@pytest.mark.parametrize("name", ["one", "each"])
def test_every_step_goes_to_its_controller_in_order(connect, files, name):
    robot, send = connect(name)
    assert send() == 0
    steps = json.loads(files[name].read_text())
    wanted = [f"/{step.get('arm', 'both')}{'_hand' if 'joint' in step else ''}" for step in steps]
    assert [name for name, _ in robot.goals] == wanted
    assert not robot.cancelled


def test_the_arms_stand_still_while_a_vacuum_builds_up(program, carton_plan, monkeypatch):
    file = carton_plan.with_name("steps")
    program("export", CHAIR.with_name("carton.yaml"), carton_plan, "-o", file)
    steps = json.loads(file.read_text())
    assert [(step["message"]["position"], step["wait"]) for step in steps[1:3]] == [(1, 0.3), (1, 0.3)]
    robot, spins = Robot(steps), []
    clock = Fields(monotonic=lambda: 0.01 * len(spins))
    modules = robot.modules()
    modules["rclpy"].spin_once = lambda node, timeout_sec: (
        spins.append(len(robot.goals)),
        robot.spin(node, timeout_sec),
    )
    monkeypatch.setattr(bimanual_send, "time", clock)
    for module, contents in modules.items():
        monkeypatch.setitem(sys.modules, module, contents)
    assert bimanual_send.main([str(file), "--trajectory", "/both", *GRIPPERS]) == 0
    assert spins.count(3) >= 30


def test_both_arms_get_one_stamp_and_their_own_names(connect):
    robot, send = connect("each")
    send()
    left, right = ([goal.trajectory for name, goal in robot.goals if name == arm] for arm in ("/left", "/right"))
    assert [t.header.stamp for t in left] == [t.header.stamp for t in right]
    assert (left[0].header.stamp.sec, left[0].header.stamp.nanosec) == (100, 500_000_000)
    assert (left[0].joint_names[0], right[0].joint_names[5]) == ("a/joint_1", "b/joint_6")


@pytest.mark.parametrize(
    ("value", "reason"), [(0.1, "is at 0.1000"), (float("nan"), "is at nan"), (None, "not report")]
)
def test_nothing_is_sent_to_a_robot_that_is_not_at_the_start(connect, capsys, value, reason):
    robot, send = connect("each")
    robot.joints["b/joint_1"] = value
    robot.joints = {name: q for name, q in robot.joints.items() if q is not None}
    assert send() == 1
    assert reason in capsys.readouterr().err
    assert not robot.goals


@pytest.mark.parametrize("trouble", ["refuse", "abort", "running", "interrupt"])
def test_when_one_arm_fails_the_other_is_cancelled_and_nothing_follows(connect, trouble):
    robot, send = connect("each")
    robot.trouble = {0: "running", 1: trouble}
    assert send() == 1
    assert 0 in robot.cancelled
    assert len(robot.goals) == 2


@pytest.mark.parametrize("name", ["one", "each"])
def test_a_gripper_that_closes_on_nothing_stops_the_plan(connect, capsys, name):
    robot, send = connect(name)
    first = next(number for number, touches in enumerate(robot.touches) if touches is not None)
    robot.trouble = {first: "empty"}
    assert send() == 1
    assert "closed on nothing" in capsys.readouterr().err
    assert len(robot.goals) == first + 2


def test_bad_input_gets_its_remedy(files, demo_plan, capsys):
    for words, remedy in [([demo_plan], "bimanual export"), ([files["each"], *GRIPPERS], "--trajectory left=ACTION")]:
        with pytest.raises(SystemExit, match="2"):
            bimanual_send.main(list(map(str, words)))
        assert remedy in capsys.readouterr().err
