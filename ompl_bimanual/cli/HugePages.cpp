#include "ompl_bimanual/cli/HugePages.h"

#include <cstdlib>

#ifdef __GLIBC__
#include <malloc.h>
#include <sys/mman.h>
#endif

namespace ompl::bimanual::cli {

void preferHugePages() {
#ifdef __GLIBC__
  constexpr int kMiB = 1 << 20;
  constexpr int kReserved = 28 * kMiB;
  // Large blocks then come from the heap, and what is freed stays in it.
  mallopt(M_MMAP_THRESHOLD, 32 * kMiB);
  mallopt(M_TRIM_THRESHOLD, 128 * kMiB);
  void* block = std::aligned_alloc(4096, kReserved);
  if (block != nullptr) madvise(block, kReserved, MADV_HUGEPAGE);
  std::free(block);
#endif
}

}  // namespace ompl::bimanual::cli
