// Two trees of boxes against each other, with a stretch in each lane.
// Highway includes this once for each instruction set.
#if defined(BIMANUAL_LANE_DESCENT_H) == defined(HWY_TARGET_TOGGLE)
#ifdef BIMANUAL_LANE_DESCENT_H
#undef BIMANUAL_LANE_DESCENT_H
#else
#define BIMANUAL_LANE_DESCENT_H
#endif

#include "ompl_bimanual/validity/collision/LoneDescent.h"

HWY_BEFORE_NAMESPACE();
namespace ompl::bimanual::detail::HWY_NAMESPACE {

// NOLINTBEGIN(*-member-init): hot data is written before it is read

/// Each lane goes down the trees while it has something to prove: that its stretch is free, or else that its middle
/// collides.
class LaneDescent {
 public:
  /// `endsWith` has an entry for each lane: those that a hit in it settles. They leave `open`, and the lane joins
  /// `hits`.
  HWY_INLINE LaneDescent(const std::array<const LanePart*, 2>& parts, const std::array<const Poses*, 2>& frames,
                         const Approach& approach, const LaneMask* endsWith, LaneMask& open, LaneMask& hits)
      : poses_{frames[0]->times(parts[0]->pose), frames[1]->times(parts[1]->pose)},
        trees_{parts[0]->exact.tree, parts[1]->exact.tree},
        approach_(approach),
        endsWith_(endsWith),
        open_(open),
        hits_(hits),
        moves_(approach.moves()) {}

  HWY_INLINE void run(const Overlap& overlap) { descend({&trees_[0]->root(), &trees_[1]->root()}, overlap); }

  /// The lanes with at least these findings.
  LaneMask unproved = 0;
  LaneMask doubtful = 0;

 private:
  /// For so few lanes, it is quicker to take each alone.
  static constexpr int kFewLanes = Floats::kCount / 4;

  HWY_INLINE LaneMask busy(const Overlap& overlap) const {
    return open_ & ~doubtful & ((overlap.near & ~unproved) | overlap.touching);
  }

  HWY_INLINE void hit(LaneMask lanes) {
    hits_ |= lanes;
    while (lanes != 0) open_ &= ~endsWith_[takeBit(lanes)];
  }

  void descend(const BoxesOfTrees& boxes, const Overlap& overlap) {
    if (boxes[0]->isLeaf() && boxes[1]->isLeaf()) {
      judgeLeaves(boxes, overlap);
      return;
    }
    const int side = sideToOpen(boxes);
    unproved |= overlap.near & (approach_.slack > boxes[side]->radius);
    if (std::popcount(busy(overlap)) <= kFewLanes) {
      descendEach(boxes, overlap);
      return;
    }
    const BoxTree::Node& node = trees_[side]->open(*boxes[side]);
    std::array<Overlap, BoxPack::kLanes> overlaps;
    unsigned children = moves_ ? testChildren<true>(node, side, *boxes[1 - side], overlap, overlaps)
                               : testChildren<false>(node, side, *boxes[1 - side], overlap, overlaps);
    while (children != 0) {
      const int child = takeBit(children);
      BoxesOfTrees next = boxes;
      next[side] = &node.children[child];
      if (busy(overlaps[child]) != 0) descend(next, overlaps[child]);
    }
  }

  HWY_NOINLINE void descendEach(const BoxesOfTrees& boxes, const Overlap& overlap) {
    for (LaneMask lanes = busy(overlap); lanes != 0; lanes &= open_) {
      const int lane = std::countr_zero(lanes);
      const LaneMask twins = twinsOf(lane, lanes);
      lanes &= ~twins;
      const Finding found = LoneDescent(trees_, poses_, approach_, lane,
                                        hasBit(unproved, lane) ? Finding::Unproved : Finding::Free, moves_)
                                .descend(boxes, hasBit(overlap.touching, lane));
      if (found >= Finding::Unproved) unproved |= twins;
      if (found == Finding::Doubtful) doubtful |= twins;
      if (found == Finding::Hit) hit(twins);
    }
  }

  /// Those of `lanes` in which the two parts lie and move just as in `lane`. Holds that differ only in the wrist share
  /// the links before it.
  HWY_INLINE LaneMask twinsOf(int lane, LaneMask lanes) const {
    const auto keepSame = [&](const FloatVectors& values) {
      if (lanes != 1U << lane) lanes &= ~(largest(abs(values - spread(values, lane))) > 0.F);
    };
    for (const Poses& pose : {std::cref(poses_[1]), std::cref(poses_[0])}) {
      for (const FloatVectors& axis : pose.axes) keepSame(axis);
      keepSame(pose.origin);
    }
    keepSame(approach_.spin);
    keepSame(approach_.drift);
    keepSame({approach_.slack, approach_.stillMargin, approach_.sweptMargin});
    return lanes;
  }

  /// Returns a bit for each child that some lane must go down.
  template <bool Sweeps>
  HWY_NOINLINE unsigned testChildren(const BoxTree::Node& node, int side, const BoxTree::Child& other,
                                     const Overlap& parent, std::array<Overlap, BoxPack::kLanes>& overlaps) {
    const Opening opening(poses_, side, other, approach_);
    const Poses& tree = opening.tree;
    unsigned children = 0;
    for (unsigned left = node.lanes; left != 0;) {
      const int index = takeBit(left);
      const BoxTree::Child& child = node.children[index];
      const FloatVectors center = tree.move(child.box.center);
      const FloatVectors velocity = opening.velocityOf(center);
      const FloatVectors sway = opening.swayAround(child.radius);
      // The ball around the child settles most, before its axes are needed.
      const FloatVectors beyond = abs(center) - (Sweeps ? opening.own + abs(velocity) + sway : opening.own);
      const FloatVectors outside{max(beyond[0], 0.F), max(beyond[1], 0.F), max(beyond[2], 0.F)};
      const Floats reach = approach_.sweptMargin + child.radius;
      const LaneMask lanes = busy(parent) & ~(dot(outside, outside) > reach * reach);
      if (lanes == 0) continue;
      const Poses box{{tree.turn(child.box.axes[0]), tree.turn(child.box.axes[1]), tree.turn(child.box.axes[2])},
                      center};
      Overlap overlap =
          BoxPair{opening.own, box, sameVectors(child.box.half), velocity, sway}.byAllAxes<Sweeps>(approach_, lanes);
      overlap.touching &= parent.touching;
      if (opening.otherIsSolid() && overlap.touching != 0)
        hit(overlap.touching & opening.holds(sameVectors(child.corners[0]), approach_));
      overlaps[index] = overlap;
      if (busy(overlap) != 0) children |= 1U << index;
    }
    return children;
  }

  HWY_NOINLINE void judgeLeaves(const BoxesOfTrees& leaves, const Overlap& overlap) {
    const Piece still(poses_[0], *leaves[0]);
    const Piece moving(poses_[1], *leaves[1]);
    SeparatingAxes axes(still, moving, approach_, busy(overlap) & overlap.touching,
                        moves_ ? busy(overlap) & ~unproved : 0);
    axes.tryAll();
    hit(axes.crossing);
    unproved |= axes.near | axes.touching;
    doubtful |= axes.touching;
  }

  std::array<Poses, 2> poses_;
  std::array<const BoxTree*, 2> trees_;
  const Approach& approach_;
  const LaneMask* endsWith_;
  LaneMask& open_;
  LaneMask& hits_;
  bool moves_;
};

// NOLINTEND(*-member-init)

}  // namespace ompl::bimanual::detail::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
