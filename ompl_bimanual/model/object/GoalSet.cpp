#include "ompl_bimanual/model/object/GoalSet.h"

#include <algorithm>
#include <numeric>

namespace ompl::bimanual::detail {
namespace {

/// The angle about the unit `axis` that comes nearest to `rotation`.
double twistOf(const Matrix3& rotation, const Vector3& axis) {
  const Eigen::Quaterniond turn(rotation);
  return 2 * std::atan2(turn.vec().dot(axis), turn.w());
}

double headingOf(const Vector3& direction) { return std::atan2(direction.y(), direction.x()); }

}  // namespace

GoalSet::GoalSet(Pose like, const std::optional<Region>& region, const std::vector<Symmetry>& symmetry, Vector3 com)
    : like_(std::move(like)), region_(region), com_(std::move(com)) {
  // Axes that no real body has together would make new turns for ever.
  constexpr std::size_t kMostTurns = 720;
  for (std::size_t i = 0; i < turns_.size() && turns_.size() < kMostTurns; ++i) {
    for (const auto& [axis, order] : symmetry) {
      if (!order) roundAxis_ = axis.normalized();
      const Matrix3 next = turns_[i] * rotationAbout(axis.normalized(), kTurn / order.value_or(1));
      if (std::ranges::none_of(turns_, [&](const Matrix3& known) { return (known - next).isZero(1e-3); }))
        turns_.push_back(next);
    }
  }
}

Pose GoalSet::member(const Matrix3& turn, double roll, double theta, const Vector2& over) const {
  const Matrix3 rotation = rotationAbout(Vector3::UnitZ(), theta) * like_.linear() * turn *
                           rotationAbout(roundAxis_.value_or(Vector3::UnitZ()), roll);
  return poseOf(rotation, Vector3(over.x(), over.y(), apply(like_, com_).z()) - rotation * com_);
}

Pose GoalSet::nearestWith(const Matrix3& turn, const Pose& pose) const {
  Vector2 over = apply(region_ ? pose : like_, com_).head<2>();
  double theta = 0;
  if (region_) {
    over = {std::clamp(over.x(), region_->x[0], region_->x[1]), std::clamp(over.y(), region_->y[0], region_->y[1])};
    const Matrix3 base = like_.linear() * turn;
    // A round axis that lies down shows the heading, however the object is rolled about it.
    theta = roundAxis_ && (base * *roundAxis_).head<2>().norm() > 1e-3
                ? headingOf(pose.linear() * *roundAxis_) - headingOf(base * *roundAxis_)
                : twistOf(pose.linear() * base.transpose(), Vector3::UnitZ());
    if (const auto& range = region_->theta)
      theta = std::clamp(nearestTurn(theta, std::midpoint((*range)[0], (*range)[1])), (*range)[0], (*range)[1]);
  }
  const double roll =
      roundAxis_ ? twistOf(member(turn, 0, theta, over).linear().transpose() * pose.linear(), *roundAxis_) : 0;
  return member(turn, roll, theta, over);
}

Pose GoalSet::nearestTo(const Pose& pose) const {
  const auto distance = [&](const Matrix3& turn) { return radiansBetween(nearestWith(turn, pose), pose); };
  return nearestWith(std::ranges::min(turns_, {}, distance), pose);
}

std::vector<Pose> GoalSet::samples(const Pose& pose) const {
  constexpr int kInRegion = 256;
  constexpr int kRolls = 16;
  if (isFinite() && turns_.size() == 1) return {like_};
  std::vector<Pose> poses;
  poses.reserve(turns_.size());
  for (const Matrix3& turn : turns_) poses.push_back(nearestWith(turn, pose));
  for (int step = 0; roundAxis_ && step < kRolls; ++step)
    poses.push_back(member(turns_[0], kTurn * step / kRolls, 0, apply(like_, com_).head<2>()));
  if (!region_) return poses;
  poses.resize(turns_.size());
  Random random(1);
  const auto draw = [&](const Region::Range& range) { return std::lerp(range[0], range[1], random.uniform()); };
  for (int i = 0; i < kInRegion; ++i) {
    const Vector2 over{draw(region_->x), draw(region_->y)};
    const Matrix3& turn = turns_[random.below(turns_.size())];
    const Pose drawn = member(turn, 0, draw(region_->theta.value_or(Region::Range{0, kTurn})), over);
    // Every other one is turned no more than it must be.
    poses.push_back(i % 2 == 0 ? drawn
                               : nearestWith(turn, poseOf(pose.linear(), apply(drawn, com_) - pose.linear() * com_)));
  }
  return poses;
}

}  // namespace ompl::bimanual::detail
