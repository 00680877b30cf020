"""The robot as a job sees it: what must be known of it before anything moves, and how to wait for it."""

import math
from collections.abc import Callable
from typing import Any

import numpy as np

from .controllers import Controllers, beside, inactive
from .errors import BadInputError, RobotError
from .hands import Hands
from .link import Link, Request
from .options import Options
from .states import CLOCK_WINDOW, Clock, JointStates, require_one_time
from .steps import Array, Hand, Joint

# Our clock may differ from the controllers' by this share of --lead, so that a start stamp is still in their future.
LEAD_SHARE = 0.2
# Seconds for which a topic that may not exist is awaited, and by which a gripper's state may trail its driver's answer.
TOPIC_DELAY = 1.0
# Each takes at least one topic's message, and a job listens to no more topics than this.
CATCH_UP_SPINS = 8
# Seconds by the wall clock without a spin, after which messages have queued.
BUSY_SECONDS = 0.005


class Robot:
    def __init__(
        self, link: Link, options: Options, joints: list[Joint], hands: list[Hand], interruption: Callable[[], str]
    ) -> None:
        """`interruption` says why the user wants the job stopped, or gives an empty string."""
        self.link, self._options, self._interruption = link, options, interruption
        self.sources = [(options.joint_topic(controller), name) for controller, name in joints]
        if len(set(self.sources)) < len(self.sources):
            raise BadInputError("both arms have the same joint names; give --joint-states ARM=TOPIC for each")
        jaws = [options.gripper_topic(hand.arm) for hand in hands if not hand.vacuum]
        self.states = JointStates(link, [topic for topic, _ in self.sources] + jaws)
        self.hands = Hands(link, self.states, options, hands)
        self._joints = joints
        actions = dict.fromkeys(options.trajectory_action(controller) for controller, _ in joints)
        self.controllers = Controllers(link, list(actions))
        self._last_tick = link.now(), link.wall()
        self._least_step = math.inf

    @property
    def tick(self) -> float:
        """The seconds by which a simulator's clock steps, and so may trail the stamps of its messages."""
        return self._least_step if self.link.is_simulated and self._least_step < math.inf else 0

    @property
    def stale(self) -> float:
        return self._options.stale + self.tick

    def wait(self, is_done: Callable[[], bool | None], seconds: float = math.inf) -> bool:
        """For at most that much ROS time."""
        link = self.link
        deadline = link.now() + seconds
        while True:
            if reason := self._interruption():
                raise RobotError(reason)
            if is_done():
                return True
            if link.now() >= deadline:
                return False
            link.spin()
            if link.now() != self._last_tick[0]:
                # The first step, from 0, is to wherever the simulation has got.
                if self._last_tick[0] > 0:
                    self._least_step = min(self._least_step, abs(link.now() - self._last_tick[0]))
                self._last_tick = link.now(), link.wall()
            elif link.wall() - self._last_tick[1] > self._options.patience:
                raise RobotError(
                    f"ROS time has stood still for {self._options.patience:g} s; is the simulator running?"
                )

    def catch_up(self) -> None:
        """With the messages that have queued while something slow was done."""
        if self.link.wall() - self._last_tick[1] > BUSY_SECONDS:
            for _ in range(CATCH_UP_SPINS):
                self.link.spin()

    def connect(self, requests: list[Request], hands: list[Hand]) -> None:
        patience = self._options.patience
        self._last_tick = self.link.now(), self.link.wall()
        # Simulated time is 0 until the first message on /clock.
        self.wait(lambda: self.link.now() > 0)
        for request in requests:
            if not self.wait(request.has_server, patience):
                raise RobotError(f"no server answers at {request.name}")
        if not self.wait(lambda: all(map(self.states.has, self.sources)), patience):
            topic, name = next(source for source in self.sources if not self.states.has(source))
            raise RobotError(f"{topic} does not report {name}; export with the names that your controllers use")
        if not self.wait(self.hands.has_found_seals, patience):
            silent = (topic for arm, topic in self._options.seal.items() if self.hands.is_sealed(arm) is None)
            raise RobotError(f"nothing is published on {' or '.join(silent)}")
        self.wait(lambda: not any(self.hands.blindness(hand) for hand in hands if not hand.vacuum), TOPIC_DELAY)

    def _answer(self, service: str, answer: Callable[[], dict[str, Any] | None] | None) -> dict[str, Any]:
        """Empty if there is no such service."""
        if answer is None:
            return {}
        if not self.wait(lambda: answer() is not None, self._options.patience):
            raise RobotError(f"{service} does not answer (see --patience)")
        return answer() or {}

    def require_active(self, actions: list[str]) -> None:
        """An inactive controller still has its action's server. Its manager is in the controller's namespace."""
        nodes = {action: action.rpartition("/")[0] for action in actions}
        services = {action: beside(node, "controller_manager/list_controllers") for action, node in nodes.items()}
        answers = {name: self._answer(name, self.link.ask_controllers(name)) for name in set(services.values())}
        for action, node in nodes.items():
            state = answers[services[action]].get(node.rpartition("/")[2], "active")
            if state != "active":
                raise inactive(action, f"is {state}")

    def stiffness(self) -> Array:
        """Of each joint: its gain p if its controller commands only torques, and otherwise infinite."""
        stiffness = np.full(len(self._joints), math.inf)
        for controller in dict.fromkeys(controller for controller, _ in self._joints):
            gains = {i: f"gains.{name}.p" for i, (own, name) in enumerate(self._joints) if own == controller}
            service = beside(self._options.trajectory_action(controller), "get_parameters")
            values = self._answer(service, self.link.ask_parameters(service, ["command_interfaces", *gains.values()]))
            if values.get("command_interfaces") == ["effort"]:
                for column, name in gains.items():
                    if not values.get(name, 0) > 0:
                        raise RobotError(f"{service} gives {name} as {values.get(name)}; set a gain above 0")
                    stiffness[column] = values[name]
        return stiffness

    def speed_scaling(self) -> float:
        """Raises RobotError unless all controllers run, and at one speed."""
        self.controllers.listen()
        if not self.wait(lambda: not self.controllers.silent(), TOPIC_DELAY):
            raise inactive(self.controllers.silent()[0], "publishes no state, so it is not active")
        return self.controllers.speed_scaling()

    def _controller_clocks(self) -> list[Clock]:
        return [clock for clock in self.controllers.clocks.values() if clock.was_heard()]

    def most_clock_lead(self) -> float:
        return max(clock.lead() for clock in self._controller_clocks() + self.states.clocks(self.sources))

    def measure_clocks(self, most_skew: float) -> None:
        """A controller's own stamps count too, since another node may have stamped the joints' states again."""
        self.controllers.listen()
        self.wait(lambda: len(self.controllers.reports) == len(self.controllers.clocks), TOPIC_DELAY)
        self.wait(lambda: False, CLOCK_WINDOW)
        self._require_one_time(self._controller_clocks(), most_skew)
        self.require_one_time(most_skew)
        # States that come too seldom are better found out now.
        self._require_fresh()
        for clock in self.states.clocks(self.sources):
            self._require_young(clock.name, clock.greatest_age())

    def require_one_time(self, most_skew: float) -> None:
        self._require_one_time(self.states.clocks(self.sources), most_skew)

    def _require_one_time(self, clocks: list[Clock], most_skew: float) -> None:
        # All who use simulated time have it from one topic, whose coarse ticks would pass for skew.
        most_apart = math.inf if self.link.is_simulated else self._options.max_skew or most_skew
        require_one_time(clocks, most_apart, LEAD_SHARE * self._options.whole_lead + self.tick)

    def _require_young(self, name: str, age: float) -> None:
        # A stamp from the future means that a clock has jumped.
        if abs(age) > self.stale:
            raise RobotError(f"the state of {name} is stale, by {age:.3f} s (see --stale)")

    def _require_fresh(self) -> None:
        for source in self.sources:
            self._require_young(f"{source[1]} on {source[0]}", self.states.age(source))
            position = self.states.latest(source)
            if not math.isfinite(position):
                raise RobotError(f"{source[1]} is at {position}")

    def positions(self) -> Array:
        """Raises RobotError unless they are fresh."""
        self._require_fresh()
        return self.states.together(self.sources)

    def require_hands(self, hands: list[Hand]) -> None:
        if not self.wait(lambda: not self.hands.fault(hands), TOPIC_DELAY):
            raise RobotError(self.hands.fault(hands))
