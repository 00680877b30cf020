#pragma once

// For a source whose kernels Highway compiles once for each instruction set. Include it before any header of Highway.
//
// Highway's own dispatch is in its shared library, which calibrates a timer whenever it is loaded: 3 ms at each start.
// So only its headers are used, and a kernel is called through BIMANUAL_DISPATCH.

#include <array>
#include <type_traits>

#include "ompl_bimanual/base/InstructionSet.h"

#ifdef __x86_64__
#define HWY_DISABLED_TARGETS (~(HWY_AVX3 | HWY_AVX2 | HWY_SSE4 | HWY_EMU128 | HWY_SCALAR))
#define BIMANUAL_DISPATCH(kernel)            \
  chooseKernel(&HWY_STATIC_DISPATCH(kernel), \
               {HWY_CHOOSE_SSE4(kernel), HWY_CHOOSE_AVX2(kernel), HWY_CHOOSE_AVX3(kernel)})
#else
// Vectors whose size is unknown to the compiler cannot be members of a struct.
#define HWY_DISABLED_TARGETS (HWY_SVE | HWY_SVE2 | HWY_SVE_256 | HWY_SVE2_128 | HWY_RVV)
#define HWY_COMPILE_ONLY_STATIC
#define BIMANUAL_DISPATCH(kernel) HWY_STATIC_DISPATCH(kernel)
#endif

namespace ompl::bimanual::detail {

/// `wider` has a kernel for each set after the portable one. It has null for a set that the compiler's flags surpass.
template <typename Kernel>
Kernel chooseKernel(Kernel portable, const std::type_identity_t<std::array<Kernel, 3>>& wider) {
  const auto set = static_cast<std::size_t>(instructionSet());
  return set == 0 || wider[set - 1] == nullptr ? portable : wider[set - 1];
}

}  // namespace ompl::bimanual::detail
