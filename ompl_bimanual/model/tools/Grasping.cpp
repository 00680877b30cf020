#include "ompl_bimanual/model/tools/Grasping.h"
#include "ompl_bimanual/model/tools/Tool.h"

namespace ompl::bimanual::detail {

Grasping::Grasping(const Scene& scene, const RobotBodies& robot, const ObjectModel& object)
    : material_(object.surface),
      grippers_{Tool::of(robot[0].arm().gripper).onObject(scene, robot[0], object.body.assembly, material_),
                Tool::of(robot[1].arm().gripper).onObject(scene, robot[1], object.body.assembly, material_)} {}

const GraspSet* Grasping::grasps(GraspSpacing spacing, const StopCondition& stop) const {
  auto& slot = grasps_[static_cast<int>(spacing)];
  if (const std::scoped_lock lock(lock_); slot) return slot.get();

  // No lock is held meanwhile: another thread would be unable to stop while it waited.
  const GraspSet* fine = spacing == GraspSpacing::Refined ? grasps(GraspSpacing::Fine, stop) : nullptr;
  const auto find = [&](int arm) {
    if (fine == nullptr) return gripper(arm).findGrasps(spacing != GraspSpacing::Usual, stop);
    std::vector<Grasp> refined = (*fine)[arm];
    std::ranges::copy(gripper(arm).turnedFrom((*fine)[arm], stop), std::back_inserter(refined));
    return refined;
  };
  auto found = std::make_unique<GraspSet>();
  (*found)[0] = find(0);
  (*found)[1] = gripper(1).isSameAs(gripper(0)) ? (*found)[0] : find(1);
  if (stop()) return nullptr;
  const std::scoped_lock lock(lock_);
  if (!slot) slot = std::move(found);
  return slot.get();
}

}  // namespace ompl::bimanual::detail
