// Two trees of boxes against each other in one stretch, with the children of a node in the lanes.
// Highway includes this once for each instruction set.
#if defined(BIMANUAL_LONE_DESCENT_H) == defined(HWY_TARGET_TOGGLE)
#ifdef BIMANUAL_LONE_DESCENT_H
#undef BIMANUAL_LONE_DESCENT_H
#else
#define BIMANUAL_LONE_DESCENT_H
#endif

#include "ompl_bimanual/validity/collision/LaneBoxes.h"

HWY_BEFORE_NAMESPACE();
namespace ompl::bimanual::detail::HWY_NAMESPACE {

// NOLINTBEGIN(*-member-init): hot data is written before it is read

/// What is known of two parts in one stretch. Each rules out those before it.
enum class Finding : std::uint8_t {
  Free,
  Unproved,  ///< The stretch is too long to be proved free.
  Doubtful,  ///< Its middle is not proved free either.
  Hit,
};

/// Deep in two trees, stretches seldom meet the same boxes. Each then goes on by itself.
class LoneDescent {
 public:
  HWY_INLINE LoneDescent(const std::array<const BoxTree*, 2>& trees, const std::array<Poses, 2>& poses,
                         const Approach& approach, int lane, Finding soFar, bool moves)
      : approach_{spread(approach.spin, lane), spread(approach.drift, lane), approach.slack[lane],
                  approach.rounding[lane],     approach.stillMargin[lane],   approach.sweptMargin[lane]},
        trees_(trees),
        slack_(approach.slack[lane]),
        found_(soFar),
        moves_(moves) {
    for (int side = 0; side < 2; ++side) {
      for (int k = 0; k < 3; ++k) poses_[side].axes[k] = spread(poses[side].axes[k], lane);
      poses_[side].origin = spread(poses[side].origin, lane);
    }
  }

  /// The boxes are near, and not both leaves.
  Finding descend(const BoxesOfTrees& boxes, bool touch) {
    const int side = sideToOpen(boxes);
    // Boxes that are small beside the slack would prove little more than their parent.
    if (slack_ > boxes[side]->radius) note(Finding::Unproved);
    if (found_ != Finding::Free && !touch) return found_;
    const BoxTree::Node& node = trees_[side]->open(*boxes[side]);
    std::array<float, BoxPack::kLanes> gaps;
    Overlap overlap = sweeps() ? testChildren<true>(node, side, *boxes[1 - side], gaps)
                               : testChildren<false>(node, side, *boxes[1 - side], gaps);
    while (const unsigned busy = busyOf(overlap)) {
      // The deepest overlap is the likeliest to hold a hit.
      int deepest = std::countr_zero(busy);
      for (unsigned others = busy & overlap.touching; others != 0;)
        if (const int child = takeBit(others); gaps[child] < gaps[deepest]) deepest = child;
      BoxesOfTrees next = boxes;
      next[side] = &node.children[deepest];
      descend(next, hasBit(overlap.touching, deepest));
      overlap = {overlap.near & ~(1U << deepest), overlap.touching & ~(1U << deepest)};
    }
    return found_;
  }

 private:
  HWY_INLINE void note(Finding finding) { found_ = std::max(found_, finding); }
  /// If not, only the middle of the stretch is left to judge, which takes half the work.
  HWY_INLINE bool sweeps() const { return moves_ && found_ == Finding::Free; }

  HWY_INLINE unsigned busyOf(const Overlap& overlap) const {
    if (found_ == Finding::Free) return overlap.near;
    return found_ == Finding::Unproved ? overlap.touching : 0;
  }

  /// Returns the children to go down. Pairs of leaves are judged here.
  template <bool Sweeps>
  HWY_NOINLINE Overlap testChildren(const BoxTree::Node& node, int side, const BoxTree::Child& other,
                                    std::array<float, BoxPack::kLanes>& gaps) {
    const Opening opening(poses_, side, other, approach_);
    Overlap all;
    for (int first = 0; (node.lanes >> first) != 0; first += Floats::kCount) {
      const ChildLanes children{node, first};
      const Poses box = opening.tree.times(children.box());
      BoxPair pair{opening.own, box, children.half(), opening.velocityOf(box.origin),
                   opening.swayAround(children.radius())};
      Overlap overlap = pair.byAllAxes<Sweeps>(approach_, node.lanes >> first & Floats::kAll);
      if (busyOf(overlap) == 0) continue;
      pair.gap.store(&gaps[first]);
      if (opening.otherIsSolid() && (overlap.touching & opening.holds(children.corner(0), approach_)) != 0)
        note(Finding::Hit);
      for (std::size_t kind = 0; other.isLeaf() && kind < node.leaves.size(); ++kind) {
        const LaneMask leaves = node.leaves[kind] >> first;
        if ((busyOf(overlap) & leaves) != 0)
          judgeLeaves(children, static_cast<Shape::Kind>(kind), side, other,
                      {overlap.near & leaves, overlap.touching & leaves});
        overlap = {overlap.near & ~leaves, overlap.touching & ~leaves};
      }
      all = {all.near | overlap.near << first, all.touching | overlap.touching << first};
    }
    return all;
  }

  HWY_NOINLINE void judgeLeaves(const ChildLanes& children, Shape::Kind kind, int side, const BoxTree::Child& other,
                                const Overlap& overlap) {
    const Piece many(poses_[side], children, kind, children.node.padding);
    const Piece one(poses_[1 - side], other);
    SeparatingAxes axes(side == 0 ? many : one, side == 0 ? one : many, approach_, overlap.touching,
                        sweeps() ? overlap.near : 0);
    axes.tryAll();
    if (axes.near != 0) note(Finding::Unproved);
    if (axes.touching != 0) note(Finding::Doubtful);
    if (axes.crossing != 0) note(Finding::Hit);
  }

  Approach approach_;
  std::array<Poses, 2> poses_;
  const std::array<const BoxTree*, 2>& trees_;
  float slack_;
  Finding found_;
  bool moves_;
};

// NOLINTEND(*-member-init)

}  // namespace ompl::bimanual::detail::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
