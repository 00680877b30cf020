"""Cancels all goals, and finds out whether that stopped the robot."""

from contextlib import suppress

from .link import Goal, Link
from .states import JointStates, Source

# The `return_code`s of action_msgs/CancelGoal.
CANCELLED, ALREADY_ENDED = 0, 3
REFUSALS = {1: "rejected the cancellation", 2: "does not know its goal"}
# Seconds by the wall clock, since ROS time may be what has stopped.
LONGEST_STOP = 2.0
# A joint stands still if it stays within this many radians or metres for this many seconds.
STILL_DISTANCE = 0.001
STILL_SECONDS = 0.2


def cancel_fault(goal: Goal) -> str:
    """Empty once the goal is known not to run."""
    code = goal.cancel_code()
    if goal.accepted() is False or code in (CANCELLED, ALREADY_ENDED) or goal.outcome() is not None:
        return ""
    if code is None:
        return "did not answer the cancellation"
    return f"{REFUSALS.get(code, 'did not cancel')} (return_code {code})"


def stop(link: Link, goals: list[Goal], states: JointStates, joints: list[Source], stale: float) -> list[str]:
    """Returns the reasons to think that something still moves."""
    start = link.wall()
    rests = {joint: (states.latest(joint), start) for joint in joints}

    def moving() -> list[Source]:
        for joint, (position, _) in rests.items():
            if not abs(states.latest(joint) - position) <= STILL_DISTANCE:
                rests[joint] = states.latest(joint), link.wall()
        return [joint for joint, (_, since) in rests.items() if link.wall() - since < STILL_SECONDS]

    while link.wall() - start < LONGEST_STOP:
        # Whatever went wrong may go wrong again, and must not keep another goal from being cancelled.
        for goal in goals:
            with suppress(Exception):
                goal.cancel()
        with suppress(Exception):
            link.spin()
            if not moving() and not any(map(cancel_fault, goals)):
                break

    doubts = [f"{goal.name} {fault}" for goal in goals if (fault := cancel_fault(goal))]
    silent = [joint for joint in joints if states.age(joint) > stale]
    for what, some in (("still moving", moving()), ("not reported, so perhaps moving", silent)):
        if some:
            doubts.append(f"{what}: " + ", ".join(f"{name} on {topic}" for topic, name in some))
    return doubts
