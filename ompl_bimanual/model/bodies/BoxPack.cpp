#include "ompl_bimanual/model/bodies/BoxPack.h"

#include "ompl_bimanual/base/Dispatch.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "ompl_bimanual/model/bodies/BoxPack.cpp"
#include <hwy/foreach_target.h>
// foreach_target.h must come first.
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace ompl::bimanual::detail::HWY_NAMESPACE {

namespace {

namespace hn = hwy::HWY_NAMESPACE;

// NOLINTBEGIN(*-avoid-c-arrays)

unsigned nearLanesKernel(const OrientedBox& box, const FloatPose& toPack, const BoxPack& pack, const float* margins) {
  const hn::CappedTag<float, BoxPack::kLanes> tag;
  using Floats = hn::Vec<decltype(tag)>;
  const auto& m = toPack.columns;
  float center[3];
  float axes[3][3];
  for (int k = 0; k < 3; ++k) {
    center[k] = m[0][k] * box.center[0] + m[1][k] * box.center[1] + m[2][k] * box.center[2] + m[3][k];
    for (int i = 0; i < 3; ++i)
      axes[i][k] = m[0][k] * box.axes[i][0] + m[1][k] * box.axes[i][1] + m[2][k] * box.axes[i][2];
  }

  unsigned near = 0;
  for (size_t first = 0; first < BoxPack::kLanes; first += hn::Lanes(tag)) {
    Floats apart[3];
    Floats own[3];
    Floats other[3];
    for (int k = 0; k < 3; ++k) {
      apart[k] = hn::Set(tag, center[k]) - hn::Load(tag, pack.center[k] + first);
      own[k] = hn::Load(tag, pack.half[k] + first);
      other[k] = hn::Set(tag, box.half[k]);
    }
    // In each lane's own frame, `t` is the other box's centre and `r` its rotation.
    Floats t[3];
    Floats r[3][3];
    Floats size[3][3];
    for (int i = 0; i < 3; ++i) {
      const Floats x = hn::Load(tag, pack.axes[i][0] + first);
      const Floats y = hn::Load(tag, pack.axes[i][1] + first);
      const Floats z = hn::Load(tag, pack.axes[i][2] + first);
      t[i] = x * apart[0] + y * apart[1] + z * apart[2];
      for (int j = 0; j < 3; ++j) {
        r[i][j] = x * hn::Set(tag, axes[j][0]) + y * hn::Set(tag, axes[j][1]) + z * hn::Set(tag, axes[j][2]);
        // Where two edges are parallel their cross product is all rounding, which must not pass for a gap.
        size[i][j] = hn::Abs(r[i][j]) + hn::Set(tag, 2e-6F);
      }
    }
    const Floats margin = hn::LoadU(tag, margins + first);
    Floats gap = hn::Zero(tag);
    for (int i = 0; i < 3; ++i) {
      gap =
          hn::Max(gap, hn::Abs(t[i]) - own[i] - size[i][0] * other[0] - size[i][1] * other[1] - size[i][2] * other[2]);
      gap = hn::Max(gap, hn::Abs(t[0] * r[0][i] + t[1] * r[1][i] + t[2] * r[2][i]) - other[i] - size[0][i] * own[0] -
                             size[1][i] * own[1] - size[2][i] * own[2]);
    }
    if (hn::AllTrue(tag, gap > margin)) continue;
    // The cross products are shorter than 1, so their gaps are too small, which is the safe side.
    for (int i = 0; i < 3; ++i) {
      const int i1 = (i + 1) % 3;
      const int i2 = (i + 2) % 3;
      for (int j = 0; j < 3; ++j) {
        const int j1 = (j + 1) % 3;
        const int j2 = (j + 2) % 3;
        gap = hn::Max(gap, hn::Abs(t[i2] * r[i1][j] - t[i1] * r[i2][j]) - own[i1] * size[i2][j] -
                               own[i2] * size[i1][j] - other[j1] * size[i][j2] - other[j2] * size[i][j1]);
      }
    }
    uint8_t bits[8] = {};
    hn::StoreMaskBits(tag, hn::Not(gap > margin), bits);
    near |= (bits[0] | static_cast<unsigned>(bits[1]) << 8U) << first;
  }
  return near;
}

// NOLINTEND(*-avoid-c-arrays)

}  // namespace

}  // namespace ompl::bimanual::detail::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace ompl::bimanual::detail {

unsigned nearLanes(const OrientedBox& box, const FloatPose& toPack, const BoxPack& pack, const float* margins) {
  return BIMANUAL_DISPATCH(nearLanesKernel)(box, toPack, pack, margins);
}

}  // namespace ompl::bimanual::detail
#endif
