"""A stand-in for rclpy, in one process and on a clock of its own, so that a run repeats exactly.

As in rclpy, an executor takes one message at a time, a subscription keeps only the last few, and an answer reaches its
future only while the executor spins.
"""

import heapq
import itertools
import sys
from collections import Counter, deque
from collections.abc import Callable, Iterator
from concurrent.futures import Future
from contextlib import contextmanager
from copy import copy, deepcopy
from functools import partial
from types import SimpleNamespace as Message
from typing import Any, Protocol
from unittest import mock

SUCCEEDED, CANCELED, ABORTED = 4, 5, 6  # of action_msgs/GoalStatus
NO_ERROR, REJECTED, UNKNOWN_GOAL, TERMINATED = range(4)  # of action_msgs/CancelGoal
SENSOR_DATA_DEPTH = 5
QUESTIONS = ("controller_manager_msgs/srv/ListControllers", "rcl_interfaces/srv/GetParameters")
# Seconds: what the computers' clocks show as a run starts.
EPOCH = 1.8e9


def message_of(fields: Any) -> Any:
    if isinstance(fields, dict):
        return Message(**{key: message_of(value) for key, value in fields.items()})
    return [message_of(item) for item in fields] if isinstance(fields, list) else fields


def header(seconds: float) -> Message:
    sec, nanosec = divmod(round(1e9 * seconds), 10**9)
    return Message(stamp=Message(sec=sec, nanosec=nanosec))


def full_name(topic: str) -> str:
    return "/" + topic.removeprefix("/")


def seconds_of(time: Any) -> float:
    return float(time.sec + time.nanosec / 1e9)


class Goal:
    """A server's side of one."""

    def __init__(self, network: "Network", request: Any) -> None:
        self.request = request
        self.answer: Any = None
        self._network = network
        self._readers: list[Future[Any]] = []

    def end(self, status: int, **result: Any) -> None:
        self.answer = Message(status=status, result=Message(**result))
        for reader in self._readers:
            self._network.answer(reader, self.answer)

    def read_result(self, reader: "Future[Any]") -> None:
        if self.answer is None:
            self._readers.append(reader)
        else:
            self._network.answer(reader, self.answer)


class ActionServer(Protocol):
    kind: str

    def accepts(self, goal: Goal) -> bool: ...
    def cancel(self, goal: Goal) -> int | None:
        """The return code, or None to leave the request unanswered."""


class Network:
    def __init__(self, tick: float = 0.004, latency: float = 0.001) -> None:
        self.time, self.tick, self.latency = 0.0, tick, latency
        self.real_time_factor = 1.0
        self.use_sim_time = False
        self.clock_period = 0.0  # of a simulator's /clock, which is all that the sender knows of its time
        self.is_paused = False  # as a simulator is
        self.wall = 0.0
        self.actions: dict[str, ActionServer] = {}
        self.delays: dict[str, float] = {}  # of the goals for an action
        self.services: dict[str, Callable[[Any], Any]] = {}
        self.topics: dict[str, str] = {}  # their types
        self.publishers: Counter[str] = Counter()  # of the topics that may have several
        self.sent: list[tuple[str, Any]] = []  # each goal, and each call that changes something, with where it went
        self.check_fields: Callable[[str, dict[str, Any]], object] = lambda kind, fields: None
        self._events: list[tuple[float, int, Callable[[], object]]] = []
        self._order = itertools.count()
        self._subscriptions: list[Any] = []
        self._answers: deque[tuple[Future[Any], Any]] = deque()
        self._turn = 0

    def now(self) -> float:
        return self.time + (0 if self.use_sim_time else EPOCH)

    def _senders_time(self) -> float:
        return self.now() - (self.time % self.clock_period if self.clock_period else 0)

    def monotonic(self) -> float:
        return self.wall

    def after(self, seconds: float, event: Callable[[], object]) -> None:
        heapq.heappush(self._events, (round(self.time + seconds, 9), next(self._order), event))

    def every(self, period: float, event: Callable[[], object], phase: float = 0) -> None:
        def repeat() -> None:
            self.after(period, repeat)
            event()

        self.after(phase, repeat)

    def advance(self, seconds: float) -> None:
        self.wall += seconds / self.real_time_factor
        end = self.time if self.is_paused else round(self.time + seconds, 9)
        while self._events and self._events[0][0] <= end:
            self.time, _, event = heapq.heappop(self._events)
            event()
        self.time = end

    def publish(self, topic: str, message: Any) -> None:
        for subscription in self._subscriptions:
            if subscription.topic == topic and subscription.kind == self.topics[topic]:
                self.after(self.latency, partial(subscription.queue.append, message))

    def answer(self, future: "Future[Any]", value: Any) -> None:
        self.after(self.latency, lambda: self._answers.append((future, value)))

    def _ask(self, handle: Callable[["Future[Any]"], object], delay: float = 0) -> "Future[Any]":
        future: Future[Any] = Future()
        self.after(self.latency + delay, lambda: handle(future))
        return future

    def _take_one(self) -> bool:
        if self._answers:
            future, value = self._answers.popleft()
            future.set_result(value)
            return True
        for _ in self._subscriptions:
            self._turn += 1
            subscription = self._subscriptions[self._turn % len(self._subscriptions)]
            if subscription.queue:
                subscription.hear(subscription.queue.popleft())
                return True
        return False

    def spin_once(self, timeout_sec: float) -> None:
        if not self._take_one() and timeout_sec > 0:
            self.advance(self.tick)
            self._take_one()

    def _goal_handle(self, server: ActionServer, goal: Goal) -> Message:
        def cancel(future: "Future[Any]") -> None:
            code = TERMINATED if goal.answer is not None else server.cancel(goal)
            if code is not None:
                self.answer(future, Message(return_code=code))

        return Message(
            accepted=server.accepts(goal),
            get_result_async=lambda: self._ask(goal.read_result),
            cancel_goal_async=lambda: self._ask(cancel),
        )

    def _action_client(self, _node: Any, kind: Any, name: str) -> Message:
        def send(request: Any) -> "Future[Any]":
            goal = Goal(self, copy(request))
            if hasattr(request, "trajectory"):
                # The sender stamps the same message anew each time.
                goal.request.trajectory = copy(request.trajectory)
                goal.request.trajectory.header = deepcopy(request.trajectory.header)
            self.sent.append((name, goal.request))
            return self._ask(
                lambda future: self.answer(future, self._goal_handle(self.actions[name], goal)),
                self.delays.get(name, 0),
            )

        def is_ready() -> bool:
            return name in self.actions and kind.name == f"control_msgs/action/{self.actions[name].kind}"

        return Message(server_is_ready=is_ready, send_goal_async=send)

    def _service_client(self, kind: Any, name: str) -> Message:
        def call(request: Any) -> "Future[Any]":
            if kind.name not in QUESTIONS:
                self.sent.append((name, request))
            return self._ask(lambda future: self.answer(future, self.services[name](request)))

        return Message(service_is_ready=lambda: name in self.services, call_async=call)

    def _subscribe(self, kind: str, topic: str, hear: Callable[[Any], None], depth: int) -> Message:
        subscription = Message(kind=kind, topic=full_name(topic), hear=hear, queue=deque(maxlen=depth))
        self._subscriptions.append(subscription)
        return subscription

    def _publishers_of(self, topic: str) -> list[Message]:
        name = full_name(topic)
        return [Message(topic_type=self.topics[name])] * self.publishers.get(name, 1) if name in self.topics else []

    def _set_fields(self, message: Any, fields: dict[str, Any]) -> None:
        self.check_fields(message.kind, fields)
        vars(message).update(vars(message_of(fields)))

    def _node(self) -> Message:
        return Message(
            get_parameter=lambda name: Message(value={"use_sim_time": self.use_sim_time}[name]),
            get_clock=lambda: Message(now=lambda: Message(nanoseconds=round(1e9 * self._senders_time()))),
            create_subscription=self._subscribe,
            destroy_subscription=self._subscriptions.remove,
            create_client=self._service_client,
            get_publishers_info_by_topic=self._publishers_of,
            resolve_topic_name=full_name,
            resolve_service_name=full_name,
            get_service_names_and_types=lambda: [(name, []) for name in self.services],
        )

    @contextmanager
    def as_rclpy(self) -> Iterator[None]:
        def interface(name: str) -> Message:
            return Message(name=name, Goal=lambda: Message(kind=name), Request=partial(Message, kind=name))

        executor = Message(add_node=lambda node: True, spin_once=self.spin_once)
        modules = {
            "rclpy": Message(
                init=lambda args, signal_handler_options: None,
                shutdown=self._subscriptions.clear,
                create_node=lambda name: self._node(),
            ),
            "rclpy.action": Message(ActionClient=self._action_client),
            "rclpy.executors": Message(SingleThreadedExecutor=lambda: executor),
            "rclpy.qos": Message(qos_profile_sensor_data=SENSOR_DATA_DEPTH),
            "rclpy.signals": Message(SignalHandlerOptions=Message(NO=0)),
            "rosidl_runtime_py.set_message": Message(set_message_fields=self._set_fields),
            "rosidl_runtime_py.utilities": Message(get_action=interface, get_service=interface, get_message=str),
        }
        with mock.patch.dict(sys.modules, modules), mock.patch("time.monotonic", self.monotonic):
            yield
