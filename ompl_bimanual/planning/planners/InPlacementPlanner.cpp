#include "ompl_bimanual/planners/InPlacementPlanner.h"

#include "ompl_bimanual/motion/transit/Transit.h"
#include "ompl_bimanual/planning/planners/Rounds.h"
#include "ompl_bimanual/planning/planners/Slide.h"
#include "ompl_bimanual/planning/spaces/Validators.h"
#include "ompl_bimanual/planning/verdicts/Verdicts.h"
#include "ompl_bimanual/trajectory/optimiser/TransferOptimiser.h"

namespace ompl::bimanual {

using namespace detail;

namespace {

/// The straight slide, if the start and the goal have the same holds.
std::optional<Waypoints> keepingHolds(const base::StateSpacePtr& given, Problem& problem, bool bends) {
  const bool moves = problem.goalIsState && !isSame(problem.start.object, problem.goal.object);
  const auto space = moves ? chainSpaceAt(given, problem.sharedCell, problem.start) : nullptr;
  if (!space || !space->chain().isClosed(problem.goal)) return std::nullopt;
  const ObjectPath path = slidePath(problem.cell, problem.start.object, problem.goal.object);
  const ClosedChain chain = space->chain().in(problem.cell);
  auto slide = chain.follow(problem.start, path, &problem.goal, problem.stop);
  return slide && bends ? quickerTransfer(chain, *slide, Optimisation::Thorough, problem.stop) : slide;
}

}  // namespace

InPlacementPlanner::InPlacementPlanner(const base::SpaceInformationPtr& information)
    : PlannerBase(information, "InPlacementPlanner"), range_(SlideOptions().range) {
  specs_.multithreaded = true;
  declareParam<double>("range", this, &InPlacementPlanner::setRange, &InPlacementPlanner::getRange, "0.1:0.1:3.");
  declareParam<bool>("regrasps", this, &InPlacementPlanner::setRegrasps, &InPlacementPlanner::getRegrasps, "0,1");
  declareParam<unsigned>("bend_iterations", this, &InPlacementPlanner::setBendIterations,
                         &InPlacementPlanner::getBendIterations, "0:10:1000");
  declareParam<unsigned>("max_rounds", this, &InPlacementPlanner::setMaxRounds, &InPlacementPlanner::getMaxRounds,
                         "0:1:100");
}

void InPlacementPlanner::setup() {
  PlannerBase::setup();
  if (regrasps_ && knownGrasps_ == nullptr) space_.cell()->model().grasping.grasps();
}

Outcome InPlacementPlanner::plan(Problem& problem) {
  if (!(range_ > 0)) return Outcome::undecided(Outcome::Status::ABORT, "`range` must be positive");
  const auto level = problem.cell.resting.levelOf(problem.start.object);
  if (problem.cell.resting.isInClass(problem.start.object, problem.goalClass)) problem.goalClass.reset();
  if (auto refusal = refuse(problem)) return std::move(*refusal);
  if (!level || problem.goalClass || level != problem.cell.resting.levelOf(problem.goal.object))
    return Outcome::undecided(Outcome::Status::INVALID_GOAL,
                              "the start and the goal are not in one class on one height; use ManipulationPlanner");

  if (auto slide = keepingHolds(si_->getStateSpace(), problem, bendIterations_ > 0))
    return Outcome::solved(std::move(*slide));
  if (!regrasps_)
    return Outcome::gaveUp(problem, "the holds of the start cannot slide straight to the goal, and `regrasps` is off");
  return planInRounds(
      problem, maxRounds_, "no slide between the two was found", [&](Search& search, const SearchBudget& budget) {
        const SlideOptions options{&problem.start, &problem.goal, budget, range_};
        const auto transfers =
            planSlide(search, problem.start.object, problem.goal.object, options, problem.memory.random);
        return transfers ? joinTransfers(search, problem.start, *transfers, problem.goal, budget, problem.memory.random)
                         : std::nullopt;
      });
}

}  // namespace ompl::bimanual
