"""Gives a move's goals to its controllers, so that they start together and soon.

The goals are always sent with the whole lead first, so a refusal or a slow answer comes long before any arm moves.
They may then be taken back, and sent again with better stamps.
"""

import math
from collections.abc import Callable

import numpy as np

from .errors import RobotError
from .link import Goal, Request
from .options import Options
from .robot import Robot
from .steps import Array
from .stop import cancel_fault

# All controllers must have accepted their goals after this share of the lead, so that the rest is left to cancel in.
ACCEPTING_SHARE = 0.6
# A shortened lead is at least this many seconds, and this many times as long as the goals took to be accepted.
SHORTEST_LEAD = 0.04
ROUND_TRIPS = 4
# A controller takes each joint to the first point within the lead, by a quintic. Over a distance d in a time t, its
# acceleration peaks at 5.8 d / t². That is kept to this many radians or metres per second squared.
QUINTIC_PEAK = 5.8
CATCH_UP_ACCELERATION = 1.0
# Slowed controllers must start within this share of the skew that would put the arms out of step.
SKEW_SHARE = 0.5
MOST_ALIGNMENTS = 30


def is_accepted(goal: Goal) -> bool:
    if goal.accepted() is False:
        raise RobotError(f"{goal.name} refused its goal")
    return bool(goal.accepted())


class Launch:
    def __init__(
        self, robot: Robot, options: Options, requests: list[Request], goals: list[Goal], look: Callable[[], None]
    ) -> None:
        """`goals` is kept to those that may run, for the caller to cancel. `look` raises if the arms must stop."""
        self._robot, self._link, self._options = robot, robot.link, options
        self._requests, self._goals, self._look = requests, goals, look
        # A simulator's time may be a whole tick past what its clock shows.
        self._whole_lead = options.whole_lead + robot.tick
        self._sent = self._link.now()

    def start(self, most_skew: float, first_point: Array) -> None:
        scaling = self._robot.speed_scaling()
        if scaling != 1 and len(self._requests) > 1:
            self._align(scaling, SKEW_SHARE * (self._options.max_skew or most_skew))
            return
        self._send_with_whole_lead()
        # On simulated time, the clock is too coarse to time an answer.
        if self._options.lead is None and not self._link.is_simulated:
            self._shorten(first_point)

    def _wait(self, is_done: Callable[[], bool], lead: float) -> bool:
        """Until too little of the lead would be left to cancel in."""
        deadline = self._sent + ACCEPTING_SHARE * lead

        def has_ended() -> bool:
            self._look()
            return is_done()

        return self._robot.wait(has_ended, deadline - self._link.now()) and self._link.now() <= deadline

    def _require(self, is_done: Callable[[], bool], fault: str = "did not answer in time (see --lead)") -> None:
        if not self._wait(is_done, self._options.whole_lead):
            raise RobotError(f"a controller {fault}")

    def _are_accepted(self) -> bool:
        return all(list(map(is_accepted, self._goals)))

    def _send(self, leads: Array) -> None:
        self._sent = self._link.now()
        self._goals.clear()
        for request, lead in zip(self._requests, leads.tolist(), strict=True):
            self._goals.append(request.send(self._sent + lead))

    def _send_with_whole_lead(self, shifts: Array | float = 0) -> None:
        self._send(np.full(len(self._requests), self._whole_lead) + shifts)
        self._require(self._are_accepted)

    def _take_back(self) -> None:
        def are_cancelled() -> bool:
            for goal in self._goals:
                goal.cancel()
            return not any(map(cancel_fault, self._goals))

        self._require(are_cancelled, "did not take its goal back in time (see --lead)")

    def _shorten(self, first_point: Array) -> None:
        before = self._robot.positions()
        off_start = np.abs(before - first_point).max()
        answering = max(SHORTEST_LEAD, ROUND_TRIPS * (self._link.now() - self._sent))
        lead = max(answering, math.sqrt(QUINTIC_PEAK * off_start / CATCH_UP_ACCELERATION))
        # A controller whose clock is ahead of ours reaches the stamp that much sooner.
        ahead = max(0, self._robot.most_clock_lead())
        if lead + ahead > self._whole_lead / 2:
            return
        self._take_back()
        self._send(np.full(len(self._requests), lead + ahead))
        if not self._wait(self._are_accepted, lead):
            self._take_back()
            if np.abs(self._robot.positions() - before).max() > self._options.start_tolerance:
                raise RobotError(f"a controller answered only after the start; give --lead {self._options.whole_lead}")
            self._send_with_whole_lead()

    def _align(self, scaling: float, most_skew: float) -> None:
        """A controller scales the wait for its stamp too, from the moment at which its goal arrives.

        So goals that arrive d apart start (1 - scaling) d apart, in the trajectory's time. Each controller reports its
        time during the lead, and one that is ahead gets a later stamp. Arrivals vary by whole cycles of the
        controllers, so the shifts are the medians of those that would have been right. A mean would fit no arrival.
        """
        shifts = np.zeros(len(self._requests))
        fitting = []
        for _ in range(MOST_ALIGNMENTS):
            self._send_with_whole_lead(shifts - shifts.min())
            times = self._times_in_lead(scaling)
            if np.ptp(times) <= most_skew:
                return
            self._take_back()
            fitting.append(shifts + times - times.mean())
            shifts = np.median(fitting, axis=0)
        raise RobotError(
            f"at {scaling:.0%} speed the controllers would start {1000 * np.ptp(times):.1f} ms apart, and "
            f"{1000 * most_skew:.1f} ms are allowed; set the speed sliders to 100%, and plan a slower motion"
        )

    def _times_in_lead(self, scaling: float) -> Array:
        """Each controller's time in its trajectory, taken back to the moment of sending."""
        controllers, accepted = self._robot.controllers, self._link.now()
        actions = [request.name for request in self._requests]

        def tells_of_this_goal(action: str) -> bool:
            report = controllers.reports.get(action)
            return (
                report is not None and report.time < 0 and report.stamp > accepted + controllers.clocks[action].lead()
            )

        self._require(
            lambda: all(map(tells_of_this_goal, actions)),
            "does not report when it will start, which is needed at reduced speed; set the speed sliders to 100%, and "
            "plan a slower motion",
        )
        reports = [controllers.reports[action] for action in actions]
        return np.array([report.time - scaling * (report.stamp - self._sent) for report in reports])
