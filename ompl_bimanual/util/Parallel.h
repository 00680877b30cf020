#pragma once

#include <tbb/parallel_for.h>

#ifdef __SANITIZE_THREAD__
#include <future>
#endif

namespace ompl::bimanual::detail {

/// Calls `work(i)` for each i below `count`, in any order, on the threads of the current task arena.
template <typename Index, typename Work>
void parallelFor(Index count, const Work& work) {
#ifdef __SANITIZE_THREAD__
  // ThreadSanitizer cannot see how the prebuilt oneTBB orders its tasks, so it gets plain threads.
  const auto everyOther = [&](Index first) {
    for (Index i = first; i < count; i += 2) work(i);
  };
  auto odd = std::async(std::launch::async, everyOther, 1);
  everyOther(0);
  odd.get();
#else
  tbb::parallel_for(Index{0}, count, work);
#endif
}

}  // namespace ompl::bimanual::detail
