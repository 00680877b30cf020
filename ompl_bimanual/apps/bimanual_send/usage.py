"""A job in the user's terms: its steps in words, and whether the options fit them."""

from .errors import BadInputError
from .options import Options
from .steps import Move, Step, Wait, commands_of


def describe(step: Step) -> str:
    heading = f"move {step.heading.number} of {step.heading.of} begins: " if step.heading else ""
    return heading + action_of(step)


def action_of(step: Step) -> str:
    if isinstance(step, Wait):
        return "wait outside the machine"
    if isinstance(step, Move):
        verb = "carry the object" if step.is_carry else "move the arms"
        return f"{verb} for {step.motion.times[-1]:.2f} s"
    words = []
    for command in step.commands:
        if command.wait is not None:
            words.append(f"switch the vacuum of {command.arm} {'on' if command.position else 'off'}")
        elif command.touches_at is not None:
            words.append(f"grasp with {command.arm} at {command.touches_at:.4f}")
        else:
            words.append(f"move the gripper of {command.arm} to {command.position:.4f}")
    return ", and ".join(words)


def can_repeat(steps: list[Step]) -> bool:
    return any(step.heading and step.heading.repeats for step in steps)


def require_signals(options: Options, steps: list[Step]) -> None:
    waits = [step.after for step in steps if isinstance(step, Wait)]
    for flag, moves in (("--signal", options.signal), ("--outside", options.outside)):
        if moves and not waits:
            raise BadInputError(f"{flag}: the arms never wait in this file; give a move of the job `wait_outside`")
        for move in moves.keys() - {"", *map(str, waits)}:
            raise BadInputError(f"{flag}: the arms wait after the moves {waits}, and not after '{move}'")
    for number in waits:
        options.signal_after(number)


def require_usable(options: Options, steps: list[Step]) -> None:
    if options.cycles > 1 and not can_repeat(steps):
        raise BadInputError(
            "--cycles: this file is no cycle; plan a job with `repeat: true`. If objects stay, its last move needs "
            "`wait_outside` too, so that they can be taken away"
        )
    require_signals(options, steps)
    if options.from_step is not None and not 1 <= options.from_step <= len(steps):
        raise BadInputError(f"--from-step {options.from_step}: the steps are 1 to {len(steps)}; --dry-run lists them")
    moves = [step for step in steps if isinstance(step, Move)]
    if any(move.joints != moves[0].joints for move in moves):
        raise BadInputError("the moves name different joints; export the plan again")
    actions = [options.trajectory_action(name) for move in moves[:1] for name in move.controllers]
    if len(set(actions)) < len(actions):
        raise BadInputError("two trajectories would go to one action; for one controller, export without --per-arm")

    commands = commands_of(steps)
    has_vacuum = {command.arm: command.wait is not None for command in commands}
    has_vacuum |= {hand.arm: hand.vacuum for step in steps for hand in step.hands}
    if steps and not has_vacuum:
        raise BadInputError("the file does not say whether the grippers hold anything; export the plan again")
    for arm in options.vouch:
        if arm not in has_vacuum:
            raise BadInputError(f"--vouch: '{arm}' is not an arm; those are: {', '.join(has_vacuum) or 'none'}")
    jaws = [action for arm, action in options.gripper.items() if has_vacuum.get(arm) is False]
    if len(set(jaws)) < len(jaws):
        raise BadInputError(f"--gripper: both arms' jaws would go to {jaws[0]}; give each its own action")
    for flag, arms, is_for_vacuum in (
        ("--vacuum", options.vacuum, True),
        ("--seal", options.seal, True),
        ("--gripper-driver", options.gripper_driver, False),
        ("--gripper-states", options.gripper_states, False),
    ):
        fitting = [arm for arm, vacuum in has_vacuum.items() if vacuum == is_for_vacuum]
        for arm in arms.keys() - fitting:
            kind = "a vacuum" if is_for_vacuum else "jaws"
            raise BadInputError(f"{flag}: '{arm}' is not an arm with {kind}; those are: {', '.join(fitting) or 'none'}")
    for command in commands:
        if command.arm not in options.vacuum:
            options.gripper_action(command.arm)
