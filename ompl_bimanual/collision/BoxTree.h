#pragma once

#include <functional>

#include "ompl_bimanual/collision/Boxes.h"
#include "ompl_bimanual/geometry/Surface.h"

namespace ompl::bimanual::detail {

/// What to ask of two bodies: are they within `margin`? Boxes smaller than `coarse` are not opened, and count as near.
struct Nearness {
  double margin = 0;
  double coarse = 0;
};

/// A rigid body as a tree of oriented boxes, eight to a node, over its primitives and triangles.
class BoxTree {
 public:
  /// `shapes` must not be empty.
  explicit BoxTree(std::span<const Shape> shapes);

  const Bounds& bounds() const { return bounds_; }

  /// `false` proves that the bodies are apart. The vector tier prunes, and FCL judges the pieces that are left.
  bool isNear(const BoxTree& other, const Pose& otherInThis, const Nearness& nearness) const;

  /// Visits at least the triangles that meet `region`.
  void forTrianglesIn(const Bounds& region, const std::function<void(const Triangle&)>& visit) const;

 private:
  class Builder;
  class Descent;

  /// A child is a node's index, or the complement of a piece's. Pieces count the primitives, then the triangles.
  struct Node {
    BoxPack pack = emptyPack();
    std::array<int, BoxPack::kLanes> children{};
    unsigned lanes = 0;
  };

  std::vector<Shape> primitives_;
  std::vector<Triangle> triangles_;
  std::vector<Node> nodes_;
  Bounds bounds_;
  OrientedBox rootBox_{};
  int root_ = 0;
};

}  // namespace ompl::bimanual::detail
