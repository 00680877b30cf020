#pragma once

#include <functional>
#include <vector>

#include "ompl_bimanual/base/geometry/PoseMath.h"
#include "ompl_bimanual/scene/Configuration.h"

namespace ompl::bimanual::detail {

/// Configurations joined by straight lines in joint space.
using Waypoints = std::vector<Configuration>;

/// Returns true when the work should be given up.
using StopCondition = std::function<bool()>;
inline bool never() { return false; }

/// The straight line that a simple controller follows.
inline Configuration blend(const Configuration& a, const Configuration& b, double s) {
  Configuration between{interpolate(a.object, b.object, s), {}, {}};
  for (int arm = 0; arm < 2; ++arm) {
    between.arms[arm] = a.arms[arm] + s * (b.arms[arm] - a.arms[arm]);
    between.grippers[arm] = a.grippers[arm] + s * (b.grippers[arm] - a.grippers[arm]);
  }
  return between;
}

inline bool isSame(const Joints& a, const Joints& b) { return (a - b).cwiseAbs().maxCoeff() < 1e-6; }

inline bool armIsSame(const Configuration& a, const Configuration& b, int arm) {
  return isSame(a.arms[arm], b.arms[arm]) && std::abs(a.grippers[arm] - b.grippers[arm]) < 1e-9;
}

inline bool isSame(const Configuration& a, const Configuration& b) {
  return isSame(a.object, b.object) && armIsSame(a, b, 0) && armIsSame(a, b, 1);
}

inline double jointTravel(const Configuration& a, const Configuration& b) {
  return (a.arms[0] - b.arms[0]).norm() + (a.arms[1] - b.arms[1]).norm();
}

inline double jointTravel(const Waypoints& path) {
  double travel = 0;
  for (std::size_t i = 1; i < path.size(); ++i) travel += jointTravel(path[i - 1], path[i]);
  return travel;
}

/// Adds `more`, which begins where `path` ends, without repeating that waypoint.
inline void append(Waypoints& path, const Waypoints& more) {
  path.insert(path.end(), more.begin() + (path.empty() || more.empty() ? 0 : 1), more.end());
}

inline Waypoints reversed(const Waypoints& path) { return {path.rbegin(), path.rend()}; }

}  // namespace ompl::bimanual::detail
