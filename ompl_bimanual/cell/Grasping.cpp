#include "ompl_bimanual/cell/Grasping.h"

#include "ompl_bimanual/grasping/GraspFinder.h"

namespace ompl::bimanual::detail {

Grasping::Grasping(const Scene& scene, const RobotBodies& robot, const ObjectModel& object)
    : scene_(scene),
      material_(object.surface),
      grippers_{Gripper(scene, robot[0], object.body.assembly, material_),
                Gripper(scene, robot[1], object.body.assembly, material_)} {}

const GraspSet* Grasping::grasps(GraspSpacing spacing, const StopCondition& stop) const {
  auto& slot = grasps_[static_cast<int>(spacing)];
  if (const std::scoped_lock lock(lock_); slot) return slot.get();

  // No lock is held meanwhile: another thread would be unable to stop while it waited.
  const bool isFine = spacing == GraspSpacing::Fine;
  const auto find = [&](const Gripper& own) {
    const double usual = scene_.settings.graspSpacing.value_or(2 * own.description().pad[0]);
    return findGrasps(scene_, own, material_, isFine ? usual / 4 : usual, isFine, stop);
  };
  auto found = std::make_unique<GraspSet>();
  (*found)[0] = find(grippers_[0]);
  (*found)[1] = grippers_[1].isSameAs(grippers_[0]) ? (*found)[0] : find(grippers_[1]);
  if (stop()) return nullptr;
  const std::scoped_lock lock(lock_);
  if (!slot) slot = std::move(found);
  return slot.get();
}

}  // namespace ompl::bimanual::detail
