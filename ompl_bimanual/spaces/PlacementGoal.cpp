#include "ompl_bimanual/spaces/PlacementGoal.h"

#include "ompl_bimanual/cell/CellModel.h"
#include "ompl_bimanual/spaces/Validators.h"
#include "ompl_bimanual/util/Errors.h"

namespace ompl::bimanual {

PlacementGoal::PlacementGoal(const base::SpaceInformationPtr& information)
    : GoalRegion(information),
      space_(detail::spaceOf(*information)),
      arms_(space_.cell()->model().home(Pose::Identity()).arms) {
  setThreshold(1e-6);
}

PlacementGoal::PlacementGoal(const base::SpaceInformationPtr& information, const Pose& pose)
    : PlacementGoal(information) {
  pose_ = space_.cell()->model().resting.snap(pose);
}

PlacementGoal::PlacementGoal(const base::SpaceInformationPtr& information, int placementClass)
    : PlacementGoal(information) {
  const auto count = std::ssize(space_.cell()->placementClasses());
  if (placementClass < 0 || placementClass >= count)
    detail::reject("there is no placement class {}; the object has {}, counted from 0", placementClass, count);
  placementClass_ = placementClass;
}

void PlacementGoal::setArms(const std::array<Joints, 2>& arms) {
  for (int a = 0; a < 2; ++a) space_.cell()->model().arm(a).requireSize(arms[a]);
  arms_ = arms;
}

void PlacementGoal::setHeld(bool held) {
  if (held && !pose_) detail::reject("a class is no place to hold the object at; give the goal a pose");
  held_ = held;
}

Configuration PlacementGoal::finalConfiguration(const Pose& object) const {
  Configuration final = space_.cell()->model().home(object);
  final.arms = arms_;
  return final;
}

double PlacementGoal::distanceGoal(const base::State* state) const {
  const detail::Resting& resting = space_.cell()->model().resting;
  const Pose object = space_.configuration(state).object;
  const Pose target = pose_ ? *pose_ : resting.settle(object, placementClass_.value_or(0)).first;
  const double unsupported = pose_ || resting.isStable(target) ? 0 : 1;
  return detail::metresBetween(object, target) + detail::radiansBetween(object, target) + unsupported;
}

}  // namespace ompl::bimanual
