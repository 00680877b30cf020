#include "ompl_bimanual/validity/collision/CollisionChecker.h"

#include <boost/container/small_vector.hpp>

namespace ompl::bimanual::detail {

namespace {

using Lines = boost::container::small_vector<Line, 2 * kBatchLimit>;

/// From each state to the one that is `step` later.
Lines linesOf(std::span<const Configuration> states, std::size_t step) {
  Lines lines;
  for (std::size_t i = step; i < states.size(); ++i) lines.push_back({&states[i - step], &states[i]});
  return lines;
}

}  // namespace

bool CollisionChecker::isFreePath(std::span<const Configuration> path, const Scope& scope) const {
  return allAreFree(spanOf(linesOf(path, 1)), scope);
}

bool CollisionChecker::statesAreFree(std::span<const Configuration> states, const Scope& scope) const {
  return allAreFree(spanOf(linesOf(states, 0)), scope);
}

BatchMask CollisionChecker::whichStatesAreFree(std::span<const Configuration> states, const Scope& scope) const {
  return whichAreFree(spanOf(linesOf(states, 0)), scope);
}

}  // namespace ompl::bimanual::detail
