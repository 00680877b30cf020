#include "ompl_bimanual/trajectory/optimiser/Optimiser.h"

#include "ompl_bimanual/trajectory/optimiser/TransferOptimiser.h"
#include "ompl_bimanual/trajectory/optimiser/TransitOptimiser.h"

namespace ompl::bimanual::detail {
namespace {

/// A shorter motion, in radians, has nothing to gain.
constexpr double kShortestTravel = 0.02;

/// Each part in which the grippers stand still is a motion from rest to rest.
Waypoints quickerBetweenGrips(const CellModel& cell, const Waypoints& path, Optimisation optimisation, Random& random,
                              const StopCondition& stop) {
  Waypoints whole;
  for (auto next = path.begin(); next != path.end();) {
    Waypoints part{*next};
    for (++next; next != path.end() && next->grippers == part.front().grippers; ++next) part.push_back(*next);
    if (jointTravel(part) > kShortestTravel) part = quickerTransit(cell, part, optimisation, random, stop);
    whole.insert(whole.end(), part.begin(), part.end());
  }
  return whole;
}

}  // namespace

Motion optimised(const CellModel& cell, const Motion& motion, Optimisation optimisation, std::uint32_t seed,
                 const StopCondition& stop) {
  if (jointTravel(motion.path) <= kShortestTravel) return motion;
  if (const auto chain = ClosedChain::of(cell, motion.mode))
    return {motion.mode, quickerTransfer(*chain, motion.path, optimisation, stop)};
  Random random(seed);
  return {motion.mode, quickerBetweenGrips(cell, motion.path, optimisation, random, stop)};
}

}  // namespace ompl::bimanual::detail
