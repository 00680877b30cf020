#include "ompl_bimanual/model/bodies/Assembly.h"

namespace ompl::bimanual::detail {

Assembly::Assembly(std::vector<Part> parts, const Matrix3& axes)
    : parts_(std::move(parts)), packs_((parts_.size() + BoxPack::kLanes - 1) / BoxPack::kLanes, emptyPack()) {
  Eigen::AlignedBox3d span;
  for (int i = 0; i < std::ssize(parts_); ++i) {
    bounds_ = parts_[i].tree->bounds().moved(parts_[i].pose);
    setLane(packs_[i / BoxPack::kLanes], i % BoxPack::kLanes, bounds_.box());
    const Vector3 center = axes.transpose() * bounds_.pose.translation();
    const Vector3 half = (axes.transpose() * bounds_.pose.linear()).cwiseAbs() * bounds_.half;
    span.extend(center - half).extend(center + half);
  }
  if (parts_.size() > 1) bounds_ = {poseOf(axes, axes * span.center()), span.sizes() / 2};
}

bool Assembly::isNear(const Assembly& other, const Pose& otherInThis, const Nearness& nearness) const {
  if (other.parts_.size() > parts_.size())
    return other.isNear(*this, relative(otherInThis, Pose::Identity()), nearness);
  const FloatPose toThis = toFloat(otherInThis);
  LaneMargins margins;
  margins.fill(static_cast<float>(nearness.margin));
  for (int j = 0; j < std::ssize(other.parts_); ++j) {
    const Part& theirs = other.parts_[j];
    const OrientedBox box = laneOf(other.packs_[j / BoxPack::kLanes], j % BoxPack::kLanes);
    for (std::size_t pack = 0; pack < packs_.size(); ++pack) {
      for (unsigned lanes = nearLanes(box, toThis, packs_[pack], margins.data()); lanes != 0;) {
        const std::size_t i = pack * BoxPack::kLanes + takeBit(lanes);
        if (i >= parts_.size()) break;
        const Part& own = parts_[i];

        if (own.tree->isNear(*theirs.tree, relative(own.pose, compose(otherInThis, theirs.pose)), nearness))
          return true;
      }
    }
  }
  return false;
}

}  // namespace ompl::bimanual::detail
