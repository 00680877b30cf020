"""Stand-ins for the drivers of the Robotiq 2F, the Franka Hand, the Robotiq EPick and Gazebo's vacuum gripper."""

import math
from types import SimpleNamespace as Message
from typing import Any, Protocol

from stand_in_ros import ABORTED, CANCELED, NO_ERROR, SUCCEEDED, Goal, Network, header

PERIOD = 0.01


class Fingers(Protocol):
    def position(self) -> float: ...
    def drive(self, target: float) -> None:
        """Called once each PERIOD."""


class IdealFingers:
    """They move at one speed, and no further towards closed than `object_at`."""

    def __init__(self, position: float, closed: float, speed: float) -> None:
        self.at, self.closed, self.speed = position, closed, speed
        self.object_at: float | None = None

    def position(self) -> float:
        return self.at

    def drive(self, target: float) -> None:
        if self.object_at is not None and abs(target - self.closed) < abs(self.object_at - self.closed):
            target = self.object_at
        self.at += min(max(target - self.at, -self.speed * PERIOD), self.speed * PERIOD)


class Jaws:
    kind = "GripperCommand"

    def __init__(self, network: Network, action: str, joint: str, fingers: Fingers) -> None:
        self.network, self.joint, self.fingers = network, joint, fingers
        self.states_topic = "/joint_states"
        self.target = fingers.position()
        self.goal: Goal | None = None
        network.actions[action] = self
        network.every(PERIOD, self._update)

    def accepts(self, goal: Goal) -> bool:
        raise NotImplementedError

    def cancel(self, goal: Goal) -> int | None:
        if goal is self.goal:
            self.target = self.fingers.position()
            self._end(CANCELED, self.target)
        return NO_ERROR

    def _end(self, status: int, position: float, stalled: bool = False, reached_goal: bool = False) -> None:
        where = {"position": position} if self.kind == "GripperCommand" else {"state": Message(position=[position])}
        if self.goal is not None:
            self.goal.end(status, stalled=stalled, reached_goal=reached_goal, **where)
        self.goal = None

    def _judge(self, speed: float) -> None:
        raise NotImplementedError

    def _update(self) -> None:
        before = self.fingers.position()
        self.fingers.drive(self.target)
        if self.goal is not None:
            self._judge(abs(self.fingers.position() - before) / PERIOD)
        self._report()

    def _report(self) -> None:
        self.network.topics[self.states_topic] = "sensor_msgs/msg/JointState"
        state = Message(header=header(self.network.now()), name=[self.joint], position=[self.fingers.position()])
        self.network.publish(self.states_topic, state)


class GripperController(Jaws):
    """ros2_control's, with its defaults. It answers within its tolerance or at a stall, and goes on driving."""

    goal_tolerance, stall_timeout, allow_stalling, stall_velocity = 0.01, 1.0, False, 0.001

    def accepts(self, goal: Goal) -> bool:
        self._end(CANCELED, 0)
        position = goal.request.command.position
        self.goal, self.target = goal, position if self.kind == "GripperCommand" else position[0]
        self._moved = self.network.time
        return True

    def _judge(self, speed: float) -> None:
        position = self.fingers.position()
        if abs(position - self.target) < self.goal_tolerance:
            self._end(SUCCEEDED, position, reached_goal=True)
        elif speed > self.stall_velocity:
            self._moved = self.network.time
        elif self.network.time - self._moved > self.stall_timeout:
            self._end(SUCCEEDED if self.allow_stalling else ABORTED, position, stalled=True)


class Robotiq(GripperController):
    """As ros2_robotiq_gripper configures that controller. Its driver never reports a velocity, so every goal stalls."""

    kind = "ParallelGripperCommand"
    goal_tolerance, stall_timeout, allow_stalling = 0.02, 0.05, True

    def _judge(self, speed: float) -> None:
        super()._judge(0)


class FrankaHand(Jaws):
    """franka_gripper's `gripper_action`.

    It doubles the position to a width, and answers with a width. A narrower one is a grasp: the fingers close until
    they are stopped, and succeed if that is within epsilon of it. It never sets `stalled`. It reads the width 15
    times a second, and knows only the last reading when it takes a goal or answers.
    """

    max_width, epsilon = 0.0799, 0.005

    def __init__(self, network: Network, action: str, joint: str, fingers: Fingers, phase: float = 0) -> None:
        super().__init__(network, action, joint, fingers)
        self._read_width = 2 * fingers.position()
        network.every(1 / 15, self._read, phase)

    def _read(self) -> None:
        self._read_width = 2 * self.fingers.position()
        super()._report()

    def _report(self) -> None:
        """Only a reading is published."""

    def accepts(self, goal: Goal) -> bool:
        self.goal, self._width, width = goal, 2 * goal.request.command.position, self._read_width
        if not 0 <= self._width <= self.max_width:
            self._end(ABORTED, 0)
        elif abs(self._width - width) < 1e-4:
            self._end(SUCCEEDED, width, reached_goal=True)
        else:
            self.target = self._width / 2 if self._width >= width else 0
        return True

    def _judge(self, speed: float) -> None:
        if speed == 0:
            width = 2 * self.fingers.position()
            is_near = abs(width - self._width) < self.epsilon
            self._end(SUCCEEDED if is_near else ABORTED, self._read_width, reached_goal=is_near)


class Cups:
    """They seal `sealing_seconds` after the pump starts, and hold on as long after it stops."""

    def __init__(self, network: Network, topic: str, kind: str) -> None:
        self.network, self.sealing_seconds, self.leaks, self.reports = network, 0.1, False, True
        self.is_on, self._switched = False, -math.inf
        network.topics[topic] = kind
        network.publishers[topic] += 1
        network.every(1 / 30, lambda: network.publish(topic, self._status()) if self.reports else None)

    def switch(self, is_on: bool) -> None:
        if is_on != self.is_on:
            self.is_on, self._switched = is_on, self.network.time

    def is_sealed(self) -> bool:
        return not self.leaks and self.is_on == (self.network.time - self._switched >= self.sealing_seconds)

    def _status(self) -> Message:
        raise NotImplementedError


class EPick(Cups):
    """Its action and its service succeed as soon as the pump is switched.

    The seal is on a topic. The driver's is /object_detection_status in any namespace, unless it is remapped.
    """

    kind = "GripperCommand"
    REGULATING, AT_LEAST_VACUUM, NO_OBJECT = 0, 1, 3

    def __init__(self, network: Network, name: str, is_remapped: bool = True) -> None:
        topic = f"{name if is_remapped else ''}/object_detection_status"
        super().__init__(network, topic, "epick_msgs/msg/ObjectDetectionStatus")
        network.actions[f"{name}/gripper_cmd"] = self
        network.services[f"{name}/grip_cmd"] = self._serve

    def accepts(self, goal: Goal) -> bool:
        self.switch(goal.request.command.position >= 0.5)
        goal.end(SUCCEEDED, position=float(self.is_on), stalled=False, reached_goal=True)
        return True

    def cancel(self, goal: Goal) -> int | None:
        return NO_ERROR

    def _serve(self, request: Any) -> Message:
        self.switch(request.data)
        return Message(success=True, message="")

    def _status(self) -> Message:
        unsealed = self.REGULATING if self.is_on and not self.leaks else self.NO_OBJECT
        return Message(status=self.AT_LEAST_VACUUM if self.is_sealed() else unsealed)


class GazeboVacuum(Cups):
    """Its service fails if it changes nothing."""

    def __init__(self, network: Network, name: str) -> None:
        super().__init__(network, f"{name}/grasping", "std_msgs/msg/Bool")
        network.services[f"{name}/switch"] = self._serve

    def _serve(self, request: Any) -> Message:
        changes = request.data != self.is_on
        self.switch(request.data)
        return Message(success=changes, message="")

    def _status(self) -> Message:
        return Message(data=self.is_sealed())
