#pragma once

#include <tbb/parallel_for.h>
#include <tbb/task_arena.h>

#include <atomic>
#include <exception>
#include <vector>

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

/// The same for work that may throw. What is thrown is what a plain loop would throw.
template <typename Work>
void parallelTry(std::size_t count, const Work& work) {
  std::vector<std::exception_ptr> errors(count);
  parallelFor(count, [&](std::size_t i) {
    try {
      work(i);
    } catch (...) {
      errors[i] = std::current_exception();
    }
  });
  for (const std::exception_ptr& error : errors)
    if (error) std::rethrow_exception(error);
}

/// The least i below `count` for which `holds(i)`, or `count`. Threads may also try a few beyond it.
template <typename Holds>
int parallelFindFirst(int count, const Holds& holds) {
  std::atomic<int> next = 0;
  std::atomic<int> first = count;
  parallelFor(std::min(count, tbb::this_task_arena::max_concurrency()), [&](int /*thread*/) {
    for (int i = next++; i < first; i = next++)
      if (holds(i))
        for (int known = first; i < known && !first.compare_exchange_weak(known, i);) {
        }
  });
  return first;
}

}  // namespace ompl::bimanual::detail
