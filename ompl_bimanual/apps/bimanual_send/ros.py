"""The link to ROS 2, through rclpy. No rule is here."""

import time
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Any

import rclpy
from rclpy.action import ActionClient
from rclpy.executors import SingleThreadedExecutor
from rclpy.qos import qos_profile_sensor_data
from rclpy.signals import SignalHandlerOptions
from rosidl_runtime_py.set_message import set_message_fields
from rosidl_runtime_py.utilities import get_action, get_message, get_service

from .errors import BadInputError
from .link import Outcome, Report, Server

SUCCEEDED = 4  # of action_msgs/GoalStatus
DOUBLE, STRING_ARRAY = 3, 9  # of rcl_interfaces/ParameterType
# Seconds to wait for a message.
SPIN_SECONDS = 0.001
# An executor takes one message at a time. Past this many, the arms are looked at before it takes more.
MOST_MESSAGES = 32
# How a message of each type says yes.
Readers = dict[str, Callable[[Any], bool]]
SIGNALS: Readers = {"std_msgs/msg/Bool": lambda message: bool(message.data)}
SEALS: Readers = SIGNALS | {
    # An object is detected at the least, or at the most, vacuum.
    "epick_msgs/msg/ObjectDetectionStatus": lambda message: message.status in (1, 2),
}


def seconds_of(time: Any) -> float:
    return float(time.sec + time.nanosec / 1e9)


def stamp_of(message: Any) -> float:
    return seconds_of(message.header.stamp)


def report_of(message: Any) -> Report:
    scaling = getattr(message, "speed_scaling_factor", None)
    return Report(stamp_of(message), scaling, 0 if scaling is None else seconds_of(message.reference.time_from_start))


def outcome_of(server: Server, answer: Any) -> Outcome:
    result, succeeded = answer.result, answer.status == SUCCEEDED
    if server is Server.TRAJECTORY:
        reason = f"status {answer.status}, code {result.error_code}: {result.error_string}"
        return Outcome(succeeded and result.error_code == 0, reason)
    positions = result.state.position if server is Server.PARALLEL_GRIPPER else [result.position]
    position = positions[0] if len(positions) else float("nan")
    return Outcome(succeeded, f"status {answer.status}", position, result.stalled)


@dataclass
class ActionGoal:
    name: str
    server: Server
    response: Any
    result: Any = None
    cancellation: Any = None

    def accepted(self) -> bool | None:
        return bool(self.response.result().accepted) if self.response.done() else None

    def outcome(self) -> Outcome | None:
        if self.result is None and self.accepted():
            self.result = self.response.result().get_result_async()
        return outcome_of(self.server, self.result.result()) if self.result is not None and self.result.done() else None

    def cancel(self) -> None:
        has_ended = self.result is not None and self.result.done()
        if self.cancellation is None and self.accepted() and not has_ended:
            self.cancellation = self.response.result().cancel_goal_async()

    def cancel_code(self) -> int | None:
        answered = self.cancellation is not None and self.cancellation.done()
        return int(self.cancellation.result().return_code) if answered else None


@dataclass
class ServiceCall:
    name: str
    response: Any

    def accepted(self) -> bool | None:
        return True

    def outcome(self) -> Outcome | None:
        return Outcome(self.response.result().success, self.response.result().message) if self.response.done() else None

    def cancel(self) -> None:
        """A call cannot be taken back."""

    def cancel_code(self) -> int | None:
        return None


@dataclass
class ActionRequest:
    name: str
    server: Server
    client: Any
    goal: Any

    def has_server(self) -> bool:
        return bool(self.client.server_is_ready())

    def send(self, start: float | None = None) -> ActionGoal:
        if start is not None:
            stamp = self.goal.trajectory.header.stamp
            stamp.sec, stamp.nanosec = divmod(round(1e9 * start), 10**9)
        return ActionGoal(self.name, self.server, self.client.send_goal_async(self.goal))


@dataclass
class ServiceRequest:
    name: str
    client: Any
    request: Any

    def has_server(self) -> bool:
        return bool(self.client.service_is_ready())

    def send(self, start: float | None = None) -> ServiceCall:
        return ServiceCall(self.name, self.client.call_async(self.request))


class RosLink:
    def __init__(self, node: Any) -> None:
        self.is_simulated = bool(node.get_parameter("use_sim_time").value)
        self._node = node
        self._executor = SingleThreadedExecutor()
        self._executor.add_node(node)
        self._clients: dict[tuple[str, Server], Any] = {}
        self._messages = 0

    def now(self) -> float:
        return float(self._node.get_clock().now().nanoseconds / 1e9)

    def wall(self) -> float:
        return time.monotonic()

    def spin(self) -> None:
        self._executor.spin_once(timeout_sec=SPIN_SECONDS)
        for _ in range(MOST_MESSAGES):
            before = self._messages
            self._executor.spin_once(timeout_sec=0)
            if self._messages == before:
                break

    def request(self, name: str, server: Server, fields: dict[str, Any]) -> ActionRequest | ServiceRequest:
        is_service = server is Server.SWITCH
        try:
            kind = (
                get_service("std_srvs/srv/SetBool") if is_service else get_action(f"control_msgs/action/{server.value}")
            )
        except AttributeError:
            raise BadInputError(
                f"this ROS 2 has no {server.value}; export with or without --parallel-gripper"
            ) from None
        if (name, server) not in self._clients:
            client = self._node.create_client(kind, name) if is_service else ActionClient(self._node, kind, name)
            self._clients[name, server] = client
        message = kind.Request() if is_service else kind.Goal()
        set_message_fields(message, fields)
        client = self._clients[name, server]
        return ServiceRequest(name, client, message) if is_service else ActionRequest(name, server, client, message)

    def _subscribe(self, kind: str, topic: str, hear: Callable[[Any], None]) -> Any:
        def count_and_hear(message: Any) -> None:
            self._messages += 1
            hear(message)

        return self._node.create_subscription(get_message(kind), topic, count_and_hear, qos_profile_sensor_data)

    def listen_to_joints(self, topic: str, hear: Callable[[float, Sequence[str], Sequence[float]], None]) -> None:
        self._subscribe("sensor_msgs/msg/JointState", topic, lambda m: hear(stamp_of(m), m.name, m.position))

    def listen_to_controller(self, topic: str, hear: Callable[[Report], None]) -> Callable[[], object]:
        kind = "control_msgs/msg/JointTrajectoryControllerState"
        subscription = self._subscribe(kind, topic, lambda message: hear(report_of(message)))
        return lambda: self._node.destroy_subscription(subscription)

    def listen_to_seal(self, topic: str, hear: Callable[[bool], None]) -> bool:
        return self._listen_to_flag("--seal", SEALS, topic, hear)

    def listen_to_signal(self, topic: str, hear: Callable[[bool], None]) -> bool:
        return self._listen_to_flag("--signal", SIGNALS, topic, hear)

    def _listen_to_flag(self, option: str, readers: Readers, topic: str, hear: Callable[[bool], None]) -> bool:
        publishers = self._node.get_publishers_info_by_topic(topic)
        if not publishers:
            return False
        kind = publishers[0].topic_type
        if kind not in readers:
            raise BadInputError(f"{topic} is a {kind}; {option} takes {' or '.join(readers)}")
        self._subscribe(kind, topic, lambda message: hear(readers[kind](message)))
        return True

    def full_name(self, topic: str) -> str:
        return str(self._node.resolve_topic_name(topic))

    def count_publishers(self, topic: str) -> int:
        return len(self._node.get_publishers_info_by_topic(topic))

    def _ask(
        self, service: str, kind: str, fields: dict[str, Any], read: Callable[[Any], dict[str, Any]]
    ) -> Callable[[], dict[str, Any] | None] | None:
        if self._node.resolve_service_name(service) not in dict(self._node.get_service_names_and_types()):
            return None
        interface = get_service(kind)
        client = self._node.create_client(interface, service)
        calls: list[Any] = []

        def answer() -> dict[str, Any] | None:
            # A request that is sent before the client has found its server is lost.
            if not calls and client.service_is_ready():
                calls.append(client.call_async(interface.Request(**fields)))
            return read(calls[0].result()) if calls and calls[0].done() else None

        return answer

    def ask_controllers(self, service: str) -> Callable[[], dict[str, str] | None] | None:
        kind = "controller_manager_msgs/srv/ListControllers"
        return self._ask(service, kind, {}, lambda answer: {one.name: one.state for one in answer.controller})

    def ask_parameters(self, service: str, names: list[str]) -> Callable[[], dict[str, Any] | None] | None:
        def read(answer: Any) -> dict[str, Any]:
            # A node that lacks one of the names gives no values at all.
            return {
                name: value.double_value if value.type == DOUBLE else list(value.string_array_value)
                for name, value in zip(names, answer.values, strict=False)
                if value.type in (DOUBLE, STRING_ARRAY)
            }

        return self._ask(service, "rcl_interfaces/srv/GetParameters", {"names": names}, read)


@contextmanager
def connected(arguments: list[str]) -> Iterator[RosLink]:
    # rclpy's own handlers of signals would shut it down before the goals could be cancelled.
    rclpy.init(args=arguments, signal_handler_options=SignalHandlerOptions.NO)
    try:
        yield RosLink(rclpy.create_node("bimanual_send"))
    finally:
        rclpy.shutdown()
