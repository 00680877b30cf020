#pragma once

#include <tbb/task_arena.h>

#include <algorithm>
#include <atomic>
#include <chrono>

#include "ompl_bimanual/base/Errors.h"
#include "ompl_bimanual/util/Work.h"

namespace ompl::bimanual::detail {

class OutOfTime : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

class Stopwatch {
 public:
  double seconds() const { return std::chrono::duration<double>(std::chrono::steady_clock::now() - start_).count(); }

 private:
  std::chrono::steady_clock::time_point start_ = std::chrono::steady_clock::now();
};

/// Runs `work(stop)` on the threads that `options` allow. Once `stop()` has returned true, it always does.
template <typename Work>
auto runWithin(const WorkOptions& options, Work work) {
  constexpr int kMostThreads = 1024;
  if (!(options.timeLimit > 0)) reject("the time limit is {} s; give a positive one", options.timeLimit);
  if (options.threads < 0 || options.threads > kMostThreads)
    reject("{} threads is out of range; give 1 to {}, or 0 for all cores", options.threads, kMostThreads);
  const Stopwatch stopwatch;
  std::atomic<bool> stopped = false;
  const std::function<bool()> stop = [&] {
    if (!stopped && (stopwatch.seconds() > options.timeLimit || (options.stop && options.stop()))) stopped = true;
    return stopped.load();
  };
  const int cores = tbb::this_task_arena::max_concurrency();
  const auto run = [&] { return work(stop); };
  // Threads are slow to join a new arena.
  if (options.threads == 0 || options.threads >= cores) return tbb::this_task_arena::isolate(run);
  return tbb::task_arena(options.threads).execute(run);
}

}  // namespace ompl::bimanual::detail
