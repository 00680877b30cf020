// Two convex pieces against each other, by separating axes. Highway includes this once for each instruction set.
#if defined(BIMANUAL_LANE_PIECES_H) == defined(HWY_TARGET_TOGGLE)
#ifdef BIMANUAL_LANE_PIECES_H
#undef BIMANUAL_LANE_PIECES_H
#else
#define BIMANUAL_LANE_PIECES_H
#endif

#include "ompl_bimanual/validity/collision/LanePosing.h"

HWY_BEFORE_NAMESPACE();
namespace ompl::bimanual::detail::HWY_NAMESPACE {

// NOLINTBEGIN(*-member-init): hot data is written before it is read

/// How a second body moves against a first, which then counts as still.
///
/// Let a point a of the first and b of the second come within the clearance c at time t. At time 0 they are at most
/// c + both travels apart, so the first body's velocities at a and at b differ by at most its turning times that. With
/// both sags this is the slack: a is within c + slack of b + t (drift + spin × b).
struct Approach {
  HWY_INLINE FloatVectors velocityAt(const FloatVectors& point) const { return drift + cross(spin, point); }
  HWY_INLINE bool moves() const { return (max(largest(abs(spin) + abs(drift)), slack) < 1e-30F) != Floats::kAll; }

  FloatVectors spin;
  FloatVectors drift;
  Floats slack;
  Floats rounding;
  /// A gap wider than this proves the middle of the stretch free.
  Floats stillMargin;
  /// A gap wider than this, after the linear motion, proves all of it free.
  Floats sweptMargin;
};

/// Reads as many children of a node as fit one register, one to a lane.
struct ChildLanes {
  template <typename Columns>
  HWY_INLINE FloatVectors read(const Columns& columns) const {
    return {Floats::load(&columns[0][first]), Floats::load(&columns[1][first]), Floats::load(&columns[2][first])};
  }
  HWY_INLINE Poses box() const {
    return {{read(node.pack.axes[0]), read(node.pack.axes[1]), read(node.pack.axes[2])}, read(node.pack.center)};
  }
  HWY_INLINE FloatVectors half() const { return read(node.pack.half); }
  HWY_INLINE Floats radius() const { return Floats::load(&node.radii[first]); }
  HWY_INLINE FloatVectors corner(int index) const { return read(node.corners[index]); }

  const BoxTree::Node& node;
  int first;
};

/// A triangle or a primitive, in the world.
struct Piece {
  /// One leaf in every lane.
  HWY_INLINE Piece(const Poses& tree, const BoxTree::Child& leaf)
      : half(sameVectors(leaf.box.half)), radius(leaf.radius), padding(leaf.padding), kind(leaf.kind) {
    if (isTriangle())
      setTriangle({tree.move(leaf.corners[0]), tree.move(leaf.corners[1]), tree.move(leaf.corners[2])},
                  tree.move(leaf.box.center));
    else
      setPrimitive(tree.times(leaf.box));
  }

  /// The children of a node, as if all were leaves of one kind.
  HWY_INLINE Piece(const Poses& tree, const ChildLanes& children, Shape::Kind ofAll, float mostPadding)
      : half(children.half()), radius(children.radius()), padding(mostPadding), kind(ofAll) {
    if (isTriangle())
      setTriangle({tree.move(children.corner(0)), tree.move(children.corner(1)), tree.move(children.corner(2))},
                  tree.move(children.box().origin));
    else
      setPrimitive(tree.times(children.box()));
  }

  HWY_INLINE void setTriangle(const std::array<FloatVectors, 3>& points, const FloatVectors& middle) {
    corners = points;
    edges = {points[1] - points[0], points[2] - points[1], points[0] - points[2]};
    center = middle;
  }
  HWY_INLINE void setPrimitive(const Poses& box) {
    edges = box.axes;
    center = box.origin;
  }

  HWY_INLINE bool isTriangle() const { return kind == Shape::Kind::Mesh; }
  HWY_INLINE bool isRound() const { return kind == Shape::Kind::Cylinder || kind == Shape::Kind::Sphere; }

  /// The least and the greatest product of a point with `axis`, whose length is given.
  HWY_INLINE void project(const FloatVectors& axis, const Floats& length, Floats& low, Floats& high) const {
    if (isTriangle()) {
      const FloatVectors along{dot(axis, corners[0]), dot(axis, corners[1]), dot(axis, corners[2])};
      low = min(min(along[0], along[1]), along[2]);
      high = largest(along);
      return;
    }
    const FloatVectors along = abs(FloatVectors{dot(axis, edges[0]), dot(axis, edges[1]), dot(axis, edges[2])});
    Floats extent = half[0] * length;
    if (kind == Shape::Kind::Box)
      extent = dot(along, half);
    else if (kind == Shape::Kind::Cylinder)
      extent = half[0] * sqrt(along[0] * along[0] + along[1] * along[1]) + half[2] * along[2];
    const Floats middle = dot(axis, center);
    low = middle - extent;
    high = middle + extent;
  }

  std::array<FloatVectors, 3> corners;  ///< Of a triangle.
  std::array<FloatVectors, 3> edges;    ///< Of a primitive, its unit axes.
  FloatVectors center;
  FloatVectors half;
  Floats radius;
  float padding;
  Shape::Kind kind;
};

/// Tries axes on two pieces, until no lane has anything left to prove.
class SeparatingAxes {
 public:
  /// The lanes of `sweeping` want the whole stretch proved free, and those of `lanes` its middle.
  HWY_INLINE SeparatingAxes(const Piece& still, const Piece& moving, const Approach& approach, LaneMask lanes,
                            LaneMask sweeping)
      : near(sweeping),
        touching(lanes),
        crossing(still.isRound() || moving.isRound() ? 0 : lanes),
        velocity_(approach.velocityAt(moving.center)),
        depth_(-2.F * approach.rounding - (still.padding + moving.padding)),
        still_(still),
        moving_(moving),
        approach_(approach) {}

  void tryAll() {
    if (tryFaces(still_) || tryFaces(moving_)) return;
    for (const FloatVectors& first : still_.edges)
      for (const FloatVectors& second : moving_.edges)
        if (tryAcross(first, second)) return;
    // The axes so far tell whether flat pieces cross. Those that follow only find wider gaps.
    const LaneMask crosses = crossing & touching;
    near &= ~crosses;
    touching &= ~crosses;
    if ((near | touching) != 0 && !trySides(still_, moving_)) trySides(moving_, still_);
    crossing = crosses;
  }

  LaneMask near;      ///< Not proved free throughout.
  LaneMask touching;  ///< Not proved free in the middle.
  LaneMask crossing;  ///< Proved to collide there.

 private:
  HWY_INLINE bool tryFaces(const Piece& piece) {
    if (piece.isTriangle()) return tryAcross(piece.edges[0], piece.edges[1]);
    return tryAxis(piece.edges[2], 1.F) || tryAxis(piece.edges[0], 1.F) || tryAxis(piece.edges[1], 1.F);
  }

  HWY_INLINE bool trySides(const Piece& piece, const Piece& other) {
    if (piece.isTriangle()) {
      const FloatVectors normal = cross(piece.edges[0], piece.edges[1]);
      return tryAxis(cross(normal, piece.edges[0]), 1.F) || tryAxis(cross(normal, piece.edges[1]), 1.F) ||
             tryAxis(cross(normal, piece.edges[2]), 1.F);
    }
    const FloatVectors between = other.center - piece.center;
    if (piece.kind == Shape::Kind::Cylinder)
      return tryAxis(between - dot(between, piece.edges[2]) * piece.edges[2], 1.F);
    return tryAxis(between, 1.F);
  }

  HWY_INLINE bool tryAcross(const FloatVectors& first, const FloatVectors& second) {
    return tryAxis(cross(first, second), sqrt(dot(first, first) * dot(second, second)));
  }

  /// Any axis can prove a gap, however it was rounded. An overlap must exceed the rounding of the product that made the
  /// axis, whose factors have the size `scale`.
  bool tryAxis(const FloatVectors& axis, const Floats& scale) {
    constexpr float kUnderflow = 1e-18F;
    const Floats length = norm(axis) + kUnderflow;
    std::array<Floats, 2> low;
    std::array<Floats, 2> high;
    still_.project(axis, length, low[0], high[0]);
    moving_.project(axis, length, low[1], high[1]);
    const Floats gap = max(low[0] - high[1], low[1] - high[0]);
    if ((near & (gap > 0.F)) != 0) {
      const Floats sweep = abs(dot(axis, velocity_)) + moving_.radius * norm(cross(axis, approach_.spin));
      near &= ~(gap - sweep > approach_.sweptMargin * length);
    }
    touching &= ~(gap > approach_.stillMargin * length);
    crossing &= gap < depth_ * scale;
    return (near | touching) == 0;
  }

  FloatVectors velocity_;
  Floats depth_;
  const Piece& still_;
  const Piece& moving_;
  const Approach& approach_;
};

// NOLINTEND(*-member-init)

}  // namespace ompl::bimanual::detail::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
