#pragma once

#include "ompl_bimanual/model/tools/Gripper.h"

namespace ompl::bimanual::detail {

/// The distance between the pads of an arm that has jaws.
double gapOf(const Arm& arm, double grip);

/// Two parallel fingers.
class Jaws final : public Gripper {
 public:
  Jaws(const Scene& scene, const ArmBodies& bodies, const Assembly& object, const Material& material);

  std::vector<Grasp> findGrasps(bool isFine, const StopCondition& stop) const override;
  std::optional<Grasp> closeAt(const Pose& tool) const override;
  std::optional<Grasp> holding(const Pose& tool, double grip) const override;
  std::optional<Grasp> pressing(const Pose& tool, double grip) const override;
  std::optional<std::string> whyNothingFits() const override;
  std::string whyNoGrasps() const override;
  std::string whatItFailsToDo() const override { return "does not touch the object with both fingers"; }

  /// The widest part that the fingers can get around.
  double widest() const;
  /// The usable grasp, if any, that centres on what lies between the pads when their tips reach `tips`.
  std::optional<Grasp> closeAround(const Pose& tips) const;

 private:
  Vector3 pressingAxis() const override { return Vector3::UnitY(); }
  Shape padsOf(const Grasp& grasp) const override;
  /// The z, in the tool's frame, up to which the pads press.
  double tipAt(double grip) const;
  int levelFor(double width) const;
  std::optional<Grasp> close(const Pose& tool, double width) const;
  std::optional<Grasp> hold(const Pose& tool, double grip, const Margins& margins) const;
  bool findContacts(Grasp& grasp, const Margins& margins) const;
  bool fingersTouch(const Pose& objectInFlange, double grip) const;
  bool canLetGo(const Pose& objectInFlange, int level) const;

  std::vector<double> gaps_;  ///< At each level.
};

}  // namespace ompl::bimanual::detail
