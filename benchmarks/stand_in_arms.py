"""A stand-in for joint_trajectory_controller with joint_state_broadcaster, and for what the UR driver adds to them."""

import math
from types import SimpleNamespace as Message
from typing import Any, Protocol

import numpy as np
from numpy.typing import NDArray
from stand_in_ros import ABORTED, CANCELED, NO_ERROR, SUCCEEDED, Goal, Network, header, seconds_of

Array = NDArray[np.float64]

INVALID_GOAL, PATH_TOLERANCE_VIOLATED, GOAL_TOLERANCE_VIOLATED = -1, -4, -5
DOUBLE, STRING_ARRAY = 3, 9  # of rcl_interfaces/ParameterType
# Seconds. A result that the control loop has set is sent by a timer, at `action_monitor_rate`.
MONITOR_PERIOD = 0.05
# From the ends' positions, velocities and accelerations to a quintic's coefficients, over a unit of time.
QUINTIC = np.linalg.inv(
    [[np.polynomial.Polynomial.basis(k).deriv(order)(end) for k in range(6)] for end in (0, 1) for order in range(3)]
)
POWERS = np.arange(6)


class Servos(Protocol):
    def positions(self) -> Array: ...
    def velocities(self) -> Array: ...
    def drive(self, positions: Array, velocities: Array) -> None: ...


class IdealServos:
    """They are where they were told to be, `delay` cycles later, unless they are blocked."""

    def __init__(self, positions: Any, delay: int = 0) -> None:
        self.at = np.array(positions, float)
        self.delay, self.is_blocked = delay, False
        self._commands: list[Array] = []
        self._velocities: Array = np.zeros_like(self.at)

    def positions(self) -> Array:
        return self.at

    def velocities(self) -> Array:
        return self._velocities

    def drive(self, positions: Array, velocities: Array) -> None:
        self._velocities = velocities * (not self.is_blocked)
        self._commands = [*self._commands, positions][-1 - self.delay :]
        if not self.is_blocked:
            self.at = self._commands[0]


class Spline:
    def __init__(self, times: Array, rates: Array) -> None:
        """`rates` has the position, velocity and acceleration of each point."""
        self.times, self._spans = times, np.diff(times)
        scales = self._spans[:, None, None] ** np.arange(3)[:, None]
        self._coefficients = QUINTIC @ np.concatenate([rates[:-1] * scales, rates[1:] * scales], axis=1)

    def at(self, time: float) -> tuple[Array, Array]:
        piece = min(max(int(np.searchsorted(self.times, time)) - 1, 0), len(self._spans) - 1)
        powers = min(max((time - self.times[piece]) / self._spans[piece], 0), 1) ** POWERS
        coefficients = self._coefficients[piece]
        return powers @ coefficients, (POWERS[1:] * powers[:-1]) @ coefficients[1:] / self._spans[piece]


class ControllerManager:
    """Its list of controllers. It has each one's state, by name."""

    def __init__(self, network: Network, states: dict[str, str]) -> None:
        self.states = states
        network.services["/controller_manager/list_controllers"] = self._list

    def _list(self, _request: Any) -> Message:
        return Message(controller=[Message(name=name, state=state) for name, state in self.states.items()])


class TrajectoryController:
    """On a computer of its own, whose clock is `skew` ahead.

    - It joins the present state to the first point, and the points to each other, by quintics.
    - Its time runs at `speed_scaling`, from the goal's arrival on. A UR sets that by its slider, and to 0 in a pause.
    - It publishes its state only while it is active. A recent one adds its speed scaling and its trajectory's time.
    - With `gains`, its parameters say that it commands only torques, as franka_ros2's do.
    - It compares the state with the goal's tolerances; 0 means none.
    - After a cancellation or an abort it holds the present position. With `decelerate_on_cancel`, each joint first
      brakes by itself, at `deceleration`.
    """

    kind = "FollowJointTrajectory"

    def __init__(
        self, network: Network, name: str, joints: list[str], servos: Servos, period: float, phase: float = 0
    ) -> None:
        self.network, self.name, self.joints, self.servos, self.period = network, name, joints, servos, period
        self.skew, self.speed_scaling, self.is_active = 0.0, 1.0, True
        self.states_topic, self.broadcasts = "/joint_states", True
        self.cancel_code: int | None = NO_ERROR  # with any other, the goal goes on
        self.deceleration, self.is_recent = math.inf, True
        self.gains: list[float] = []  # p, of each joint
        self.goal: Goal | None = None
        self.time = 0.0  # in the trajectory
        self._spline: Spline | None = None
        self._held = servos.positions().copy()
        self._braking_from = np.zeros(len(joints))  # velocities
        self._ended: list[tuple[Goal, int, int]] = []
        network.actions[f"{name}/follow_joint_trajectory"] = self
        network.topics[f"{name}/controller_state"] = "control_msgs/msg/JointTrajectoryControllerState"
        network.services[f"{name}/get_parameters"] = self._get_parameters
        network.every(period, self._update, phase)
        network.every(MONITOR_PERIOD, self._send_results)

    def now(self) -> float:
        return self.network.now() + self.skew

    def _get_parameters(self, request: Any) -> Message:
        known = {
            f"gains.{joint}.p": Message(type=DOUBLE, double_value=gain)
            for joint, gain in zip(self.joints, self.gains or [0.0] * len(self.joints), strict=True)
        }
        interfaces = ["effort" if self.gains else "position"]
        known["command_interfaces"] = Message(type=STRING_ARRAY, string_array_value=interfaces)
        return Message(values=[known[name] for name in request.names] if known.keys() >= set(request.names) else [])

    def accepts(self, goal: Goal) -> bool:
        trajectory = goal.request.trajectory
        times = np.array([seconds_of(point.time_from_start) for point in trajectory.points])
        stamp = seconds_of(trajectory.header.stamp)
        if (
            not self.is_active
            or sorted(trajectory.joint_names) != sorted(self.joints)
            or np.abs(trajectory.points[-1].velocities).max() > np.finfo(np.float32).eps
            or np.diff(times).min() <= 0
            or 0 < stamp < self.now() - times[-1]
        ):
            return False
        self._end(ABORTED, INVALID_GOAL)
        self.goal, self._spline = goal, None
        return True

    def cancel(self, goal: Goal) -> int | None:
        if goal is self.goal and self.cancel_code == NO_ERROR:
            self._end(CANCELED, 0)
        return self.cancel_code

    def deactivate(self) -> None:
        """As the UR driver's controller stopper does when the robot's program ends."""
        self.is_active = False
        self._end(ABORTED, INVALID_GOAL)

    def _end(self, status: int, code: int) -> None:
        if self.goal is not None:
            self._ended.append((self.goal, status, code))
            if status != SUCCEEDED:
                self._held, self._braking_from = self.servos.positions().copy(), self.servos.velocities()
        self.goal = None

    def _send_results(self) -> None:
        for goal, status, code in self._ended:
            goal.end(status, error_code=code, error_string="")
        self._ended.clear()

    def _begin(self, request: Any, positions: Array) -> Spline:
        trajectory = request.trajectory
        order = [trajectory.joint_names.index(joint) for joint in self.joints]
        times = np.array([seconds_of(point.time_from_start) for point in trajectory.points])
        rates = np.array([[p.positions, p.velocities, p.accelerations] for p in trajectory.points])[..., order]
        stamp = seconds_of(trajectory.header.stamp)
        self.time = self.now() - stamp if stamp else 0
        if self.time < times[0]:
            times = np.concatenate([[self.time], times])
            rates = np.concatenate([[[positions, 0 * positions, 0 * positions]], rates])
        return Spline(times, rates)

    def _violates(self, tolerances: list[Any], errors: Array) -> bool:
        return any(0 < row.position < abs(errors[self.joints.index(row.name)]) for row in tolerances)

    def _follow(self, request: Any, positions: Array) -> Array:
        if self._spline is None:
            self._spline = self._begin(request, positions)
        else:
            self.time += self.period * self.speed_scaling
        errors, overtime = self._spline.at(self.time)[0] - positions, self.time - self._spline.times[-1]
        self._held, velocities = self._spline.at(self.time + self.period)
        if overtime < 0:
            if self._violates(request.path_tolerance, errors):
                self._end(ABORTED, PATH_TOLERANCE_VIOLATED)
        elif not self._violates(request.goal_tolerance, errors):
            self._end(SUCCEEDED, 0)
        elif 0 < seconds_of(request.goal_time_tolerance) < overtime:
            self._end(ABORTED, GOAL_TOLERANCE_VIOLATED)
        return velocities * self.speed_scaling

    def _brake(self) -> Array:
        before = self._braking_from
        seconds = np.minimum(np.abs(before) / self.deceleration, self.period * self.speed_scaling)
        self._braking_from = np.sign(before) * np.maximum(np.abs(before) - self.deceleration * seconds, 0)
        self._held = self._held + seconds * (before + self._braking_from) / 2
        return self._braking_from * self.speed_scaling

    def _update(self) -> None:
        positions = self.servos.positions().copy()
        velocities = self._follow(self.goal.request, positions) if self.goal is not None else 0 * positions
        if self.goal is None:
            velocities = self._brake() if self.deceleration < math.inf else 0 * positions
        self.servos.drive(self._held, velocities)
        stamped = header(self.now())
        if self.is_active:
            report = Message(header=stamped)
            if self.is_recent:
                report.speed_scaling_factor = self.speed_scaling
                report.reference = Message(time_from_start=header(self.time if self.goal else 0).stamp)
            self.network.publish(f"{self.name}/controller_state", report)
        if self.broadcasts:
            self.network.topics[self.states_topic] = "sensor_msgs/msg/JointState"
            state = Message(header=stamped, name=self.joints, position=positions.tolist())
            self.network.publish(self.states_topic, state)
