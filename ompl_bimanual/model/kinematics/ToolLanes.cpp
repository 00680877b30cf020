#include "ompl_bimanual/model/kinematics/ToolLanes.h"

#include "ompl_bimanual/base/Dispatch.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "ompl_bimanual/model/kinematics/ToolLanes.cpp"
#include <hwy/foreach_target.h>
// foreach_target.h must come first.
#include "ompl_bimanual/base/geometry/Lanes.h"

HWY_BEFORE_NAMESPACE();
namespace ompl::bimanual::detail::HWY_NAMESPACE {
namespace {

// NOLINTBEGIN(*-member-init): hot data is written before it is read

/// The three axes, and then the origin.
using Columns = std::array<DoubleVectors, 4>;

HWY_INLINE Columns times(const Columns& frame, const double* pose) {
  Columns product;
  for (int j = 0; j < 4; ++j, pose += 4) product[j] = pose[0] * frame[0] + pose[1] * frame[1] + pose[2] * frame[2];
  product[3] = product[3] + frame[3];
  return product;
}

/// As many of a batch as fit one register. Lanes past its end repeat its last.
struct PosedChain {
  PosedChain(const Arm& arm, const JointsBatch& joints, std::size_t first) {
    tool = {{{1.0, 0.0, 0.0}, {0.0, 1.0, 0.0}, {0.0, 0.0, 1.0}, {0.0, 0.0, 0.0}}};
    std::array<std::array<double, Doubles::kCount>, kMaxJoints> values;
    for (int lane = 0; lane < Doubles::kCount; ++lane)
      for (int j = 0; j < arm.size(); ++j) values[j][lane] = (*joints[std::min(first + lane, joints.size() - 1)])[j];
    for (int i = 1; i <= arm.flangeFrame; ++i) {
      const Frame& frame = arm.frames[i];
      const Doubles value = frame.multiplier * Doubles::load(values[frame.variable].data()) + frame.offset;
      tool = times(tool, frame.origin.data());
      if (frame.slides) {
        tool[3] = tool[3] + value * tool[2];
      } else {
        const Doubles cosine = hn::Cos(Doubles::Tag(), value.raw);
        const Doubles sine = hn::Sin(Doubles::Tag(), value.raw);
        const DoubleVectors x = tool[0];
        tool[0] = cosine * x + sine * tool[1];
        tool[1] = cosine * tool[1] - sine * x;
      }
      axes[i] = tool[2];
      origins[i] = tool[3];
    }
    tool = times(tool, arm.tool.data());
  }

  Columns tool;
  std::array<DoubleVectors, kMaxArmFrames> axes;
  std::array<DoubleVectors, kMaxArmFrames> origins;
};

void poseKernel(const Arm& arm, const JointsBatch& joints, Batch<Pose>& tools) {
  for (std::size_t first = 0; first < joints.size(); first += Doubles::kCount) {
    const PosedChain chain(arm, joints, first);
    for (int lane = 0; lane < Doubles::kCount && first + lane < joints.size(); ++lane)
      for (int j = 0; j < 4; ++j)
        for (int k = 0; k < 3; ++k) tools[first + lane](k, j) = chain.tool[j][k][lane];
  }
}

/// Uses up the lower half of the matrices. Elimination meets only positive pivots exactly if they are so.
LaneMask arePositiveDefinite(std::array<std::array<Doubles, 6>, 6>& gram) {
  LaneMask lanes = Doubles::kAll;
  for (int k = 0; k < 6; ++k) {
    lanes &= gram[k][k] > 0.0;
    const Doubles inverse = 1.0 / gram[k][k];
    for (int r = k + 1; r < 6; ++r)
      for (int c = k + 1; c <= r; ++c) gram[r][c] = gram[r][c] - gram[r][k] * inverse * gram[c][k];
  }
  return lanes;
}

BatchMask singularityKernel(const Arm& arm, const JointsBatch& joints, double margin) {
  BatchMask clear = 0;
  for (std::size_t first = 0; first < joints.size(); first += Doubles::kCount) {
    const PosedChain chain(arm, joints, first);
    // The lower half of J Jᵀ - margin² I.
    std::array<std::array<Doubles, 6>, 6> gram;
    for (int r = 0; r < 6; ++r)
      for (int c = 0; c <= r; ++c) gram[r][c] = r == c ? -margin * margin : 0.0;
    for (int j = arm.sharedJoints; j < arm.size(); ++j) {
      DoubleVectors moved{0.0, 0.0, 0.0};
      DoubleVectors turned = moved;
      for (int i = 1; i <= arm.flangeFrame; ++i) {
        const Frame& frame = arm.frames[i];
        if (frame.variable != j) continue;
        const DoubleVectors axis = frame.multiplier * chain.axes[i];
        moved = moved + 1 / arm.reach.radius * (frame.slides ? axis : cross(axis, chain.tool[3] - chain.origins[i]));
        if (!frame.slides) turned = turned + axis;
      }
      const std::array column{moved[0], moved[1], moved[2], turned[0], turned[1], turned[2]};
      for (int r = 0; r < 6; ++r)
        for (int c = 0; c <= r; ++c) gram[r][c] = gram[r][c] + column[r] * column[c];
    }
    clear |= BatchMask{arePositiveDefinite(gram)} << first;
  }
  return clear & firstBits(joints.size());
}

// NOLINTEND(*-member-init)

}  // namespace
}  // namespace ompl::bimanual::detail::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace ompl::bimanual::detail {

void poseTools(const Arm& arm, const JointsBatch& joints, Batch<Pose>& tools) {
  tools.resize(joints.size(), boost::container::default_init);
  BIMANUAL_DISPATCH(poseKernel)(arm, joints, tools);
}

BatchMask clearOfSingularities(const Arm& arm, const JointsBatch& joints, double margin) {
  return BIMANUAL_DISPATCH(singularityKernel)(arm, joints, margin);
}

}  // namespace ompl::bimanual::detail
#endif
