// Two boxes against each other, by separating axes. Highway includes this once for each instruction set.
#if defined(BIMANUAL_LANE_BOXES_H) == defined(HWY_TARGET_TOGGLE)
#ifdef BIMANUAL_LANE_BOXES_H
#undef BIMANUAL_LANE_BOXES_H
#else
#define BIMANUAL_LANE_BOXES_H
#endif

#include "ompl_bimanual/validity/collision/LanePieces.h"

HWY_BEFORE_NAMESPACE();
namespace ompl::bimanual::detail::HWY_NAMESPACE {

// NOLINTBEGIN(*-member-init): hot data is written before it is read

struct Overlap {
  LaneMask near = 0;      ///< Not proved free throughout the stretch.
  LaneMask touching = 0;  ///< Not proved free in its middle.
};

/// For each axis, the most that a spin moves a point at a unit distance along that axis.
HWY_INLINE FloatVectors swayOf(const FloatVectors& spin) {
  const FloatVectors size = abs(spin);
  return {size[1] + size[2], size[0] + size[2], size[0] + size[1]};
}

/// A box about the origin with the half sizes `own`, and a second box. The one that moves has the `velocity` in its
/// middle, and its other points differ from that by at most `sway` along each axis.
struct BoxPair {
  /// On the six face normals. Also sets `gap`. Without `Sweeps`, only the middle of the stretch counts.
  template <bool Sweeps>
  HWY_INLINE Overlap byFaces(const Approach& approach) {
    sizes = {abs(box.axes[0]), abs(box.axes[1]), abs(box.axes[2])};
    const FloatVectors gaps = abs(box.origin) - own - half[0] * sizes[0] - half[1] * sizes[1] - half[2] * sizes[2];
    gap = largest(gaps);
    Floats swept = largest(gaps - abs(velocity) - sway);
    const FloatVectors swayed = own + sway;
    for (int j = 0; j < 3; ++j) {
      const Floats apart = abs(dot(box.axes[j], box.origin)) - half[j];
      gap = max(gap, apart - dot(sizes[j], own));
      swept = max(swept, apart - dot(sizes[j], swayed) - abs(dot(box.axes[j], velocity)));
    }
    const LaneMask touching = ~(gap > approach.stillMargin);
    return {Sweeps ? ~(swept > approach.sweptMargin) : touching, touching};
  }

  /// On all 15 axes, for some lanes. The cross products are shorter than 1, so their gaps err on the safe side.
  template <bool Sweeps>
  HWY_INLINE Overlap byAllAxes(const Approach& approach, LaneMask lanes) {
    lanes &= byFaces<Sweeps>(approach).near;
    if (lanes == 0) return {};
    Floats swept = 0.F;
    for (int i = 0; i < 3; ++i) {
      const int i1 = (i + 1) % 3;
      const int i2 = (i + 2) % 3;
      for (int j = 0; j < 3; ++j) {
        const FloatVectors& edge = box.axes[j];
        const Floats apart = abs(box.origin[i2] * edge[i1] - box.origin[i1] * edge[i2]) - own[i1] * sizes[j][i2] -
                             own[i2] * sizes[j][i1] - half[(j + 1) % 3] * sizes[(j + 2) % 3][i] -
                             half[(j + 2) % 3] * sizes[(j + 1) % 3][i];
        gap = max(gap, apart);
        swept = max(swept, apart - abs(velocity[i2] * edge[i1] - velocity[i1] * edge[i2]) - sway[i1] * sizes[j][i2] -
                               sway[i2] * sizes[j][i1]);
      }
    }
    const LaneMask touching = lanes & ~(gap > approach.stillMargin);
    const LaneMask near = Sweeps ? lanes & ~(swept > approach.sweptMargin) : touching;
    return {near, near & touching};
  }

  FloatVectors own;
  Poses box;
  FloatVectors half;
  FloatVectors velocity;
  FloatVectors sway;
  std::array<FloatVectors, 3> sizes{};
  Floats gap{};  ///< The widest in the middle of the stretch.
};

HWY_INLINE Overlap overlapOf(const Placed& still, const Placed& moving, const Approach& approach, LaneMask lanes) {
  const FloatVectors half = sameVectors(moving.local->half);
  return BoxPair{sameVectors(still.local->half), still.box.relative(moving.box), half,
                 still.box.turnBack(approach.velocityAt(moving.box.origin)),
                 norm(half) * swayOf(still.box.turnBack(approach.spin))}
      .byAllAxes<true>(approach, lanes);
}

using BoxesOfTrees = std::array<const BoxTree::Child*, 2>;

/// 0 or 1: which of two boxes, not both leaves, to open. A flat one has little room to give up, however wide it is.
inline int sideToOpen(const BoxesOfTrees& boxes) {
  const auto volumeOf = [](const OrientedBox& box) { return box.half[0] * box.half[1] * box.half[2]; };
  return boxes[1]->isLeaf() || (!boxes[0]->isLeaf() && volumeOf(boxes[0]->box) > volumeOf(boxes[1]->box)) ? 0 : 1;
}

/// A tree whose node is opened, as seen from a box of the other tree. Side 1 is the one that moves.
struct Opening {
  HWY_INLINE Opening(const std::array<Poses, 2>& trees, int opened, const BoxTree::Child& against,
                     const Approach& approach)
      : own(sameVectors(against.box.half)), other(against), side(opened) {
    const Poses box = trees[1 - side].times(other.box);
    tree = box.relative(trees[side]);
    spin = box.turnBack(approach.spin);
    drift = box.turnBack(approach.velocityAt(box.origin));
    unitSway = swayOf(spin);
  }

  HWY_INLINE FloatVectors velocityOf(const FloatVectors& center) const {
    return side == 1 ? drift + cross(spin, center) : drift;
  }
  HWY_INLINE FloatVectors swayAround(const Floats& radius) const {
    return (side == 1 ? radius : Floats(other.radius)) * unitSway;
  }
  HWY_INLINE bool otherIsSolid() const { return other.isLeaf() && other.kind == Shape::Kind::Box; }
  /// A point of one body inside a solid box of the other proves a hit at once.
  HWY_INLINE LaneMask holds(const FloatVectors& point, const Approach& approach) const {
    return largest(abs(tree.move(point)) - own) < -2.F * approach.rounding - other.padding;
  }

  FloatVectors own;
  Poses tree;
  FloatVectors spin;
  FloatVectors drift;
  FloatVectors unitSway;
  const BoxTree::Child& other;
  int side;
};

// NOLINTEND(*-member-init)

}  // namespace ompl::bimanual::detail::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
