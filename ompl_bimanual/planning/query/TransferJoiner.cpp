
#include "ompl_bimanual/planners/TransferJoiner.h"
#include "ompl_bimanual/motion/transit/Transit.h"
#include "ompl_bimanual/planning/certificate/Landings.h"
#include "ompl_bimanual/planning/planners/LocalPlanners.h"
#include "ompl_bimanual/planning/query/Refine.h"
#include "ompl_bimanual/planning/query/Route.h"

namespace ompl::bimanual {

using namespace detail;

class TransferJoiner::Work {
 public:
  Work(const CellPtr& cell, const Configuration& start, const Configuration& goal, unsigned seed)
      : cell_(cell),
        search_{cell->model(), *cell->model().grasping.grasps()},
        planners_(cell, {}, never),
        ends_{ReachableHolds(search_, start, usualHolds(search_.cell.robot)),
              ReachableHolds(search_, goal, usualHolds(search_.cell.robot))},
        random_(seed) {}

  Waypoints join(const std::vector<Waypoints>& transfers) {
    const SearchBudget budget{.opensNarrowly = true};
    CandidateRoute route{ends_[0].state(), ends_[1].state(), {}};
    for (const Waypoints& motion : transfers) route.transfers.push_back({motion, holdsOf(search_, motion.back())});
    Refiner refiner(search_, route, {&ends_[0].holds(), &ends_[1].holds()});
    refiner.merge();
    refiner.shareHolds();
    for (auto& [motion, holds] : route.transfers) {
      motion = planners_.transfer(motion.front(), motion.back(), budget, random_).value_or(Waypoints());
      if (motion.empty()) return {};
    }
    const auto path = joinTransfers(search_, route.start, route.transfers, route.goal, budget, random_);
    if (!path) return {};
    return Route::of(motionsAlong(search_.cell, *path))
        .optimised(search_.cell, Optimisation::Thorough, random_.seed(), never)
        .path();
  }

 private:
  CellPtr cell_;
  Search search_;
  LocalPlanners planners_;
  std::array<ReachableHolds, 2> ends_;
  Random random_;
};

TransferJoiner::TransferJoiner(const CellPtr& cell, const Configuration& start, const Configuration& goal,
                               unsigned seed)
    : work_(std::make_unique<Work>(cell, start, goal, seed)) {}

TransferJoiner::~TransferJoiner() = default;

std::vector<Configuration> TransferJoiner::join(const std::vector<std::vector<Configuration>>& transfers) {
  if (transfers.empty() || std::ranges::any_of(transfers, [](const auto& motion) { return motion.empty(); }))
    reject("there is a transfer with no states, or none at all; give each at least its two ends");
  return work_->join(transfers);
}

}  // namespace ompl::bimanual
