#pragma once

#include "ompl_bimanual/base/Parallel.h"
#include "ompl_bimanual/validity/collision/CollisionChecker.h"

namespace ompl::bimanual::detail {

/// What the user has set on a space information, beside our own rules. It is called from one thread at a time.
struct StateFilter {
  explicit operator bool() const { return isValid || isValidMotion || draw; }
  bool operator()(const Configuration& state) const { return !isValid || isValid(state); }

  /// Each is empty unless it was set.
  std::function<bool(const Configuration&)> isValid{};
  std::function<bool(const Configuration&, const Configuration&)> isValidMotion{};
  std::function<Configuration()> draw{};
};

/// In parallel, unless the filter would then be called from several threads.
template <typename Work>
void forEach(const StateFilter& filter, std::size_t count, Work work) {
  if (filter)
    for (std::size_t i = 0; i < count; ++i) work(i);
  else
    parallelFor(count, work);
}

/// Does the filter pass the straight line after `from`? Its states are sampled every 0.02 rad.
inline bool passes(const StateFilter& filter, const Configuration& from, const Configuration& to) {
  constexpr double kStep = 0.02;
  if (filter.isValidMotion && !filter.isValidMotion(from, to)) return false;
  if (!filter.isValid) return true;
  const double span =
      std::max((from.arms[0] - to.arms[0]).cwiseAbs().maxCoeff(), (from.arms[1] - to.arms[1]).cwiseAbs().maxCoeff());
  const int steps = std::max(from.grippers == to.grippers ? 1 : 8, static_cast<int>(std::ceil(span / kStep)));
  return allInSpreadOrder(steps, [&](int step) { return filter(blend(from, to, (step + 1.0) / steps)); });
}

inline bool passes(const StateFilter& filter, std::span<const Configuration> path) {
  return !filter || allInSpreadOrder(static_cast<int>(path.size()) - 1,
                                     [&](int i) { return passes(filter, path[i], path[i + 1]); });
}

}  // namespace ompl::bimanual::detail
