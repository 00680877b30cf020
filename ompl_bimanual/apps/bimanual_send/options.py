from dataclasses import dataclass

from .errors import BadInputError

# Seconds, unless --lead is given.
USUAL_LEAD = 0.5


@dataclass(frozen=True)
class Options:
    """The command's flags; docs/sender.md explains them. A dictionary is by arm or by move, with "" for all."""

    trajectory: dict[str, str]
    gripper: dict[str, str]
    gripper_driver: dict[str, str]
    vacuum: dict[str, str]
    seal: dict[str, str]
    vouch: list[str]
    joint_states: dict[str, str]
    gripper_states: dict[str, str]
    signal: dict[str, str]
    outside: dict[str, str]
    cycles: float
    start_tolerance: float
    lead: float | None
    payload: float | None
    patience: float
    stale: float
    max_skew: float | None
    servo_lag: float
    from_step: int | None
    dry_run: bool

    @property
    def whole_lead(self) -> float:
        return self.lead or USUAL_LEAD

    def trajectory_action(self, controller: str) -> str:
        return required("trajectory", self.trajectory, controller)

    def gripper_action(self, arm: str) -> str:
        return required("gripper", self.gripper, arm)

    def driver_of(self, arm: str) -> str:
        """Of its jaws."""
        usual = "franka" if self.gripper.get(arm, "").endswith("/gripper_action") else "ros2_control"
        return self.gripper_driver.get(arm, usual)

    def signal_after(self, move: int) -> str:
        if topic := self.signal.get(str(move), self.signal.get("")):
            return topic
        raise BadInputError(
            f"the arms wait outside after move {move}, and nothing would let them go on; give --signal TOPIC"
        )

    def outside_after(self, move: int) -> str:
        """Empty if no machine is to be told."""
        return self.outside.get(str(move), self.outside.get("", ""))

    def joint_topic(self, controller: str) -> str:
        return self.joint_states.get(controller, self.joint_states.get("", "/joint_states"))

    def gripper_topic(self, arm: str) -> str:
        return self.gripper_states.get(arm, self.joint_topic(arm))


def required(flag: str, actions: dict[str, str], arm: str) -> str:
    if arm not in actions:
        raise BadInputError(f"a step has no action to go to; give --{flag} {arm + '=' if arm else ''}ACTION")
    return actions[arm]
