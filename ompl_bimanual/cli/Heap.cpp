#include "ompl_bimanual/cli/Heap.h"

#if __has_include(<malloc.h>)
#include <malloc.h>
#endif

namespace ompl::bimanual::cli {

void keepFreedMemory() {
#ifdef M_TOP_PAD
  constexpr int kMiB = 1 << 20;
  mallopt(M_MMAP_THRESHOLD, 32 * kMiB);
  mallopt(M_TRIM_THRESHOLD, 128 * kMiB);
  mallopt(M_TOP_PAD, 32 * kMiB);
#endif
}

}  // namespace ompl::bimanual::cli
