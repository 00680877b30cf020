#pragma once

#include <fmt/format.h>

#include <memory>
#include <mutex>

#include "ompl_bimanual/base/Deadline.h"
#include "ompl_bimanual/base/Parallel.h"
#include "ompl_bimanual/model/scene/Waypoints.h"

namespace ompl::bimanual::detail {

/// Tries so many layouts on all threads, until `stop` fires. `attempt(i)` returns a few words on how that one did, and
/// `progress` gets them, numbered on from the `earlier` ones.
template <typename Attempt>
void runTrials(std::size_t count, std::size_t earlier, const std::function<void(const std::string&)>& progress,
               const StopCondition& stop, const Attempt& attempt) {
  std::mutex telling;
  parallelTry(count, [&](std::size_t i) {
    if (stop()) return;
    const std::string outcome = attempt(i);
    if (const std::scoped_lock lock(telling); progress)
      progress(fmt::format("layout {}: {}", earlier + i + 1, outcome));
  });
}

/// Fires once it has been asked so many times, or when `stop` does. A search asks as it works, so on one thread this
/// bounds its work alike on any machine.
inline StopCondition afterPolls(int count, const StopCondition& stop) {
  return [left = std::make_shared<std::atomic<std::int64_t>>(count), stop] { return --*left < 0 || stop(); };
}

}  // namespace ompl::bimanual::detail
