#pragma once

#include "ompl_bimanual/motion/transit/VectorPlanner.h"

namespace ompl::bimanual::detail {

using LineTest = std::function<bool(const Eigen::VectorXd&, const Eigen::VectorXd&)>;

/// The length up to each point.
std::vector<double> lengthsAlong(const VectorPath& path);
Eigen::VectorXd pointAt(const VectorPath& path, const std::vector<double>& lengths, double length);

/// Drops every point that a free line can skip.
void dropCorners(VectorPath& path, const LineTest& isFree);

/// Straightens random stretches, in all coordinates or in some. OMPL's simplifier does neither the latter, which is
/// what removes a wrist's needless turns, nor take a generator.
void shorten(VectorPath& path, const LineTest& isFree, int attempts, Random& random, const StopCondition& stop);

}  // namespace ompl::bimanual::detail
