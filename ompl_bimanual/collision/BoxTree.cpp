#include "ompl_bimanual/collision/BoxTree.h"

#include <Eigen/Eigenvalues>
#include <algorithm>
#include <numeric>

#include "ompl_bimanual/collision/ExactPieces.h"

namespace ompl::bimanual::detail {
namespace {

double skinArea(const Bounds& bounds) {
  const Vector3& h = bounds.half;
  return h.x() * h.y() + h.y() * h.z() + h.z() * h.x();
}

/// Along the longest edge, across it, and along the normal.
Matrix3 axesOf(const Triangle& triangle) {
  const std::array<Vector3, 3> edges{triangle[1] - triangle[0], triangle[2] - triangle[1], triangle[0] - triangle[2]};
  const Vector3& longest = *std::ranges::max_element(edges, {}, [](const Vector3& e) { return e.squaredNorm(); });
  if (longest.squaredNorm() < 1e-24) return Matrix3::Identity();
  const Vector3 along = longest.normalized();
  const Vector3 across = edges[0].cross(edges[1]).cross(along);
  Matrix3 axes;
  axes.col(0) = along;
  axes.col(1) = across.norm() > 1e-6 * longest.squaredNorm() ? across.normalized() : along.unitOrthogonal();
  axes.col(2) = along.cross(Vector3(axes.col(1)));
  return axes;
}

float squaredRadius(const OrientedBox& box) {
  return box.half[0] * box.half[0] + box.half[1] * box.half[1] + box.half[2] * box.half[2];
}

}  // namespace

class BoxTree::Builder {
 public:
  explicit Builder(BoxTree& tree) : tree_(tree) {
    for (const Shape& primitive : tree.primitives_) {
      const Bounds bounds{primitive.pose, primitive.size / 2};
      pieces_.push_back({bounds, skinArea(bounds)});
    }
    for (const Triangle& triangle : tree.triangles_) {
      const Bounds bounds = Bounds::around(triangle, axesOf(triangle));
      pieces_.push_back({bounds, skinArea(bounds)});
    }
    std::vector<int> all(pieces_.size());
    std::iota(all.begin(), all.end(), 0);
    tree.bounds_ = fit(all, Matrix3::Identity());
    tree.rootBox_ = tree.bounds_.box();
    tree.root_ = build(all, tree.bounds_);
  }

 private:
  struct Piece {
    Bounds bounds;
    double weight;
  };

  int build(std::span<int> members, const Bounds& bounds) {
    if (members.size() == 1) return ~members[0];
    std::vector<std::span<int>> groups{members};
    // Halve the largest group until there are eight, or each would fill one node of its own.
    const std::size_t small = members.size() <= BoxPack::kLanes ? 1 : BoxPack::kLanes / 2;
    while (groups.size() < BoxPack::kLanes) {
      std::span<int>& largest = *std::ranges::max_element(groups, {}, &std::span<int>::size);
      if (largest.size() <= small) break;
      const std::span<int> whole = largest;
      largest = whole.first(halve(whole, bounds.pose.linear()));
      groups.push_back(whole.subspan(largest.size()));
    }
    const std::size_t index = tree_.nodes_.size();
    tree_.nodes_.emplace_back().lanes = (1U << groups.size()) - 1;
    for (int lane = 0; lane < std::ssize(groups); ++lane) {
      const Bounds child = fit(groups[lane], bounds.pose.linear());
      const int below = build(groups[lane], child);
      setLane(tree_.nodes_[index].pack, lane, child.box());
      tree_.nodes_[index].children[lane] = below;
    }
    return static_cast<int>(index);
  }

  /// Orders the members along the axis on which they spread most, and returns where to cut.
  std::size_t halve(std::span<int> members, const Matrix3& axes) {
    Eigen::AlignedBox3d spread;
    for (const int member : members) spread.extend(axes.transpose() * pieces_[member].bounds.pose.translation());
    int widest = 0;
    spread.sizes().maxCoeff(&widest);
    keyed_.clear();
    for (const int member : members)
      keyed_.emplace_back(axes.col(widest).dot(pieces_[member].bounds.pose.translation()), member);
    const auto half = std::ssize(members) / 2;
    std::ranges::nth_element(keyed_, keyed_.begin() + half);
    std::ranges::transform(keyed_, members.begin(), &std::pair<double, int>::second);
    return static_cast<std::size_t>(half);
  }

  /// The tightest of three boxes: on the parent's axes, the largest piece's, and the principal ones.
  Bounds fit(std::span<const int> members, const Matrix3& parentAxes) {
    if (members.size() == 1) return pieces_[members[0]].bounds;
    points_.clear();
    const Piece* largest = &pieces_[members[0]];
    const Vector3 origin = largest->bounds.pose.translation();
    Matrix3 scatter = Matrix3::Zero();
    Vector3 moment = Vector3::Zero();
    double total = 1e-300;
    for (const int member : members) {
      const Piece& piece = pieces_[member];
      const std::size_t first = points_.size();
      if (const auto triangle = member - std::ssize(tree_.primitives_); triangle >= 0)
        points_.insert(points_.end(), tree_.triangles_[triangle].begin(), tree_.triangles_[triangle].end());
      else
        for (unsigned corner = 0; corner < 8; ++corner) points_.push_back(piece.bounds.corner(corner));
      for (const Vector3& point : std::span(points_).subspan(first)) {
        const Vector3 offset = point - origin;
        scatter.noalias() += piece.weight * offset * offset.transpose();
        moment += piece.weight * offset;
        total += piece.weight;
      }
      if (piece.weight > largest->weight) largest = &piece;
    }
    Eigen::SelfAdjointEigenSolver<Matrix3> principal;
    principal.computeDirect(scatter - moment * moment.transpose() / total);
    Bounds best = Bounds::around(points_, parentAxes);
    for (const Matrix3& axes : {Matrix3(largest->bounds.pose.linear()), principal.eigenvectors()}) {
      if (!axes.isUnitary(1e-9)) continue;
      if (const Bounds other = Bounds::around(points_, axes); skinArea(other) < skinArea(best)) best = other;
    }
    return best;
  }

  BoxTree& tree_;
  std::vector<Piece> pieces_;
  std::vector<Vector3> points_;
  std::vector<std::pair<double, int>> keyed_;
};

class BoxTree::Descent {
 public:
  Descent(const BoxTree& a, const BoxTree& b, const Pose& bInA, const Nearness& nearness)
      : a_(a),
        b_(b),
        bInA_(bInA),
        toA_(toFloat(bInA)),
        toB_(toFloat(relative(bInA, Pose::Identity()))),
        margin_(nearness.margin),
        coarse_(static_cast<float>(nearness.coarse * nearness.coarse)) {
    margins_.fill(static_cast<float>(margin_));
  }

  bool isNear(const OrientedBox& boxA, int childA, const OrientedBox& boxB, int childB) const {
    if (childA < 0 && childB < 0) return leavesAreNear(~childA, ~childB);
    const bool openA = childB < 0 || (childA >= 0 && squaredRadius(boxA) > squaredRadius(boxB));
    if (squaredRadius(openA ? boxA : boxB) < coarse_) return true;
    const Node& node = openA ? a_.nodes_[childA] : b_.nodes_[childB];
    unsigned lanes = node.lanes & nearLanes(openA ? boxB : boxA, openA ? toA_ : toB_, node.pack, margins_.data());
    while (lanes != 0) {
      const int lane = takeBit(lanes);
      const OrientedBox box = laneOf(node.pack, lane);
      if (openA ? isNear(box, node.children[lane], boxB, childB) : isNear(boxA, childA, box, node.children[lane]))
        return true;
    }
    return false;
  }

 private:
  bool leavesAreNear(int pieceA, int pieceB) const {
    const auto triangleA = pieceA - std::ssize(a_.primitives_);
    const auto triangleB = pieceB - std::ssize(b_.primitives_);
    if (triangleB < 0) {
      const Shape& second = b_.primitives_[pieceB];
      const Pose pose = compose(bInA_, second.pose);
      return triangleA < 0 ? piecesAreNear(a_.primitives_[pieceA], a_.primitives_[pieceA].pose, second, pose, margin_)
                           : piecesAreNear(second, pose, a_.triangles_[triangleA], margin_);
    }
    const Triangle& own = b_.triangles_[triangleB];
    const Triangle second{apply(bInA_, own[0]), apply(bInA_, own[1]), apply(bInA_, own[2])};
    return triangleA < 0 ? piecesAreNear(a_.primitives_[pieceA], a_.primitives_[pieceA].pose, second, margin_)
                         : piecesAreNear(a_.triangles_[triangleA], second, margin_);
  }

  const BoxTree& a_;
  const BoxTree& b_;
  const Pose& bInA_;
  FloatPose toA_;
  FloatPose toB_;
  double margin_;
  float coarse_;
  LaneMargins margins_{};
};

BoxTree::BoxTree(std::span<const Shape> shapes) {
  for (const Shape& shape : shapes) {
    if (!shape.mesh) {
      primitives_.push_back(shape);
      continue;
    }
    for (const auto& triangle : shape.mesh->triangles) {
      const auto [a, b, c] = cornersOf(*shape.mesh, triangle);
      triangles_.push_back({apply(shape.pose, a), apply(shape.pose, b), apply(shape.pose, c)});
    }
  }
  const Builder builder(*this);
}

bool BoxTree::isNear(const BoxTree& other, const Pose& otherInThis, const Nearness& nearness) const {
  return Descent(*this, other, otherInThis, nearness).isNear(rootBox_, root_, other.rootBox_, other.root_);
}

void BoxTree::forTrianglesIn(const Bounds& region, const std::function<void(const Triangle&)>& visit) const {
  const OrientedBox box = region.box();
  const LaneMargins none{};
  const auto open = [&](const auto& self, int child) -> void {
    if (child < 0) {
      if (const auto triangle = ~child - std::ssize(primitives_); triangle >= 0) visit(triangles_[triangle]);
      return;
    }
    const Node& node = nodes_[child];
    for (unsigned lanes = node.lanes & nearLanes(box, kNoMove, node.pack, none.data()); lanes != 0;)
      self(self, node.children[takeBit(lanes)]);
  };
  open(open, root_);
}

}  // namespace ompl::bimanual::detail
