#pragma once

// Boxes in single precision, as the vector kernels read them.

namespace ompl::bimanual::detail {

// NOLINTBEGIN(*-avoid-c-arrays)

struct OrientedBox {
  float center[3];
  float axes[3][3];  ///< axes[i] is the i-th unit axis.
  float half[3];
};

/// A rigid transform; `columns[3]` is its translation.
struct FloatPose {
  float columns[4][3];
};

/// Sixteen oriented boxes, one to a vector lane.
struct alignas(64) BoxPack {
  static constexpr int kLanes = 16;

  float center[3][kLanes];
  float axes[3][3][kLanes];
  float half[3][kLanes];
};

// NOLINTEND(*-avoid-c-arrays)

/// A bit for each lane that may be within `margins[lane]` of `box`, which `toPack` moves into the pack's frame.
/// A clear bit is a proof: one of the 15 separating axes shows a wider gap.
unsigned nearLanes(const OrientedBox& box, const FloatPose& toPack, const BoxPack& pack, const float* margins);

}  // namespace ompl::bimanual::detail
