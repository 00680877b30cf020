#include "ompl_bimanual/apps/benchmark/OurFinisher.h"

#include "ompl_bimanual/motion/transit/Transit.h"
#include "ompl_bimanual/planning/certificate/Landings.h"
#include "ompl_bimanual/planning/planners/LocalPlanners.h"
#include "ompl_bimanual/planning/query/Refine.h"

namespace ompl::bimanual::baselines {
namespace {

using namespace detail;

class OurFinisher final : public RandomMmp::Finisher {
 public:
  OurFinisher(const CellPtr& cell, const Configuration& start, const Configuration& goal, unsigned seed)
      : search_{cell->model(), *cell->model().grasping.grasps()},
        planners_(cell, {}, never),
        ends_{ReachableHolds(search_, start, usualHolds(search_.cell.robot)),
              ReachableHolds(search_, goal, usualHolds(search_.cell.robot))},
        random_(seed) {}

  Waypoints finish(const std::vector<Waypoints>& transfers) override {
    const SearchBudget budget = SearchBudget{}.forQuickMotion(1);
    Sketch sketch{ends_[0].state(), ends_[1].state(), {}};
    for (const Waypoints& motion : transfers) sketch.transfers.push_back({motion, holdsOf(search_, motion.back())});
    Refiner refiner(search_, sketch, {&ends_[0].holds(), &ends_[1].holds()}, budget);
    refiner.merge();
    refiner.shareHolds();
    for (auto& [motion, holds] : sketch.transfers) {
      motion = planners_.transfer(motion.front(), motion.back(), budget, random_).value_or(Waypoints());
      if (motion.empty()) return {};
    }
    return joinTransfers(search_, sketch.start, sketch.transfers, sketch.goal, budget, random_).value_or(Waypoints());
  }

 private:
  Search search_;
  LocalPlanners planners_;
  std::array<ReachableHolds, 2> ends_;
  Random random_;
};

}  // namespace

std::unique_ptr<RandomMmp::Finisher> makeOurFinisher(const CellPtr& cell, const Configuration& start,
                                                     const Configuration& goal, unsigned seed) {
  return std::make_unique<OurFinisher>(cell, start, goal, seed);
}

}  // namespace ompl::bimanual::baselines
