"""Our cells for the `ompl` wheel. Its objects cannot be ours, so these subclass its classes and call us on arrays.

A `StateSpace` becomes a real vector space, and a `ClosedChain` a projected space over both arms' joints.
"""

from collections.abc import Callable, Sequence
from itertools import pairwise

import numpy as np
from numpy.typing import ArrayLike, NDArray
from ompl import base, geometric

from ompl_bimanual import Certificate, ClosedChain, InfeasibleError, InputError, StateSpace, UndecidedError

Vector = NDArray[np.float64]


def values_of(information: base.SpaceInformation, state: base.State) -> Vector:
    return np.array([state[index] for index in range(information.getStateDimension())])


def state_of(information: base.SpaceInformation, values: ArrayLike) -> base.State:
    """A state of the wheel's. The wheel does not check sizes, so this does."""
    numbers, size = np.asarray(values, float), information.getStateDimension()
    if numbers.shape != (size,):
        raise InputError(f"the array has the shape {numbers.shape}; give one of ({size},)")
    state = information.allocState()
    if isinstance(state, base.ConstrainedStateSpaceStateType):
        state.copy(numbers.tolist())
    else:
        state[0:size] = numbers.tolist()
    return state


class ValidityChecker(base.StateValidityChecker):
    def __init__(self, information: base.SpaceInformation, ours: StateSpace | ClosedChain) -> None:
        super().__init__(information)
        self._size, self._ours = information.getStateDimension(), ours

    def isValid(self, state: base.State) -> bool:
        return self._ours.is_valid([state[index] for index in range(self._size)])


class MotionValidator(base.MotionValidator):
    """Checks the straight line between two states of a `StateSpace`, continuously."""

    def __init__(self, information: base.SpaceInformation, ours: StateSpace) -> None:
        super().__init__(information)
        self._size, self._ours = information.getStateDimension(), ours

    def checkMotion(self, start: base.State, end: base.State) -> bool:
        return self._ours.is_valid_motion(start[0 : self._size], end[0 : self._size])


class Constraint(base.Constraint):
    def __init__(self, chain: ClosedChain) -> None:
        super().__init__(len(chain.bounds[0]), 6)
        self._chain = chain

    def function(self, x: Vector, out: Vector) -> None:
        out[:] = self._chain.function(x)

    def jacobian(self, x: Vector, out: Vector) -> None:
        out[:] = self._chain.jacobian(x)

    def project(self, x: Vector) -> bool:
        projected = self._chain.project(x)
        if projected is not None:
            x[:] = projected
        return projected is not None


def _geodesic(chain: ClosedChain, start: Vector, end: Vector, step: float) -> Vector | None:
    """The states of the transfer that a projected space means: each step goes towards the end, and is projected."""
    rows = [start]
    while (left := np.linalg.norm(end - rows[-1])) > step:
        ahead = chain.project(rows[-1] + step / left * (end - rows[-1]))
        if ahead is None or np.linalg.norm(end - ahead) > left - 0.01 * step:
            return None
        rows.append(ahead)
    return chain.motion([*rows, end])


class ChainMotionValidator(base.MotionValidator):
    """Checks a projected space's way between two states continuously. The wheel's own only samples it."""

    def __init__(self, information: base.SpaceInformation, chain: ClosedChain) -> None:
        super().__init__(information)
        self._space, self._chain = information.getStateSpace(), chain

    def motion(self, start: base.State, end: base.State) -> Vector | None:
        size = self._space.getAmbientDimension()
        first, last = (np.array([state[index] for index in range(size)]) for state in (start, end))
        return _geodesic(self._chain, first, last, self._space.getDelta())

    def checkMotion(self, start: base.State, end: base.State) -> bool:
        return self.motion(start, end) is not None


class Planner(base.Planner):
    """Our ManipulationPlanner, from the first valid start to a goal state. `reason` says why it found no plan."""

    def __init__(
        self,
        information: base.SpaceInformation,
        ours: StateSpace,
        certificate: Certificate | None = None,
        *,
        effort: float = 1,
        seed: int = 1,
    ) -> None:
        super().__init__(information, "ManipulationPlanner")
        self._ours, self._certificate, self._effort, self._seed = ours, certificate, effort, seed
        self.reason = ""

    def solve(self, stop: Callable[[], bool] | float) -> base.PlannerStatus:
        condition = stop if callable(stop) else base.timedPlannerTerminationCondition(stop)
        status, self.reason = self._attempt(condition)
        return base.PlannerStatus(status)

    def _attempt(self, stop: Callable[[], bool]) -> tuple[base.PlannerStatus.PlannerStatusType, str]:
        information, problem, status = self.getSpaceInformation(), self.getProblemDefinition(), base.PlannerStatus
        if not isinstance(problem.getGoal(), base.GoalState):
            return status.UNRECOGNIZED_GOAL_TYPE, "the goal is not one state"
        # The wheel's getStartState() takes the state for its own, and frees it under the problem.
        starts = self.getPlannerInputStates()
        starts.restart()
        if (first := starts.nextStart()) is None:
            return status.INVALID_START, "there is no valid start"
        if not information.isValid(problem.getGoal().getState()):
            return status.INVALID_GOAL, "the goal is not valid"
        start, goal = (values_of(information, end) for end in (first, problem.getGoal().getState()))
        try:
            rows = self._ours.solve(
                start, goal, self._certificate, effort=self._effort, seed=self._seed, time_limit=np.inf, stop=stop
            )
        except InfeasibleError as error:
            return status.INFEASIBLE, str(error)
        except UndecidedError as error:
            return status.TIMEOUT if stop() else status.ABORT, str(error)
        path = geometric.PathGeometric(information)
        for row in rows:
            path.append(state_of(information, row))
        # The search knows our rules alone, and the user may have set stricter ones.
        if not path.check() or not all(map(information.isValid, path.getStates())):
            return status.ABORT, "the path breaks a rule that was set on the space information"
        problem.addSolutionPath(path, False, 0, self.getName())
        return status.EXACT_SOLUTION, ""


def _vector_space(bounds: tuple[Sequence[float], Sequence[float]]) -> base.RealVectorStateSpace:
    space = base.RealVectorStateSpace()
    for low, high in zip(*bounds, strict=True):
        space.addDimension(low, high)
    return space


def space_information(ours: StateSpace) -> base.SpaceInformation:
    """A real vector space, with our validity checker and motion validator."""
    information = base.SpaceInformation(_vector_space(ours.bounds))
    information.setStateValidityChecker(ValidityChecker(information, ours))
    information.setMotionValidator(MotionValidator(information, ours))
    information.setup()
    return information


def chain_information(chain: ClosedChain) -> base.ConstrainedSpaceInformation:
    """The wheel's projected space on the chain, with our validity checker and motion validator."""
    space = base.ProjectedStateSpace(_vector_space(chain.bounds), Constraint(chain))
    space.setDelta(0.25)  # motions are checked continuously, so its steps need not be short
    information = base.ConstrainedSpaceInformation(space)
    information.setStateValidityChecker(ValidityChecker(information, chain))
    information.setMotionValidator(ChainMotionValidator(information, chain))
    information.setup()
    return information


def states_along(information: base.SpaceInformation, path: geometric.PathGeometric) -> Vector:
    """A path in either kind of space as rows of a `StateSpace`, which `make_plan` takes."""
    validator = information.getMotionValidator()
    if not isinstance(validator, ChainMotionValidator):
        return np.array([values_of(information, state) for state in path.getStates()])
    motions: list[Vector] = []
    for index, (start, end) in enumerate(pairwise(path.getStates())):
        if (motion := validator.motion(start, end)) is None:
            raise InputError(f"the motion from state {index} of the path is not valid; give one that passes check()")
        motions.append(motion[1:] if motions else motion)
    return np.concatenate(motions)
