#include "ompl_bimanual/manipulation/ManipulationPlanner.h"

#include "ompl_bimanual/certificate/Certify.h"
#include "ompl_bimanual/manipulation/CertifiedRoute.h"
#include "ompl_bimanual/manipulation/FewerRegrasps.h"
#include "ompl_bimanual/manipulation/ShortRoute.h"
#include "ompl_bimanual/planners/Rounds.h"
#include "ompl_bimanual/planners/TypeB.h"
#include "ompl_bimanual/transit/Transit.h"
#include "ompl_bimanual/util/Errors.h"
#include "ompl_bimanual/verdicts/Verdicts.h"

namespace ompl::bimanual {

using namespace detail;

class ManipulationPlanner::Run {
 public:
  Run(ManipulationPlanner& planner, Problem& problem) : planner_(planner), problem_(problem), start_(problem.start) {}

  std::optional<Waypoints> round(Search& search, int effort) {
    const auto join = [&](const std::optional<Transfers>& transfers, const Configuration& goal) {
      return transfers ? joinFewest(search, *transfers, goal, effort) : std::nullopt;
    };
    if (!planner_.given_ && !planner_.computed_ && planner_.shortRoutes_ && !problem_.goalClass)
      if (auto path = join(findShortRoute(search, {}, start_, problem_.goal, effort, problem_.random), problem_.goal))
        return path;

    const CertificateData* data = certificate();
    const auto goal = data != nullptr ? chooseGoal(search, *data, effort) : std::nullopt;
    if (!goal) return std::nullopt;
    if (planner_.shortRoutes_) {
      const auto transfers = findShortRoute(search, data->graspable, start_, *goal, effort, problem_.random);
      if (auto path = join(transfers, *goal)) return path;
      failure = "the arms could not get from one grasp to the next";
      // Other grasps for the same few transfers are a better bet than the long way.
      if (transfers && effort == 1) return std::nullopt;
    }
    if (!route_) route_.emplace(planner_.si_, *data, problem_);
    const auto transfers = route_->find(search, *goal, effort);
    failure = transfers ? "the arms could not get from one grasp to the next" : route_->failure();
    return join(transfers, *goal);
  }

  std::string failure;

 private:
  std::optional<Waypoints> joinFewest(Search& search, const Transfers& transfers, const Configuration& goal,
                                      int effort) {
    if (planner_.shortRoutes_)
      if (const Transfers fewer = withFewerRegrasps(search, start_, transfers, goal); fewer.size() < transfers.size())
        if (auto path = joinTransfers(search, start_, fewer, goal, {effort}, problem_.random)) return path;
    return joinTransfers(search, start_, transfers, goal, {effort}, problem_.random);
  }

  /// Null if time ran out before there was one.
  const CertificateData* certificate() {
    if (planner_.given_ && planner_.given_->data().surveyed) return &planner_.given_->data();
    std::optional<Certificate>& computed = planner_.computed_;
    if (!computed || computed->data().ranOutOfTime)
      computed = certifyUntil(planner_.space_.cell(), {.seed = problem_.random.seed(), .progress = planner_.progress_},
                              computed, problem_.stop);
    return computed->data().ranOutOfTime ? nullptr : &computed->data();
  }

  /// For a goal class: a place in it that one transfer reaches, or else the nearest.
  std::optional<Configuration> chooseGoal(const Search& search, const CertificateData& data, int effort) {
    if (!problem_.goalClass) return problem_.goal;
    std::vector<int> components;
    for (const std::vector<int>& group : groupsOf(data))
      std::ranges::copy_if(group, std::back_inserter(components), [&](int index) {
        return data.graspable.components[index].level.placementClass == problem_.goalClass;
      });
    const auto goalAt = [&](const Pose& pose) {
      return Configuration{pose, problem_.goal.arms, problem_.goal.grippers};
    };
    std::vector<Pose> landings = sampleLandings(search.cell, data.graspable, components, 200, problem_.random);
    std::erase_if(landings, [&](const Pose& pose) {
      return !search.cell.checker().isFree(goalAt(pose), {}) || (search.filter && !search.filter(goalAt(pose)));
    });
    failure = "no graspable placement is known in the goal class";
    if (landings.empty()) return std::nullopt;
    HoldsAtPose holdsHere(search, start_.object);
    std::vector<std::size_t> ranked = rankLandings(holdsHere, start_, landings);
    ranked.resize(std::min<std::size_t>(ranked.size(), 12));
    for (const std::size_t index : ranked)
      if (straightTransfer(holdsHere, landings[index],
                           {.before = &start_, .pool = queryPool(search.cell), .trials = 25 * effort}, effort > 1))
        return goalAt(landings[index]);
    if (effort > 1) return goalAt(landings[problem_.random.below(landings.size())]);
    return goalAt(std::ranges::min(landings, {},
                                   [&](const Pose& pose) { return effortBetween(search.cell, start_.object, pose); }));
  }

  ManipulationPlanner& planner_;
  Problem& problem_;
  const Configuration& start_;
  std::optional<CertifiedRoute> route_;
};

ManipulationPlanner::ManipulationPlanner(const base::SpaceInformationPtr& information,
                                         std::optional<Certificate> certificate)
    : PlannerBase(information, "ManipulationPlanner"), given_(std::move(certificate)) {
  specs_.multithreaded = true;
  declareParam<bool>("short_routes", this, &ManipulationPlanner::setShortRoutes, &ManipulationPlanner::getShortRoutes,
                     "0,1");
  declareParam<unsigned>("max_rounds", this, &ManipulationPlanner::setMaxRounds, &ManipulationPlanner::getMaxRounds,
                         "0:1:100");
  const CellModel& cell = space_.cell()->model();
  if (!given_) {
    gridFor(cell);  // refuses too fine a grid here, since solve() must not throw
    return;
  }
  if (const std::string changes = changesSince(given_->data().dependencies, cell); !changes.empty())
    reject("the certificate is for another cell: changed are {}; certify again", changes);
  if (given_->data().surveyed) cell.adoptGrasps(given_->data().grasps);
}

void ManipulationPlanner::clear() {
  PlannerBase::clear();
  computed_.reset();
}

Outcome ManipulationPlanner::plan(Problem& problem) {
  if (const auto level = problem.cell.resting.levelOf(problem.start.object);
      level && level->placementClass == problem.goalClass)
    problem.goalClass.reset();
  if (auto refusal = refuse(problem)) return std::move(*refusal);
  Run run(*this, problem);
  return planInRounds(problem, maxRounds_, run.failure,
                      [&](Search& search, const SearchBudget& budget) { return run.round(search, budget.scale); });
}

}  // namespace ompl::bimanual
