#pragma once

#include <optional>

#include "ompl_bimanual/collision/ArmBodies.h"
#include "ompl_bimanual/collision/CollisionChecker.h"
#include "ompl_bimanual/grasping/Grasp.h"
#include "ompl_bimanual/grasping/Material.h"
#include "ompl_bimanual/scene/Scene.h"

namespace ompl::bimanual::detail {

/// One arm's gripper against the object, wherever the object is. Poses are in the object's frame.
class Gripper {
 public:
  struct Margins {
    double clearance;  ///< What the loosened hand keeps from the object.
    double rim;        ///< The border of a pad that is not counted on.
  };

  Gripper(const Scene& scene, const ArmBodies& bodies, const Assembly& object, const Material& material);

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

  /// The open hand has a point at least this far from the tool against `up`, which is in the tool's frame.
  double depthBelowTool(const Vector3& up) const {
    const Eigen::Vector3f u = up.cast<float>();
    return -(outline_.col(0) * u.x() + outline_.col(1) * u.y() + outline_.col(2) * u.z()).minCoeff() - 1e-6;
  }
  /// That point is no farther than this from the tool.
  double outlineRadius() const { return outlineRadius_; }

 private:
  /// The z, in the tool's frame, up to which the pads press.
  double tipAt(double grip) const;
  double backOffClearance() const;
  int levelFor(double width) const;
  std::optional<Grasp> close(const Pose& tool, double width) const;
  std::optional<Grasp> hold(const Pose& tool, double grip, const Margins& margins) const;
  bool findContacts(Grasp& grasp, double rim) const;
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
  Eigen::Matrix<float, 28, 3> outline_;  ///< Outlying points of the open hand.
  double outlineRadius_ = 0;
};

}  // namespace ompl::bimanual::detail
