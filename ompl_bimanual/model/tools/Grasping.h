#pragma once

#include <mutex>

#include "ompl_bimanual/model/object/ObjectModel.h"
#include "ompl_bimanual/model/tools/Gripper.h"

namespace ompl::bimanual::detail {

/// The fine set of grasps is for poses at which the usual one has nothing. The refined one adds slanted grasps to
/// that, for what a certificate would leave cut off.
enum class GraspSpacing : std::uint8_t { Usual, Fine, Refined };

/// Both grippers on the object. Their grasps follow from the scene alone, and are found when first asked for.
class Grasping {
 public:
  /// All must outlive this.
  Grasping(const Scene& scene, const RobotBodies& robot, const ObjectModel& object);

  const Gripper& gripper(int arm) const { return *grippers_[arm]; }
  /// Null if `stop` fired first.
  const GraspSet* grasps(GraspSpacing spacing = GraspSpacing::Usual, const StopCondition& stop = never) const;

 private:
  Material material_;
  std::array<std::unique_ptr<const Gripper>, 2> grippers_;
  mutable std::mutex lock_;
  mutable std::array<std::unique_ptr<const GraspSet>, 3> grasps_;
};

}  // namespace ompl::bimanual::detail
