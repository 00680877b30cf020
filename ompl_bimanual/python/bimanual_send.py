#!/usr/bin/env python3
"""Sends what `bimanual export --format ros2` wrote to ROS 2 controllers. It needs only rclpy and control_msgs."""

import argparse
import json
import math
import sys
import time
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Any

Step = dict[str, Any]

TRAJECTORY = "trajectory_msgs/msg/JointTrajectory"
ACTIONS = {
    TRAJECTORY: "FollowJointTrajectory",
    "control_msgs/msg/GripperCommand": "GripperCommand",
    "control_msgs/action/ParallelGripperCommand": "ParallelGripperCommand",
}
SUCCEEDED, ABORTED = 4, 6  # of action_msgs/GoalStatus
# A gripper has stalled on the object if it got this share of the way from `touches_at` to closed, or less.
MOST_SQUEEZE = 0.5


class BadInputError(Exception):
    pass


class RobotError(Exception):
    pass


def goal_fields(step: Step) -> Step:
    key = {"FollowJointTrajectory": "trajectory", "GripperCommand": "command"}.get(ACTIONS[step["type"]])
    return {key: step["message"]} if key else dict(step["message"])


def seconds_of(step: Step) -> float:
    if step["type"] != TRAJECTORY:
        return 0
    last = step["message"]["points"][-1]["time_from_start"]
    return float(last["sec"] + last["nanosec"] / 1e9)


def pause_after(step: Step) -> float:
    """For a vacuum to build up, or to let go."""
    return float(step.get("wait", 0))


def read_steps(file: Path) -> list[Step]:
    try:
        steps = json.loads(file.read_bytes())
        for step in steps:
            goal_fields(step)
            seconds_of(step)
            pause_after(step)
    except OSError as error:
        raise BadInputError(f"{file}: {error.strerror}") from None
    except (LookupError, TypeError, ValueError):
        steps = None
    if not isinstance(steps, list) or (steps and steps[-1].get("with_next")):
        raise BadInputError(f"{file}: these are not ROS 2 steps; write them with `bimanual export --format ros2`")
    return steps


def groups_of(steps: list[Step]) -> Iterator[list[Step]]:
    """The steps that start at once."""
    group = []
    for step in steps:
        group.append(step)
        if not step.get("with_next"):
            yield group
            group = []


@dataclass
class Options:
    trajectories: dict[str, str]  # by arm, or "" for both
    grippers: dict[str, str]
    joint_states: dict[str, str]
    start_tolerance: float
    lead: float
    patience: float

    def action_of(self, step: Step) -> str:
        arm = step.get("arm", "")
        flag, names = ("trajectory", self.trajectories) if step["type"] == TRAJECTORY else ("gripper", self.grippers)
        if arm not in names:
            raise BadInputError(f"a step has no action to go to; give --{flag} {arm + '=' if arm else ''}ACTION")
        return names[arm]


class Sender:
    def __init__(self, node: Any, steps: list[Step], options: Options) -> None:
        from control_msgs import action
        from rclpy.action import ActionClient

        self.node, self.steps, self.options = node, steps, options
        self.types: dict[str, Any] = {
            options.action_of(step): getattr(action, ACTIONS[step["type"]], None) for step in steps
        }
        if None in self.types.values():
            raise BadInputError("this ROS 2 has no such gripper action; export with or without --parallel-gripper")
        self.clients = {name: ActionClient(node, kind, name) for name, kind in self.types.items()}
        self.requests: list[Any] = []

    def run(self) -> None:
        for name, client in self.clients.items():
            if not client.wait_for_server(timeout_sec=self.options.patience):
                raise RobotError(f"no server answers at {name}")
        self.require_start()
        for number, group in enumerate(groups_of(self.steps), 1):
            try:
                self.send(group)
            except BaseException as error:
                self.cancel()
                if isinstance(error, RobotError):
                    raise RobotError(f"step {number}: {error}; all goals were cancelled") from None
                raise

    def wait(self, is_done: Callable[[], bool], seconds: float) -> bool:
        import rclpy

        deadline = time.monotonic() + seconds
        while not is_done() and time.monotonic() < deadline:
            rclpy.spin_once(self.node, timeout_sec=0.002)
        return is_done()

    def require_start(self) -> None:
        from rclpy.qos import qos_profile_sensor_data
        from sensor_msgs.msg import JointState

        def topic_of(step: Step) -> str:
            topics = self.options.joint_states
            return topics.get(step.get("arm", ""), topics.get("", "/joint_states"))

        wanted: dict[tuple[str, str], float] = {}
        for step in reversed([step for step in self.steps if step["type"] == TRAJECTORY]):
            first = zip(step["message"]["joint_names"], step["message"]["points"][0]["positions"], strict=True)
            wanted |= {(topic_of(step), name): value for name, value in first}
        if len(wanted) < sum({s.get("arm"): len(s["message"].get("joint_names", [])) for s in self.moves()}.values()):
            raise BadInputError("both arms have the same joint names; give --joint-states ARM=TOPIC for each")
        seen: dict[tuple[str, str], float] = {}

        def listener(topic: str) -> Callable[[Any], None]:
            return lambda state: seen.update(((topic, n), q) for n, q in zip(state.name, state.position, strict=False))

        for topic in {topic for topic, _ in wanted}:
            self.node.create_subscription(JointState, topic, listener(topic), qos_profile_sensor_data)
        if not self.wait(lambda: wanted.keys() <= seen.keys(), self.options.patience):
            topic, name = min(wanted.keys() - seen.keys())
            raise RobotError(f"{topic} does not report {name}; export with the names that your controllers use")
        for key, value in wanted.items():
            if not abs(seen[key] - value) <= self.options.start_tolerance:
                raise RobotError(f"{key[1]} is at {seen[key]:.4f}, not {value:.4f}; plan again with --from-joints")

    def moves(self) -> list[Step]:
        return [step for step in self.steps if step["type"] == TRAJECTORY]

    def send(self, group: list[Step]) -> None:
        from rosidl_runtime_py.set_message import set_message_fields

        names = [self.options.action_of(step) for step in group]
        goals = [self.types[name].Goal() for name in names]
        for goal, step in zip(goals, group, strict=True):
            set_message_fields(goal, goal_fields(step))
        # One stamp, so far ahead that a refusal comes before either arm has moved.
        start = self.node.get_clock().now().nanoseconds + round(1e9 * self.options.lead)
        moves = group[0]["type"] == TRAJECTORY
        for goal in goals if moves else []:
            goal.trajectory.header.stamp.sec, goal.trajectory.header.stamp.nanosec = divmod(start, 10**9)
        self.requests = []
        for name, goal in zip(names, goals, strict=True):
            self.requests.append(self.clients[name].send_goal_async(goal))

        def all_accepted() -> bool:
            for name, request in zip(names, self.requests, strict=True):
                if request.done() and not request.result().accepted:
                    raise RobotError(f"{name} refused its goal")
            return all(request.done() for request in self.requests)

        if not self.wait(all_accepted, 0.8 * self.options.lead if moves else self.options.patience):
            raise RobotError("a controller did not answer in time (see --lead)")
        results = [request.result().get_result_async() for request in self.requests]

        def all_succeeded() -> bool:
            for name, step, result in zip(names, group, results, strict=True):
                if result.done() and (fault := fault_of(step, result.result())):
                    raise RobotError(f"{name} {fault}")
            return all(result.done() for result in results)

        if not self.wait(all_succeeded, self.options.lead + seconds_of(group[0]) + self.options.patience):
            raise RobotError("a controller did not finish in time")
        self.wait(lambda: False, max(map(pause_after, group)))

    def cancel(self) -> None:
        """Each goal as soon as it is known to be accepted."""
        waiting, cancellations = list(self.requests), []

        def all_cancelled() -> bool:
            for request in [request for request in waiting if request.done()]:
                waiting.remove(request)
                if request.result().accepted:
                    cancellations.append(request.result().cancel_goal_async())
            return not waiting and all(cancellation.done() for cancellation in cancellations)

        if not self.wait(all_cancelled, self.options.patience):
            print("bimanual-send: a controller did not confirm the cancellation; STOP THE ROBOT", file=sys.stderr)


def fault_of(step: Step, answer: Any) -> str:
    result = answer.result
    if step["type"] == TRAJECTORY:
        failed = answer.status != SUCCEEDED or result.error_code != 0
        return f"failed with code {result.error_code}: {result.error_string}" if failed else ""
    if "touches_at" not in step:
        return "" if answer.status == SUCCEEDED and result.reached_goal else "did not reach its position"
    # Without `allow_stalling`, a controller reports the stall that we want as an abort.
    if answer.status != SUCCEEDED and not (answer.status == ABORTED and result.stalled):
        return "failed to close"
    if "command" in step["message"]:
        closed, positions = step["message"]["command"]["position"][0], list(result.state.position)
    else:
        closed, positions = step["message"]["position"], [result.position]
    passed = [abs(position - closed) < MOST_SQUEEZE * abs(step["touches_at"] - closed) for position in positions]
    return "closed on nothing: the object is not where the plan has it" if any(passed) else ""


def by_arm(words: list[str]) -> dict[str, str]:
    return {arm: name for arm, _, name in (word.rpartition("=") for word in words)}


def positive(text: str) -> float:
    if not 0 < float(text) < math.inf:
        raise ValueError(text)
    return float(text)


def main(words: list[str] | None = None) -> int:
    parser = argparse.ArgumentParser(prog="bimanual-send", description=__doc__)
    parser.add_argument("steps", type=Path)
    many: Any = {"action": "append", "default": []}
    parser.add_argument("--trajectory", metavar="[ARM=]ACTION", help="a FollowJointTrajectory action", **many)
    parser.add_argument("--gripper", metavar="ARM=ACTION", help="a gripper's action", **many)
    parser.add_argument("--joint-states", metavar="[ARM=]TOPIC", help="default: /joint_states", **many)
    parser.add_argument("--start-tolerance", type=positive, default=0.005, help="of each joint; default: 0.005")
    parser.add_argument("--lead", type=positive, default=0.5, help="seconds from sending to starting; default: 0.5")
    parser.add_argument("--patience", type=positive, default=10, help="seconds to wait for an answer; default: 10")
    words = sys.argv[1:] if words is None else words
    own = words.index("--ros-args") if "--ros-args" in words else len(words)
    given = parser.parse_args(words[:own])
    actions = (by_arm(given.trajectory), by_arm(given.gripper), by_arm(given.joint_states))
    options = Options(*actions, given.start_tolerance, given.lead, given.patience)
    try:
        steps = read_steps(given.steps)
        for step in steps:
            options.action_of(step)
        import rclpy
        from rclpy.signals import SignalHandlerOptions

        # rclpy's own handler of Ctrl-C would shut it down before the goals could be cancelled.
        rclpy.init(args=words[own:], signal_handler_options=SignalHandlerOptions.NO)
        try:
            Sender(rclpy.create_node("bimanual_send"), steps, options).run()
        finally:
            rclpy.shutdown()
    except ImportError as error:
        parser.error(f"{error}; source a ROS 2 installation that has control_msgs")
    except BadInputError as error:
        parser.error(str(error))
    except (RobotError, KeyboardInterrupt) as error:
        print(f"bimanual-send: {str(error) or 'interrupted; all goals were cancelled'}", file=sys.stderr)
        return 1
    return 0


if __name__ == "__main__":
    sys.exit(main())
