#pragma once

#include <optional>

#include "ompl_bimanual/collision/FastChecker.h"
#include "ompl_bimanual/grasping/Grasp.h"
#include "ompl_bimanual/grasping/Material.h"

namespace ompl::bimanual::detail {

/// One arm's gripper against the object, wherever the object is. Poses are in the object's frame.
class Gripper {
 public:
  Gripper(const Scene& scene, int arm, const FastChecker& checker, const Material& material);

  const GripperDescription& description() const { return arm_.gripper; }
  /// The widest part that the fingers can get around.
  double widest() const;
  bool isSameAs(const Gripper& other) const;

  /// The usable grasp, if any, that centres on what lies between the pads when their tips reach `tips`.
  std::optional<Grasp> closeAround(const Pose& tips) const;
  /// The usable grasp, if any, with the tool exactly here.
  std::optional<Grasp> closeAt(const Pose& tool) const;
  /// What the gripper holds as it stands: nothing unless both fingers touch and the rest is clear of the object.
  std::optional<Grasp> holding(const Pose& tool, double grip) const;

  /// Outlying points of the open hand, in the tool's frame.
  const std::vector<Vector3>& outline() const { return outline_; }

 private:
  /// The z, in the tool's frame, up to which the pads press.
  double tipAt(double grip) const;
  int levelFor(double width) const;
  std::optional<Grasp> close(const Pose& tool, double width) const;
  std::optional<Grasp> hold(const Pose& tool, double grip, double clearance) const;
  bool findContacts(Grasp& grasp) const;
  bool fingersTouch(const Pose& objectInFlange, double grip) const;
  bool canLetGo(const Pose& objectInFlange, int level) const;
  bool touchesForbidden(const Grasp& grasp) const;

  const Scene& scene_;
  const Arm& arm_;
  const ArmBodies& bodies_;
  const Assembly& object_;
  const Material& material_;
  std::vector<double> gaps_;  ///< At each level.
  double openTip_ = -std::numeric_limits<double>::infinity();
  std::vector<Vector3> outline_;
};

}  // namespace ompl::bimanual::detail
