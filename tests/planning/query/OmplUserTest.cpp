// What a user of OMPL expects. This file includes only installed headers.

#include <ompl/base/PlannerData.h>
#include <ompl/base/objectives/MaximizeMinClearanceObjective.h>
#include <ompl/base/objectives/StateCostIntegralObjective.h>
#include <ompl/geometric/SimpleSetup.h>
#include <ompl/geometric/planners/rrt/RRTConnect.h>
#include <ompl/geometric/planners/rrt/RRTstar.h>

#include <numbers>

#include "ompl_bimanual/benchmark/Campaign.h"
#include "ompl_bimanual/manipulation/ManipulationPlanner.h"
#include "ompl_bimanual/planners/ModeSampler.h"
#include "ompl_bimanual/planners/PlannerRoles.h"
#include "ompl_bimanual/spaces/PlacementGoal.h"
#include "tests/support/Catch.h"

namespace ompl::bimanual::test {
namespace {

const CellPtr& usersCell() {
  static const CellPtr kCell = std::make_shared<Cell>(loadScene(BIMANUAL_SOURCE_DIR "/models/stool.yaml"));
  return kCell;
}

const Certificate& usersCertificate() {
  static const Certificate kCertificate = certify(usersCell(), {.timeLimit = 1e4});
  return kCertificate;
}

/// The stool is to be turned over.
struct UsersProgram {
  static constexpr double kSeconds = 600;

  UsersProgram() {
    planner->setSeed(1);
    setup.setPlanner(planner);
    setup.setStartAndGoalStates(stateOf(cell->home(makePose({0.3, 0.1, 0}, {0, 0, 1}))),
                                stateOf(cell->home(makePose({-0.31, -0.03, 0.45}, {std::numbers::pi, 0, 2}))));
  }

  base::ScopedState<> stateOf(const Configuration& configuration) const {
    base::ScopedState<> state(space);
    space->setConfiguration(state.get(), configuration);
    return state;
  }

  geometric::PathGeometric solved() {
    setup.clear();
    REQUIRE(setup.solve(kSeconds) == base::PlannerStatus::EXACT_SOLUTION);
    REQUIRE(checkPlan(*cell, planner->getPlan()) == std::nullopt);
    return setup.getSolutionPath();
  }

  Eigen::Vector3d toolAt(const base::State* state) const {
    return cell->toolPose(0, space->configuration(state).arms[0]).translation();
  }

  CellPtr cell = usersCell();
  std::shared_ptr<BimanualStateSpace> space = std::make_shared<BimanualStateSpace>(cell);
  base::SpaceInformationPtr information = makeSpaceInformation(space);
  geometric::SimpleSetup setup{information};
  std::shared_ptr<ManipulationPlanner> planner = std::make_shared<ManipulationPlanner>(information, usersCertificate());
};

class RuleOnMotions final : public base::MotionValidator {
 public:
  using Rule = std::function<bool(const base::State*, const base::State*)>;

  RuleOnMotions(const base::SpaceInformationPtr& information, Rule rule)
      : MotionValidator(information), rule_(std::move(rule)) {}
  bool checkMotion(const base::State* from, const base::State* to) const override { return rule_(from, to); }
  bool checkMotion(const base::State* from, const base::State* to,
                   std::pair<base::State*, double>& /*last*/) const override {
    return rule_(from, to);
  }

 private:
  Rule rule_;
};

class CountingSampler final : public base::StateSampler {
 public:
  CountingSampler(const base::StateSpace* space, int& draws)
      : StateSampler(space), usual_(space->allocDefaultStateSampler()), draws_(draws) {}
  void sampleUniform(base::State* state) override {
    ++draws_;
    usual_->sampleUniform(state);
  }
  void sampleUniformNear(base::State* state, const base::State* /*near*/, double /*distance*/) override {
    sampleUniform(state);
  }
  void sampleGaussian(base::State* state, const base::State* /*mean*/, double /*deviation*/) override {
    sampleUniform(state);
  }

 private:
  base::StateSamplerPtr usual_;
  int& draws_;
};

base::PlannerAllocator countedRrtConnect(int& calls) {
  return [&calls](const base::SpaceInformationPtr& information) {
    ++calls;
    return std::make_shared<geometric::RRTConnect>(information);
  };
}

}  // namespace

TEST_CASE_METHOD(UsersProgram, "a motion validator that is set is obeyed", "[query]") {
  // A ball where the first plan has a tool on its way to the stool.
  constexpr double kRadius = 0.05;
  geometric::PathGeometric first = solved();
  const auto hasLeft = [&](const base::State* state) {
    return (toolAt(state) - toolAt(first.getState(0))).norm() > 0.15;
  };
  const Eigen::Vector3d centre = toolAt(*std::ranges::find_if(first.getStates(), hasLeft));
  const auto isOutside = [&](const base::State* state) { return (toolAt(state) - centre).norm() > kRadius; };
  information->setMotionValidator(std::make_shared<RuleOnMotions>(
      information, [&](const base::State* from, const base::State* to) { return isOutside(from) && isOutside(to); }));
  geometric::PathGeometric second = solved();
  CHECK(std::ranges::all_of(second.getStates(), isOutside));
}

TEST_CASE_METHOD(UsersProgram, "a state sampler that is set is drawn from", "[query]") {
  int draws = 0;
  space->setStateSamplerAllocator(
      [&](const base::StateSpace* own) { return std::make_shared<CountingSampler>(own, draws); });
  planner->setEffort(4);
  solved();
  CHECK(draws > 0);
}

TEST_CASE_METHOD(UsersProgram, "clearance is the gap to the nearest body", "[query]") {
  // The stool's seat is 0.45 m high, and the ball hangs over its middle.
  const double gap = GENERATE(0.004, 0.012);
  const auto among = std::make_shared<BimanualStateSpace>(
      cell->withObstacles({{"ball", Shape::sphere(0.02, makePose({0, 0, 0.47 + gap}))}}));
  const base::SpaceInformationPtr own = makeSpaceInformation(among);
  base::ScopedState<> state(among);
  among->setConfiguration(state.get(), cell->home(Pose::Identity()));
  CHECK(own->getStateValidityChecker()->clearance(state.get()) == Approx(gap).margin(3e-4));
}

TEST_CASE_METHOD(UsersProgram, "an objective steers the search", "[query]") {
  struct LowTool final : base::StateCostIntegralObjective {
    explicit LowTool(const UsersProgram& own) : StateCostIntegralObjective(own.information), program(own) {}
    base::Cost stateCost(const base::State* state) const override {
      return base::Cost(std::pow(program.toolAt(state).z(), 4));
    }
    const UsersProgram& program;
  };
  const base::OptimizationObjectivePtr objective =
      GENERATE(true, false) ? base::OptimizationObjectivePtr(std::make_shared<LowTool>(*this))
                            : std::make_shared<base::MaximizeMinClearanceObjective>(information);
  planner->setEffort(8);
  const base::Cost quickest = solved().cost(objective);
  setup.setOptimizationObjective(objective);
  CHECK(objective->isCostBetterThan(solved().cost(objective), quickest));
}

TEST_CASE_METHOD(UsersProgram, "planner data has the graph, with modes as tags", "[query]") {
  const std::size_t states = solved().getStateCount();
  base::PlannerData data(information);
  planner->getPlannerData(data);
  CHECK(data.numVertices() > states + 100);
  CHECK(data.numEdges() > data.numVertices());
  std::set<Mode> modes;
  for (unsigned i = 0; i < data.numVertices(); ++i) modes.insert(static_cast<Mode>(data.getVertex(i).getTag()));
  CHECK(modes == std::set{Mode::Free, Mode::Grasped, Mode::Carried});
  CHECK(static_cast<Mode>(data.getStartVertex(0).getTag()) == Mode::Free);
}

TEST_CASE_METHOD(UsersProgram, "the transit planner can be swapped", "[query]") {
  int calls = 0;
  planner->setTransitPlanner(countedRrtConnect(calls));
  planner->setEffort(4);
  solved();
  CHECK(calls > 0);
}

TEST_CASE("certify uses the planners that it is given", "[query]") {
  const auto cell = std::make_shared<Cell>(loadScene(BIMANUAL_SOURCE_DIR "/tests/formats/scene_1.yaml"));
  int transfers = 0;
  int transits = 0;
  const Certificate certificate =
      certify(cell, {.timeLimit = 1e4}, {},
              {.closedChain = countedRrtConnect(transfers), .transit = countedRrtConnect(transits)});
  CHECK((transfers > 0 && transits > 0));
  CHECK(certificate.isComplete());
  CHECK(checkCertificate(*cell, certificate) == std::nullopt);
}

TEST_CASE("OMPL's planners and one's own run in the closed-chain suite", "[query]") {
  const Campaign campaign{
      .suites = {Campaign::Suite::ClosedChain},
      .planners = {{"rrtstar"}, {"mine"}},
      .ownPlanners = {{"Mine",
                       [](const auto& information) { return std::make_shared<geometric::RRTstar>(information); }}},
      .runs = 1,
      .work = {.threads = 1, .timeLimit = 1},
      .certificate = usersCertificate()};
  CHECK_THAT(runCampaign(usersCell()->scene(), campaign),
             Contains("2 planners") && Contains("RRTstar\n") && Contains("Mine_ClosedChain\n"));
}

TEST_CASE_METHOD(UsersProgram, "sampled placements and holds are valid, and a transfer joins them", "[query]") {
  ModeSampler sampler(cell, 1);
  CHECK(sampler.grasp(1).has_value());
  const Pose from = cell->home(Pose::Identity()).object;
  bool isJoined = false;
  for (int draw = 0; draw < 2000 && !isJoined; ++draw) {
    const auto to = sampler.placement(from);
    if (!to) continue;
    REQUIRE((sampler.isPlacement(*to) && ModeSampler::onOneLevel(from, *to)));
    const auto held = sampler.holds(std::array{from, *to});
    if (!held) continue;
    REQUIRE(information->isValid(stateOf(*held).get()));
    geometric::SimpleSetup transfer(information);
    const auto carrier = std::make_shared<CCPlanner>(information);
    carrier->setSeed(1);
    carrier->setMaxIterations(50);
    transfer.setPlanner(carrier);
    transfer.setStartState(stateOf(*held));
    transfer.setGoal(std::make_shared<PlacementGoal>(information, *to));
    isJoined = transfer.solve(kSeconds) && transfer.getSolutionPath().check();
  }
  CHECK(isJoined);
}

TEST_CASE_METHOD(UsersProgram, "interpolating a path does not stretch its plan", "[query]") {
  planner->setEffort(GENERATE(0, 1));
  geometric::PathGeometric path = solved();
  const double duration = makePlan(path).duration();
  GENERATE(true, false) ? path.interpolate() : path.interpolate(4 * path.getStateCount());
  const Plan plan = makePlan(path);
  CHECK(plan.duration() == Approx(duration).epsilon(0.02));
  CHECK(checkPlan(*cell, plan) == std::nullopt);
}

}  // namespace ompl::bimanual::test
