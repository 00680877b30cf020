"""What cannot be confirmed of each arm's hold. A job starts only if the user vouches for every such arm."""

from .errors import RobotError
from .hands import Hands
from .options import Options
from .steps import Move, Step, commands_of

FORMER_FILE = (
    "the file is from an earlier release: it does not say when the gripper holds the object, and leaves the joints' "
    "tolerances to the controllers; export the plan again"
)


def force_doubt(arm: str, steps: list[Step]) -> str:
    """ros2_control's gripper controllers report the effort that they were asked for, if any, and not the real one."""
    forces = [c.force for c in commands_of(steps) if c.arm == arm and c.touches_at is not None]
    needed = f"the {max(forces):g} N" if forces else "the `force`"
    return (
        f"ros2_control does not tell whether the jaws press with {needed} that the plan counts on. A stock Robotiq 2F "
        "ignores the goal's effort and presses at half strength; set its `gripper_force_multiplier`, and measure it"
    )


def doubts_of(steps: list[Step], first: int, options: Options, hands: Hands) -> list[tuple[str, str]]:
    """Each with its arm, for a job that starts at step number `first`."""
    if not steps[0].hands:
        return [(arm, FORMER_FILE) for arm in dict.fromkeys(command.arm for command in commands_of(steps))]
    moves = [step for step in steps[first - 1 :] if isinstance(step, Move)]
    carrying = {hand.arm for move in moves for hand in move.hands if hand.holds}
    doubts = []
    for hand in steps[0].hands:
        if blindness := hands.blindness(hand):
            doubts.append((hand.arm, blindness))
        if hand.arm in carrying and not hand.vacuum and options.driver_of(hand.arm) != "franka":
            doubts.append((hand.arm, force_doubt(hand.arm, steps)))
    return doubts


def require_vouched(doubts: list[tuple[str, str]], options: Options) -> None:
    left = [(arm, doubt) for arm, doubt in doubts if arm not in options.vouch]
    if left:
        flags = " ".join(dict.fromkeys(f"--vouch {arm}" for arm, _ in left))
        reasons = "".join(f"\n  {arm}: {doubt}" for arm, doubt in left)
        raise RobotError(
            f"the grippers' hold cannot be confirmed:{reasons}\nWhere you have made sure of it yourself, give {flags}"
        )
