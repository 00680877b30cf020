"""The command line of bimanual-send."""

import argparse
import gc
import math
import signal
import sys
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from dataclasses import fields
from pathlib import Path
from typing import Any

from .errors import BadInputError, RobotError
from .options import USUAL_LEAD, Options

DESCRIPTION = """Sends what `bimanual export --format ros2` wrote to ROS 2 controllers, and stops both arms if they get
out of step. It is no safety system."""
# Ctrl-Z is among them, since nothing would watch the arms of a suspended job.
STOPPING_SIGNALS = (signal.SIGINT, signal.SIGTERM, signal.SIGHUP, signal.SIGQUIT, signal.SIGTSTP)
GRIPPER_DRIVERS = ("ros2_control", "franka")


def positive(text: str) -> float:
    if not 0 < float(text) < math.inf:
        raise ValueError(text)
    return float(text)


def nonnegative(text: str) -> float:
    return 0 if float(text) == 0 else positive(text)


def cycles(text: str) -> float:
    return math.inf if text == "forever" else positive(str(int(text)))


def make_parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(prog="bimanual-send", description=DESCRIPTION)
    parser.add_argument("steps", type=Path)
    for flag, value, meaning in (
        ("--trajectory", "[ARM=]ACTION", "a FollowJointTrajectory action; ARM may also be `shared`"),
        ("--gripper", "ARM=ACTION", "a gripper's action"),
        ("--gripper-driver", "ARM=DRIVER", "ros2_control or franka; default: franka for an action .../gripper_action"),
        ("--vacuum", "ARM=SERVICE", "a SetBool service that switches a vacuum, in place of --gripper"),
        ("--seal", "ARM=TOPIC", "says whether the cups hold something"),
        ("--vouch", "ARM", "run though this arm's hold cannot be confirmed; you have made sure of it yourself"),
        ("--joint-states", "[ARM=]TOPIC", "default: /joint_states"),
        ("--gripper-states", "ARM=TOPIC", "default: that of --joint-states"),
        ("--signal", "[MOVE=]TOPIC", "a Bool that must fall and rise before the arms go on after `wait_outside`"),
        ("--outside", "[MOVE=]SERVICE", "a SetBool service that gets true as the arms wait, and false before they go"),
    ):
        parser.add_argument(flag, metavar=value, help=meaning, action="append", default=[])
    for flag, kind, default, meaning in (
        ("--start-tolerance", positive, 0.005, "of each joint"),
        ("--tolerance-scale", positive, 1, "multiplies the tolerances that the file gives"),
        ("--patience", positive, 10, "seconds to wait for an answer, or for the arms to make progress"),
        ("--stale", positive, 0.05, "seconds after which a joint's state is too old"),
        ("--servo-lag", nonnegative, 0.05, "seconds by which an arm may trail its controller"),
    ):
        parser.add_argument(flag, type=kind, default=default, metavar="X", help=f"{meaning}; default: {default}")
    lead = f"seconds from sending to starting; default: {USUAL_LEAD}, and less if the controllers answer quickly"
    parser.add_argument("--lead", type=positive, metavar="X", help=lead)
    payload = "the mass that controllers of torques must bear; default: the object's"
    parser.add_argument("--payload", type=nonnegative, metavar="KG", help=payload)
    parser.add_argument("--max-skew", type=positive, metavar="X", help="seconds between clocks; default: from the plan")
    parser.add_argument("--from-step", type=int, metavar="N", help="go on with a job that was stopped in this step")
    repeats = "how often to run a job that has `repeat`: a number, or `forever`; default: 1"
    parser.add_argument("--cycles", type=cycles, default=1, metavar="N", help=repeats)
    parser.add_argument("--dry-run", action="store_true", help="list the steps and check the robot, but send nothing")
    return parser


def options_of(given: argparse.Namespace) -> Options:
    def by_arm(value: Any) -> Any:
        return {arm: name for arm, _, name in (w.rpartition("=") for w in value)} if isinstance(value, list) else value

    options = Options(
        **{field.name: by_arm(getattr(given, field.name)) for field in fields(Options)} | {"vouch": given.vouch}
    )
    for driver in options.gripper_driver.values():
        if driver not in GRIPPER_DRIVERS:
            raise BadInputError(f"--gripper-driver: '{driver}' is not known; give {' or '.join(GRIPPER_DRIVERS)}")
    return options


@contextmanager
def interruptions() -> Iterator[Callable[[], str]]:
    """A signal only leaves word, so that it can cut neither the sending of a goal nor its cancellation short."""
    caught: list[int] = []
    is_main = threading.current_thread() is threading.main_thread()
    # Under nohup, a hangup stays ignored.
    ours = [
        n for n in STOPPING_SIGNALS if is_main and not (n == signal.SIGHUP and signal.getsignal(n) == signal.SIG_IGN)
    ]
    former = {number: signal.signal(number, lambda number, _: caught.append(number)) for number in ours}
    try:
        yield lambda: f"interrupted by {signal.Signals(caught[0]).name}" if caught else ""
    finally:
        for number, handler in former.items():
            signal.signal(number, handler)


def tell(text: str) -> None:
    # The terminal may be gone.
    with suppress(OSError):
        print(f"bimanual-send: {text}", file=sys.stderr, flush=True)


def send(given: argparse.Namespace, ros_arguments: list[str]) -> None:
    # These come after the arguments are read, so that --help needs neither NumPy nor ROS 2.
    from .job import Job
    from .steps import read_steps
    from .usage import describe, require_usable

    options, steps = options_of(given), read_steps(given.steps, given.tolerance_scale)
    if options.dry_run:
        for number, step in enumerate(steps, 1):
            print(f"step {number}: {describe(step)}", flush=True)
    require_usable(options, steps)
    if not steps:
        return

    from .ros import connected

    with interruptions() as interruption, connected(ros_arguments) as link:
        job = Job(steps, link, options, interruption, tell)
        job.check()
        if options.dry_run:
            print("The robot is ready. Nothing was sent.")
            return
        # A collection that went through all the goals' points would leave the arms unwatched for too long.
        gc.freeze()
        try:
            job.run()
        finally:
            gc.unfreeze()


def main(words: list[str] | None = None) -> int:
    parser = make_parser()
    words = sys.argv[1:] if words is None else words
    own = words.index("--ros-args") if "--ros-args" in words else len(words)
    try:
        send(parser.parse_args(words[:own]), words[own:])
    except ImportError as error:
        parser.error(
            f"{error}; source a ROS 2 installation that has control_msgs, controller_manager_msgs and rosidl_runtime_py"
        )
    except BadInputError as error:
        parser.error(str(error))
    except (RobotError, KeyboardInterrupt) as error:
        tell(str(error) or "interrupted")
        return 1
    return 0
