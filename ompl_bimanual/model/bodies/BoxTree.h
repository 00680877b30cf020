#pragma once

#include <functional>

#include <atomic>
#include <deque>
#include <mutex>
#include "ompl_bimanual/base/geometry/Surface.h"
#include "ompl_bimanual/model/bodies/Boxes.h"
#include "ompl_bimanual/model/bodies/Grouping.h"
#include "ompl_bimanual/model/bodies/Separation.h"

namespace ompl::bimanual::detail {

/// What to ask of two bodies: are they within `margin`? Boxes smaller than `coarse` are not opened, and count as near.
struct Nearness {
  double margin = 0;
  double coarse = 0;
};

/// A rigid body as a tree of oriented boxes, sixteen to a node, over its primitives and triangles.
class BoxTree {
 public:
  struct Node;
  /// One piece, or some that get a node when they are first opened: a short query opens few.
  struct Child {
    bool isLeaf() const { return count == 1; }

    OrientedBox box{};
    float radius = 0;   ///< Of the box.
    float padding = 0;  ///< The box is larger than it need be by less than this, in any direction.
    /// Of a leaf's triangle. The first is a point of the body, whatever the child is.
    float corners[3][3]{};                 // NOLINT(*-avoid-c-arrays)
    Shape::Kind kind = Shape::Kind::Mesh;  ///< Of a leaf.
    /// A run of `members_`, or the piece itself. Pieces count the primitives, then the triangles.
    int first = 0;
    int count = 0;
    mutable std::atomic<const Node*> node = nullptr;
  };
  struct Node {
    BoxPack pack = emptyPack();
    std::array<Child, BoxPack::kLanes> children{};
    unsigned lanes = 0;  ///< A bit for each child.
    /// For each Shape::Kind, a bit for each child that is a leaf of it.
    std::array<unsigned, 4> leaves{};
    float padding = 0;  ///< The most of any child.
    // The children's own again, one to a lane.
    std::array<float, BoxPack::kLanes> radii{};
    std::array<std::array<std::array<float, BoxPack::kLanes>, 3>, 3> corners{};
  };

  /// `shapes` must not be empty.
  explicit BoxTree(std::span<const Shape> shapes);

  const Child& root() const { return root_; }
  const Node& open(const Child& child) const {
    const Node* node = child.node.load(std::memory_order_acquire);
    return node != nullptr ? *node : build(child);
  }
  const Bounds& bounds() const { return bounds_; }

  /// `false` proves that the bodies are apart. Boxes prune, and FCL judges the pieces that are left.
  bool isNear(const BoxTree& other, const Pose& otherInThis, const Nearness& nearness) const;

  /// Of the nearest pieces, in this body's frame. If none are nearer than `most`, it has that distance and no points.
  Separation separation(const BoxTree& other, const Pose& otherInThis, double most) const;
  /// Visits at least the triangles that meet `region`.
  void forTrianglesIn(const Bounds& region, const std::function<void(const Triangle&)>& visit) const;

 private:
  class Descent;

  using Member = GroupMember;

  template <typename Visit>
  void forPoints(const Member& member, Visit visit) const;
  /// Sets their extents along `axes`.
  void measure(std::span<Member> members, const Eigen::Matrix3f& axes) const;
  Bounds boundsOf(int piece) const;
  Bounds fit(std::span<const Member> members, const Matrix3& parentAxes) const;
  void describe(std::span<const Member> members, const Bounds& bounds, Child& child) const;
  const Node& build(const Child& child) const;

  std::vector<Shape> primitives_;
  std::vector<Triangle> triangles_;
  Bounds bounds_;
  Child root_;
  mutable std::mutex building_;
  mutable std::vector<Member> members_;
  mutable std::deque<Node> nodes_;
};

}  // namespace ompl::bimanual::detail
