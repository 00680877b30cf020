#include "ompl_bimanual/manipulation/FewerRegrasps.h"

#include "ompl_bimanual/planners/TypeB.h"

namespace ompl::bimanual::detail {
namespace {

std::optional<Transfer> merged(const Search& search, const Transfer& first, const Transfer& second,
                               const HoldOptions& options) {
  ObjectPath path;
  for (const Transfer* transfer : {&first, &second})
    for (const Configuration& state : transfer->motion)
      if (path.empty() || !isSame(path.back(), state.object)) path.push_back(state.object);
  if (isSame(path.front(), path.back())) return std::nullopt;
  HoldsAtPose holdsHere(search, path.front());
  if (auto straight = straightTransfer(holdsHere, path.back(), options, false)) return straight;
  return findTransfer(holdsHere, path, options);
}

}  // namespace

Transfers withFewerRegrasps(const Search& search, const Configuration& start, Transfers transfers,
                            const Configuration& goal) {
  for (std::size_t i = 0; i + 1 < transfers.size() && !search.stop();) {
    const HoldOptions options{.before = i == 0 ? &start : &transfers[i - 1].motion.back(),
                              .after = i + 2 == transfers.size() ? &goal : &transfers[i + 2].motion.front(),
                              .pool = queryPool(search.cell),
                              .trials = 25};
    if (auto transfer = merged(search, transfers[i], transfers[i + 1], options)) {
      transfers[i] = std::move(*transfer);
      transfers.erase(transfers.begin() + static_cast<std::ptrdiff_t>(i) + 1);
    } else {
      ++i;
    }
  }
  return transfers;
}

}  // namespace ompl::bimanual::detail
