#include "ompl_bimanual/manipulation/FewerRegrasps.h"

#include "ompl_bimanual/planners/Transfer.h"

namespace ompl::bimanual::detail {
namespace {

std::optional<Leg> merged(const Search& search, const Leg& first, const Leg& second, const LegOptions& options) {
  ObjectPath path;
  for (const Leg* leg : {&first, &second})
    for (const Configuration& state : leg->motion)
      if (path.empty() || !isSame(path.back(), state.object)) path.push_back(state.object);
  if (isSame(path.front(), path.back())) return std::nullopt;
  Station station(search, path.front());
  if (auto straight = straightTransfer(station, path.back(), options, false)) return straight;
  return findLeg(station, path, options);
}

}  // namespace

Legs withFewerRegrasps(const Search& search, const Configuration& start, Legs legs, const Configuration& goal) {
  for (std::size_t i = 0; i + 1 < legs.size() && !search.stop();) {
    const LegOptions options{.before = i == 0 ? &start : &legs[i - 1].motion.back(),
                             .after = i + 2 == legs.size() ? &goal : &legs[i + 2].motion.front(),
                             .pool = queryPool(search.cell),
                             .trials = 25};
    if (auto leg = merged(search, legs[i], legs[i + 1], options)) {
      legs[i] = std::move(*leg);
      legs.erase(legs.begin() + static_cast<std::ptrdiff_t>(i) + 1);
    } else {
      ++i;
    }
  }
  return legs;
}

}  // namespace ompl::bimanual::detail
