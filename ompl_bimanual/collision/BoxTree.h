#pragma once

#include <functional>

#include <atomic>
#include <deque>
#include <mutex>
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

  /// FCL's distance between the nearest pieces, or `most` if that is less.
  double distance(const BoxTree& other, const Pose& otherInThis, double most) const;
  /// Visits at least the triangles that meet `region`.
  void forTrianglesIn(const Bounds& region, const std::function<void(const Triangle&)>& visit) const;

 private:
  class Descent;

  struct Node;
  /// One piece, or some that get a node when they are first opened: a short query opens few.
  struct Child {
    /// A run of `members_`, or the piece itself. Pieces count the primitives, then the triangles.
    int first = 0;
    int count = 0;
    mutable std::atomic<const Node*> node = nullptr;

    bool isLeaf() const { return count == 1; }
  };
  struct Node {
    BoxPack pack = emptyPack();
    std::array<Child, BoxPack::kLanes> children{};
    unsigned lanes = 0;
  };
  struct Member {
    Eigen::Vector3f middle;
    float weight;
    int piece;
    float key = 0;
  };

  /// `box` is the child's own.
  const Node& open(const Child& child, const OrientedBox& box) const {
    const Node* node = child.node.load(std::memory_order_acquire);
    return node != nullptr ? *node : build(child, box);
  }
  Bounds boundsOf(int piece) const;
  Bounds fit(std::span<const Member> members, const Matrix3& parentAxes) const;
  const Node& build(const Child& child, const OrientedBox& box) const;

  std::vector<Shape> primitives_;
  std::vector<Triangle> triangles_;
  Bounds bounds_;
  OrientedBox rootBox_{};
  Child root_;
  mutable std::mutex building_;
  mutable std::vector<Member> members_;
  mutable std::deque<Node> nodes_;
};

}  // namespace ompl::bimanual::detail
