#pragma once

#include <Eigen/Core>
#include <optional>

#include "ompl_bimanual/motion/holds/Hold.h"

namespace ompl::bimanual::detail {

using VectorView = Eigen::Ref<const Eigen::VectorXd>;
using VectorPath = std::vector<Eigen::VectorXd>;

/// A search in a box of real vectors.
struct VectorProblem {
  Eigen::VectorXd low;
  Eigen::VectorXd high;
  double range;  ///< The longest step of a tree.
  /// Judges the straight motion between two points, of which the first is known to be good.
  std::function<bool(const VectorView&, const VectorView&)> isFree;
  /// A quick first test of a point. Leave it empty if it would be little quicker than `isFree`.
  std::function<bool(const VectorView&)> isValid{};
  /// In place of uniform samples, and of RRT-Connect.
  std::function<Eigen::VectorXd()> draw{};
  PlannerAllocator planner{};
};

/// The same allocator, safe to call from many threads.
PlannerAllocator oneAtATime(PlannerAllocator allocator);

/// OMPL's RRT-Connect, made repeatable: it draws from `random`, and gives up after `samples` draws, not after a time.
std::optional<VectorPath> connectVectors(const VectorProblem& problem, const Eigen::VectorXd& from,
                                         const Eigen::VectorXd& to, int samples, Random& random,
                                         const StopCondition& stop);

}  // namespace ompl::bimanual::detail
