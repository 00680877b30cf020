#include "ompl_bimanual/apps/cli/Heap.h"

#include <sys/mman.h>
#include <tbb/task_scheduler_observer.h>
#include <unistd.h>

#include <cstdlib>
#include <memory>
#include <utility>

#if __has_include(<malloc.h>)
#include <malloc.h>
#endif

namespace ompl::bimanual::cli {
namespace {

constexpr int kMiB = 1 << 20;

/// Asks for huge pages for what this thread will allocate next. The kernel may refuse, which costs only time.
void adviseHugePages() {
  thread_local bool isDone = false;
  if (std::exchange(isDone, true)) return;
  constexpr std::size_t kAhead = 24UL * kMiB;
  const auto page = static_cast<std::size_t>(sysconf(_SC_PAGESIZE));
  const auto block = std::make_unique_for_overwrite<char[]>(kAhead);  // NOLINT(*-avoid-c-arrays)
  void* first = block.get();
  std::size_t size = kAhead;
  if (std::align(page, page, first, size) != nullptr) madvise(first, size / page * page, MADV_HUGEPAGE);
}

class EachThread final : public tbb::task_scheduler_observer {
 public:
  EachThread() { observe(true); }
  void on_scheduler_entry(bool /*isWorker*/) override { adviseHugePages(); }
};

}  // namespace

void prepareHeap() {
#ifdef M_TOP_PAD
  mallopt(M_MMAP_THRESHOLD, 32 * kMiB);
  mallopt(M_TRIM_THRESHOLD, 128 * kMiB);
  mallopt(M_TOP_PAD, 32 * kMiB);
#endif
  adviseHugePages();
  // Never destroyed, since the threads outlive main().
  [[maybe_unused]] static const auto* const eachThread = new EachThread;
}

}  // namespace ompl::bimanual::cli
