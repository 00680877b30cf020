#pragma once

#include "ompl_bimanual/model/tools/Gripper.h"

namespace ompl::bimanual::detail {

/// Points of its face, in its frame, that must all lie on the object for a suction tool to hold.
std::array<Vector3, 25> sealPointsOf(const GripperDescription& gripper);

/// A suction tool. Its grasps are flat places that take its whole face, at several turns about their normals.
class Cups final : public Gripper {
 public:
  Cups(const Scene& scene, const ArmBodies& bodies, const Assembly& object, const Material& material)
      : Gripper(scene, bodies, object, material) {}

  std::vector<Grasp> findGrasps(bool isFine, const StopCondition& stop) const override;
  std::optional<Grasp> closeAt(const Pose& tool) const override;
  std::optional<Grasp> holding(const Pose& tool, double grip) const override;
  std::optional<Grasp> pressing(const Pose& tool, double /*grip*/) const override { return graspAt(tool); }
  std::string whyNoGrasps() const override;
  std::string whatItFailsToDo() const override {
    return "does not have its vacuum on, with its whole face on the object";
  }

 private:
  Vector3 pressingAxis() const override { return Vector3::UnitZ(); }
  Shape padsOf(const Grasp& grasp) const override;
  /// Tool poses with their grasp classes.
  std::vector<Grasp> candidates(bool isFine) const;
  /// Is the surface within `gap` of the face at each of its points, with those at its edge moved outwards by `border`?
  bool seals(const Pose& tool, double border, double gap) const;
  bool backsOff(const Pose& objectInFlange) const;
  Grasp graspAt(const Pose& tool, int graspClass = 0) const;
};

}  // namespace ompl::bimanual::detail
