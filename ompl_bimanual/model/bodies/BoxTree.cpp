#include "ompl_bimanual/model/bodies/BoxTree.h"

#include <Eigen/Eigenvalues>
#include <algorithm>
#include <numeric>

#include "ompl_bimanual/model/bodies/ExactPieces.h"

namespace ompl::bimanual::detail {
namespace {

double surfaceArea(const Bounds& bounds) {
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

}  // namespace

Bounds BoxTree::boundsOf(int piece) const {
  const auto triangle = piece - std::ssize(primitives_);
  if (triangle < 0) return {primitives_[piece].pose, primitives_[piece].size / 2};
  return Bounds::around(triangles_[triangle], axesOf(triangles_[triangle]));
}

template <typename Visit>
void BoxTree::forPoints(const Member& member, Visit visit) const {
  if (const auto triangle = member.piece - std::ssize(primitives_); triangle >= 0)
    for (const Vector3& point : triangles_[triangle]) visit(point);
  else
    for (unsigned corner = 0; corner < 8; ++corner) visit(boundsOf(member.piece).corner(corner));
}

void BoxTree::measure(std::span<Member> members, const Eigen::Matrix3f& axes) const {
  Eigen::Matrix<float, 4, 3> rows = Eigen::Matrix<float, 4, 3>::Zero();
  rows.topRows<3>() = axes.transpose();
  for (Member& member : members) {
    member.low.setConstant(INFINITY);
    member.high = -member.low;
    forPoints(member, [&](const Vector3& point) {
      const Eigen::Array4f along = rows * point.cast<float>();
      member.low = member.low.min(along);
      member.high = member.high.max(along);
    });
  }
}

/// The tightest of three boxes: on the parent's axes, the largest piece's, and the principal ones.
Bounds BoxTree::fit(std::span<const Member> members, const Matrix3& parentAxes) const {
  if (members.size() == 1) return boundsOf(members[0].piece);
  // A sample finds the axes as well as all would.
  constexpr std::size_t kSampled = 200;
  const Member& largest = *std::ranges::max_element(members, {}, &Member::weight);
  const Bounds ofLargest = boundsOf(largest.piece);
  const Vector3 origin = ofLargest.pose.translation();
  Matrix3 scatter = Matrix3::Zero();
  Vector3 moment = Vector3::Zero();
  double total = 1e-300;
  for (std::size_t i = 0; i < members.size(); i += 1 + members.size() / kSampled) {
    forPoints(members[i], [&, weight = double{members[i].weight}](const Vector3& point) {
      const Vector3 offset = point - origin;
      scatter.noalias() += weight * offset * offset.transpose();
      moment += weight * offset;
      total += weight;
    });
  }
  Eigen::SelfAdjointEigenSolver<Matrix3> principal;
  principal.computeDirect(scatter - moment * moment.transpose() / total);
  std::array<Matrix3, 3> axes{parentAxes, ofLargest.pose.linear(), principal.eigenvectors()};
  using Nine = Eigen::Array<double, 10, 1>;  // and one to spare, for whole vector registers
  std::array<Nine, 3> rows{Nine::Zero(), Nine::Zero(), Nine::Zero()};
  for (int k = 0; k < 3; ++k) {
    if (!axes[k].isUnitary(1e-6)) axes[k] = parentAxes;
    for (int row = 0; row < 3; ++row) rows[row].segment<3>(3L * k) = axes[k].row(row);
  }
  Nine low = Nine::Constant(INFINITY);
  Nine high = -low;
  for (const Member& member : members) {
    forPoints(member, [&](const Vector3& point) {
      const Nine along = rows[0] * point.x() + rows[1] * point.y() + rows[2] * point.z();
      low = low.min(along);
      high = high.max(along);
    });
  }
  std::array<Bounds, 3> boxes;
  for (int k = 0; k < 3; ++k)
    boxes[k] = {poseOf(axes[k], axes[k] * Vector3((low + high).segment<3>(3L * k) / 2)),
                (high - low).segment<3>(3L * k) / 2};
  return std::ranges::min(boxes, {}, surfaceArea);
}

void BoxTree::describe(std::span<const Member> members, const Bounds& bounds, Child& child) const {
  child.box = bounds.box();
  child.radius = Eigen::Vector3f(child.box.half).norm();
  child.padding = static_cast<float>(2 * paddingOf(bounds.pose, bounds.half));
  child.count = static_cast<int>(members.size());
  child.first = child.isLeaf() ? members[0].piece : static_cast<int>(members.data() - members_.data());
  const int piece = members[0].piece;
  const auto triangle = piece - std::ssize(primitives_);
  if (triangle < 0) child.kind = primitives_[piece].kind;
  for (int k = 0; k < 3; ++k) {
    const Vector3 point = triangle < 0 ? Vector3(primitives_[piece].pose.translation()) : triangles_[triangle][k];
    Eigen::Vector3f::Map(child.corners[k]) = point.cast<float>();
  }
}

const BoxTree::Node& BoxTree::build(const Child& child) const {
  const std::scoped_lock lock(building_);
  if (const Node* built = child.node.load(std::memory_order_relaxed)) return *built;
  const Eigen::Matrix3f axes = Eigen::Map<const Eigen::Matrix3f>(&child.box.axes[0][0]);
  const auto members = std::span(members_).subspan(child.first, child.count);
  if (child.count > BoxPack::kLanes) measure(members, axes);
  const std::vector groups = groupByArea(members, BoxPack::kLanes);
  Node& node = nodes_.emplace_back();
  node.lanes = (1U << groups.size()) - 1;
  for (int lane = 0; lane < std::ssize(groups); ++lane) {
    Child& own = node.children[lane];
    describe(groups[lane], fit(groups[lane], axes.cast<double>()), own);
    setLane(node.pack, lane, own.box);
    if (own.isLeaf()) node.leaves[static_cast<std::size_t>(own.kind)] |= 1U << lane;
    node.padding = std::max(node.padding, own.padding);
    node.radii[lane] = own.radius;
    for (int k = 0; k < 9; ++k) node.corners[k / 3][k % 3][lane] = own.corners[k / 3][k % 3];
  }
  child.node.store(&node, std::memory_order_release);
  return node;
}

class BoxTree::Descent {
 public:
  Descent(const BoxTree& a, const BoxTree& b, const Pose& bInA, const Nearness& nearness)
      : a_(a),
        b_(b),
        bInA_(bInA),
        toA_(toFloat(bInA)),
        toB_(toFloat(relative(bInA, Pose::Identity()))),
        margin_(nearness.margin),
        coarse_(static_cast<float>(nearness.coarse)) {
    margins_.fill(static_cast<float>(margin_));
  }

  bool isNear(const Child& childA, const Child& childB) {
    if (childA.isLeaf() && childB.isLeaf()) return leavesAreNear(childA.first, childB.first);
    const bool openA = childB.isLeaf() || (!childA.isLeaf() && childA.radius > childB.radius);
    if ((openA ? childA : childB).radius < coarse_) return true;
    const Node& node = openA ? a_.open(childA) : b_.open(childB);
    const OrientedBox& other = (openA ? childB : childA).box;
    for (unsigned lanes = node.lanes & nearLanes(other, openA ? toA_ : toB_, node.pack, margins_.data()); lanes != 0;) {
      const Child& child = node.children[takeBit(lanes)];
      if (openA ? isNear(child, childB) : isNear(childA, child)) return true;
    }
    return false;
  }

  /// From here on, near leaves lower the margin to their distance, and do not end the descent.
  void measure() { measures_ = true; }
  Separation nearest() const { return {margin_, nearest_.onFirst, nearest_.onSecond}; }

 private:
  bool leavesAreNear(int pieceA, int pieceB) {
    if (!judge(pieceA, pieceB, [&](const auto&... pieces) { return piecesAreNear(pieces..., margin_); })) return false;
    if (!measures_) return true;
    Separation found = judge(pieceA, pieceB, [](const auto&... pieces) { return separationOf(pieces...); });
    if (found.metres >= margin_) return margin_ == 0;
    // judge() gives a primitive first, whichever body has it.
    if (pieceA >= std::ssize(a_.primitives_) && pieceB < std::ssize(b_.primitives_))
      std::swap(found.onFirst, found.onSecond);
    nearest_ = found;
    margin_ = found.metres;
    margins_.fill(static_cast<float>(margin_));
    return margin_ == 0;
  }

  template <typename Test>
  std::invoke_result_t<Test, Triangle, Triangle> judge(int pieceA, int pieceB, Test test) const {
    const auto triangleA = pieceA - std::ssize(a_.primitives_);
    const auto triangleB = pieceB - std::ssize(b_.primitives_);
    if (triangleB < 0) {
      const Shape& second = b_.primitives_[pieceB];
      const Pose pose = compose(bInA_, second.pose);
      return triangleA < 0 ? test(a_.primitives_[pieceA], a_.primitives_[pieceA].pose, second, pose)
                           : test(second, pose, a_.triangles_[triangleA]);
    }
    const Triangle& own = b_.triangles_[triangleB];
    const Triangle second{apply(bInA_, own[0]), apply(bInA_, own[1]), apply(bInA_, own[2])};
    return triangleA < 0 ? test(a_.primitives_[pieceA], a_.primitives_[pieceA].pose, second)
                         : test(a_.triangles_[triangleA], second);
  }

  const BoxTree& a_;
  const BoxTree& b_;
  const Pose& bInA_;
  FloatPose toA_;
  FloatPose toB_;
  double margin_;
  float coarse_;
  LaneMargins margins_{};
  bool measures_ = false;
  Separation nearest_;
};

BoxTree::BoxTree(std::span<const Shape> shapes) {
  for (const Shape& shape : shapes) {
    if (!shape.mesh) {
      primitives_.push_back(shape);
      continue;
    }
    triangles_.reserve(triangles_.size() + shape.mesh->triangles.size());
    for (const auto& triangle : shape.mesh->triangles) {
      const auto [a, b, c] = cornersOf(*shape.mesh, triangle);
      triangles_.push_back({apply(shape.pose, a), apply(shape.pose, b), apply(shape.pose, c)});
    }
  }
  members_.reserve(primitives_.size() + triangles_.size());
  const auto add = [&](double weight) {
    members_.push_back({Eigen::Array4f::Zero(), Eigen::Array4f::Zero(), static_cast<float>(weight),
                        static_cast<int>(members_.size())});
  };
  for (const Shape& primitive : primitives_) add(surfaceArea({primitive.pose, primitive.size / 2}));
  for (const auto& [a, b, c] : triangles_) add((b - a).cross(c - a).norm() / 4);
  bounds_ = fit(members_, Matrix3::Identity());
  describe(members_, bounds_, root_);
}

bool BoxTree::isNear(const BoxTree& other, const Pose& otherInThis, const Nearness& nearness) const {
  return Descent(*this, other, otherInThis, nearness).isNear(root_, other.root_);
}

Separation BoxTree::separation(const BoxTree& other, const Pose& otherInThis, double most) const {
  Descent descent(*this, other, otherInThis, {most});
  descent.measure();
  descent.isNear(root_, other.root_);
  return descent.nearest();
}

void BoxTree::forTrianglesIn(const Bounds& region, const std::function<void(const Triangle&)>& visit) const {
  const OrientedBox box = region.box();
  const LaneMargins none{};
  const auto descend = [&](const auto& self, const Child& child) -> void {
    if (child.isLeaf()) {
      if (const auto triangle = child.first - std::ssize(primitives_); triangle >= 0) visit(triangles_[triangle]);
      return;
    }
    const Node& node = open(child);
    for (unsigned lanes = node.lanes & nearLanes(box, kNoMove, node.pack, none.data()); lanes != 0;)
      self(self, node.children[takeBit(lanes)]);
  };
  descend(descend, root_);
}

}  // namespace ompl::bimanual::detail
