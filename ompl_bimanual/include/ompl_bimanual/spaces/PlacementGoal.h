#pragma once

#include <ompl/base/goals/GoalRegion.h>

#include "ompl_bimanual/spaces/BimanualStateSpace.h"

namespace ompl::bimanual {

namespace detail {
class GoalSet;
}

/// A goal for the object alone: one pose, a region, or anywhere in a placement class. A pose or a region at rest is
/// also met by all that the object's symmetry makes of it.
///
/// CCPlanner stops with the object still held. The other planners let go and return the arms to home, or to the joint
/// values given here.
class PlacementGoal : public base::GoalRegion {
 public:
  /// A pose within 2 mm and 0.01 rad of a stable placement means that placement.
  PlacementGoal(const base::SpaceInformationPtr& information, const Pose& pose);
  /// Throws InputError if it is empty.
  PlacementGoal(const base::SpaceInformationPtr& information, const Region& region);
  /// An index into Cell::placementClasses(). Throws InputError if there is no such class.
  PlacementGoal(const base::SpaceInformationPtr& information, int placementClass);

  const std::optional<Pose>& pose() const { return pose_; }
  const std::optional<int>& placementClass() const { return placementClass_; }

  void setArms(const std::array<Joints, 2>& arms);
  /// Has ManipulationPlanner end with the object in both grippers, on any grasp. Throws InputError for a class or a
  /// region.
  void setHeld(bool held);
  bool isHeld() const { return held_; }
  /// With false, the object's symmetry does not count.
  void setSymmetric(bool symmetric) { symmetric_ = symmetric; }

  /// Some poses that meet the goal, the likeliest to be quick from `start` first. Empty for a class.
  std::vector<Pose> members(const Pose& start) const;
  /// Are there no others?
  bool listsAllMembers() const;
  /// The arms with open grippers, and the object at `object`.
  Configuration finalConfiguration(const Pose& object) const;

  /// Metres plus radians of the object.
  double distanceGoal(const base::State* state) const override;

 private:
  explicit PlacementGoal(const base::SpaceInformationPtr& information);

  detail::GoalSet set() const;

  const BimanualStateSpace& space_;
  std::optional<Pose> pose_;
  std::optional<int> placementClass_;
  std::array<Joints, 2> arms_;
  bool held_ = false;
  std::optional<Region> region_;
  bool symmetric_ = true;
};

}  // namespace ompl::bimanual
