#include <ompl/base/ConstrainedSpaceInformation.h>
#include <ompl/base/spaces/constraint/AtlasStateSpace.h>
#include <ompl/geometric/planners/kpiece/BKPIECE1.h>
#include <ompl/geometric/planners/rrt/RRTConnect.h>

#include "ompl_bimanual/motion/chain/ClosedChain.h"
#include "ompl_bimanual/spaces/ClosedChainConstraint.h"
#include "ompl_bimanual/spaces/ClosedChainStateSpace.h"
#include "ompl_bimanual/validity/replay/Replay.h"
#include "tests/support/OmplSupport.h"

namespace ompl::bimanual::test {

TEST_CASE("the spaces pass OMPL's sanity checks", "[planning]") {
  const auto whole = std::make_shared<BimanualStateSpace>(modelCell("stool"));
  const auto chain = std::make_shared<ClosedChainStateSpace>(modelCell("stool"), stoolFlip().first);
  for (const auto& space : std::array<base::StateSpacePtr, 2>{whole, chain}) {
    space->setup();
    CHECK_NOTHROW(space->sanityChecks());
    CHECK(space->getDefaultProjection()->getDimension() == 3);
  }
}

TEST_CASE("the metric is the paper's", "[planning]") {
  const auto space = std::make_shared<BimanualStateSpace>(modelCell("stool"));
  const Configuration from = space->cell()->home(Pose::Identity());
  Configuration to = from;
  to.object = makePose({0.3, 0.4, 0}, {0, 0, 1});
  to.arms[0].head<2>() += Vector2(0.6, 0.8);
  to.arms[1][5] += 2;
  to.grippers[0] = 0;
  CHECK(stateOf(space, from).distance(stateOf(space, to)) == Approx(0.5 * (1 + 2) + 0.5 * (0.5 + 0.5 * 1)));
  CHECK(isSame(space->configuration(stateOf(space, to).get()), to));
}

TEST_CASE("the motion validator knows a transit from a transfer", "[planning]") {
  const auto space = std::make_shared<BimanualStateSpace>(modelCell("stool"));
  const auto information = makeSpaceInformation(space);
  const auto allows = [&](const Configuration& a, const Configuration& b) {
    return information->checkMotion(stateOf(space, a).get(), stateOf(space, b).get());
  };
  const Configuration home = space->cell()->home(Pose::Identity());
  Configuration waved = home;
  waved.arms[0][0] = 0.5;
  CHECK(allows(home, waved));
  Configuration pushed = home;
  pushed.object = makePose({0.01, 0, 0});
  CHECK(!allows(home, pushed));
  pushed.object = makePose({0, 0, 0.01});
  CHECK(!information->isValid(stateOf(space, pushed).get()));

  const auto [held, flipped] = stoolFlip();
  Configuration lifted = held;
  lifted.object = shifted(held.object, {0, 0, 0.005});
  CHECK(!allows(held, lifted));
  REQUIRE(requireChain(space->cell()->model(), held).project(lifted));
  CHECK(allows(held, lifted));
  CHECK(information->isValid(stateOf(space, lifted).get()));
  CHECK(!allows(held, flipped));  // the chain would open on the way

  waved.arms[0][1] = 2;
  waved.arms[0][4] = 0;
  base::ScopedState<> last(space);
  std::pair<base::State*, double> lastValid(last.get(), 0);
  CHECK(!information->checkMotion(stateOf(space, home).get(), stateOf(space, waved).get(), lastValid));
  CHECK(lastValid.second > 0.5);
  CHECK(information->checkMotion(stateOf(space, home).get(), last.get()));
}

TEST_CASE("samples, projections and interpolated states lie on the closed chain", "[planning]") {
  const CellPtr cell = modelCell("stool");
  const auto [held, flipped] = stoolFlip();
  const auto space = std::make_shared<ClosedChainStateSpace>(cell, held);
  const auto isClosed = [&, &held = held](const base::ScopedState<>& state) {
    const Configuration at = space->configuration(state.get());
    return std::ranges::all_of(std::array{0, 1}, [&](int a) {
      return isNear(relative(at.object, cell->toolPose(a, at.arms[a])),
                    relative(held.object, cell->toolPose(a, held.arms[a])), 1e-8, 1e-7);
    });
  };
  const auto start = stateOf(space, held);
  base::ScopedState<> state(space);
  const auto sampler = space->allocStateSampler();
  for (int i = 0; i < 50; ++i) {
    sampler->sampleUniform(state.get());
    REQUIRE((isClosed(state) && state.satisfiesBounds() && state != start));
    sampler->sampleUniformNear(state.get(), start.get(), 0.3);
    REQUIRE((isClosed(state) && state.distance(start) <= 0.3 && state != start));
    space->interpolate(start.get(), stateOf(space, flipped).get(), i / 200.0, state.get());
    REQUIRE(isClosed(state));
  }
  Configuration off = held;
  off.arms[0].array() += 0.05;
  state = stateOf(space, off);
  REQUIRE(!isClosed(state));
  CHECK((space->project(state.get()) && isClosed(state)));
  CHECK_THROWS_WITH(ClosedChainStateSpace(cell, cell->home(held.object)), Contains("do not both hold"));
}

TEST_CASE("a step along the closed chain always ends nearer to its target", "[planning]") {
  const auto space = std::make_shared<ClosedChainStateSpace>(modelCell("stool"), stoolFlip().first);
  base::ScopedState<> from(space);
  base::ScopedState<> to(space);
  base::ScopedState<> step(space);
  for (int i = 0; i < 1000; ++i) {
    from.random();
    to.random();
    space->interpolate(from.get(), to.get(), 0.1, step.get());
    REQUIRE(step.distance(to) < 0.996 * from.distance(to));
  }
}

TEST_CASE("a stock planner works on the closed chain, and its path is a valid transfer", "[planning]") {
  const auto [held, flipped] = stoolFlip();
  const auto space = std::make_shared<ClosedChainStateSpace>(modelCell("stool"), held);
  geometric::SimpleSetup setup(makeSpaceInformation(space));
  if (GENERATE(true, false))
    setup.setPlanner(std::make_shared<geometric::RRTConnect>(setup.getSpaceInformation()));
  else
    setup.setPlanner(std::make_shared<geometric::BKPIECE1>(setup.getSpaceInformation()));
  setup.getPlanner()->params().setParam("range", "1");
  setup.setStartAndGoalStates(stateOf(space, held), stateOf(space, flipped));
  REQUIRE(setup.solve(kPatience) == base::PlannerStatus::EXACT_SOLUTION);
  CHECK(setup.getSolutionPath().check());
  CHECK(checkPlan(*space->cell(), makePlan(setup.getSolutionPath())) == std::nullopt);
}

TEST_CASE("the constraint's Jacobian matches finite differences, off the manifold too", "[planning]") {
  const Configuration held = stoolFlip().first;
  const ClosedChainConstraint constraint(modelCell("stool"), held);
  CHECK(constraint.distance(constraint.coordinates(held)) < 1e-9);
  CHECK(isNear(constraint.configuration(constraint.coordinates(held)).object, held.object, 1e-9, 1e-7));
  Random random(1);
  for (int i = 0; i < 50; ++i) {
    const Eigen::VectorXd x =
        constraint.coordinates(held).unaryExpr([&](double q) { return q + random.uniform(-0.01, 0.01) * i; });
    Eigen::MatrixXd analytic(6, 12);
    Eigen::MatrixXd numeric(6, 12);
    constraint.jacobian(x, analytic);
    constraint.Constraint::jacobian(x, numeric);
    REQUIRE((analytic - numeric).cwiseAbs().maxCoeff() < 1e-5);
  }
}

TEST_CASE("most random joint values project onto the constraint, within the limits", "[planning]") {
  const CellPtr cell = modelCell("stool");
  const ClosedChainConstraint constraint(cell, stoolFlip().first);
  Random random(1);
  int projected = 0;
  for (int i = 0; i < 200; ++i) {
    Eigen::VectorXd x(12);
    x << randomJoints(cell->model().arm(0), random), randomJoints(cell->model().arm(1), random);
    if (!constraint.project(x)) continue;
    ++projected;
    REQUIRE((constraint.isSatisfied(x) && cell->model().arm(0).withinLimits(x.head(6)) &&
             cell->model().arm(1).withinLimits(x.tail(6))));
  }
  CHECK(projected > 100);
}

TEST_CASE("OMPL's atlas space plans on the constraint", "[planning]") {
  const auto [held, flipped] = stoolFlip();
  const auto constraint = std::make_shared<ClosedChainConstraint>(modelCell("stool"), held);
  const auto space = std::make_shared<base::AtlasStateSpace>(constraint->makeAmbientSpace(), constraint);
  geometric::SimpleSetup setup(std::make_shared<base::ConstrainedSpaceInformation>(space));
  const ClosedChainStateSpace rules(modelCell("stool"), held);
  const auto coordinatesOf = [](const base::State* state) -> Eigen::VectorXd {
    return *state->as<base::ConstrainedStateSpace::StateType>();
  };
  setup.setStateValidityChecker(
      [&](const base::State* state) { return rules.isFeasible(constraint->configuration(coordinatesOf(state))); });
  base::ScopedState<> start(space);
  base::ScopedState<> goal(space);
  start->as<base::ConstrainedStateSpace::StateType>()->copy(constraint->coordinates(held));
  goal->as<base::ConstrainedStateSpace::StateType>()->copy(constraint->coordinates(flipped));
  space->anchorChart(start.get());
  space->anchorChart(goal.get());
  setup.setStartAndGoalStates(start, goal);
  setup.setPlanner(std::make_shared<geometric::RRTConnect>(setup.getSpaceInformation()));
  REQUIRE(setup.solve(kPatience) == base::PlannerStatus::EXACT_SOLUTION);
  CHECK_NOTHROW(space->constrainedSanityChecks(base::ConstrainedStateSpace::CONSTRAINED_STATESPACE_JACOBIAN));
  for (const base::State* state : setup.getSolutionPath().getStates()) CHECK(constraint->isSatisfied(state));
}

}  // namespace ompl::bimanual::test
