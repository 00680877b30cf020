#include "ompl_bimanual/spaces/PlacementGoal.h"

#include "ompl_bimanual/base/Errors.h"
#include "ompl_bimanual/model/object/GoalSet.h"
#include "ompl_bimanual/model/scene/SceneRules.h"
#include "ompl_bimanual/motion/chain/Cover.h"
#include "ompl_bimanual/planning/spaces/Validators.h"
#include "ompl_bimanual/validity/CellModel.h"

namespace ompl::bimanual {
namespace {

constexpr std::size_t kMostMembers = 24;

}  // namespace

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

PlacementGoal::PlacementGoal(const base::SpaceInformationPtr& information, const Region& region)
    : PlacementGoal(information, region.like) {
  detail::validateRegion("the goal", region);
  region_ = region;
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
  if (held && (!pose_ || region_))
    detail::reject("a class or a region is no place to hold the object at; give the goal a pose");
  held_ = held;
}

detail::GoalSet PlacementGoal::set() const {
  const detail::CellModel& cell = space_.cell()->model();
  return {pose_.value_or(Pose::Identity()), region_,
          symmetric_ && !held_ ? cell.scene.object.symmetry : std::vector<Symmetry>(), cell.object.load.com};
}

bool PlacementGoal::listsAllMembers() const {
  const detail::GoalSet goals = set();
  return goals.isFinite() && goals.samples(Pose::Identity()).size() <= kMostMembers;
}

std::vector<Pose> PlacementGoal::members(const Pose& start) const {
  if (!pose_) return {};
  const detail::CellModel& cell = space_.cell()->model();
  std::vector<Pose> poses = set().samples(start);
  if (poses.size() == 1) return poses;
  for (Pose& pose : poses) pose = detail::isNear(pose, start, 1e-5, 1e-5) ? start : cell.resting.snap(pose);
  std::ranges::stable_sort(poses, {}, [&](const Pose& pose) { return detail::objectDistance(cell, start, pose); });
  const auto refused = std::ranges::stable_partition(poses, [&](const Pose& pose) {
    return cell.validator.canRest(pose) && cell.validator.isValid(finalConfiguration(pose), {});
  });
  // Those that are refused give the reason.
  if (listsAllMembers()) return poses;
  poses.resize(std::max<std::size_t>(1, poses.size() - refused.size()));
  // The nearest may all be hemmed in alike, so the others are taken ever further apart.
  std::vector<Pose> spread;
  for (std::size_t i = 0; i < poses.size() && spread.size() < kMostMembers; i += 1 + i / 3) spread.push_back(poses[i]);
  return spread;
}

Configuration PlacementGoal::finalConfiguration(const Pose& object) const {
  Configuration final = space_.cell()->model().home(object);
  final.arms = arms_;
  return final;
}

double PlacementGoal::distanceGoal(const base::State* state) const {
  const detail::Resting& resting = space_.cell()->model().resting;
  const Pose object = space_.configuration(state).object;
  const Pose target = pose_ ? set().nearestTo(object) : resting.settle(object, placementClass_.value_or(0)).first;
  const double unsupported = pose_ || resting.isStable(target) ? 0 : 1;
  return detail::metresBetween(object, target) + detail::radiansBetween(object, target) + unsupported;
}

}  // namespace ompl::bimanual
