#include "ompl_bimanual/io/robots/GripperDriver.h"

#include <fmt/ranges.h>
#include "ompl_bimanual/base/Errors.h"

namespace ompl::bimanual::detail {

namespace {

struct Driver {
  const urdf::Joint* joint;
  Vector3 axis;  ///< In the frame of `top`.
};

/// A joint that hangs on a driven one is a fingertip's, and stays as it is.
void addDrivers(const UrdfFile& file, const urdf::Link& link, const Pose& pose, std::vector<Driver>& drivers) {
  for (const auto& joint : link.child_joints) {
    const Pose child = compose(pose, poseOf(joint->parent_to_joint_origin_transform));
    if (joint->type != urdf::Joint::FIXED && !joint->mimic)
      drivers.push_back(
          {joint.get(), child.linear() * Vector3(joint->axis.x, joint->axis.y, joint->axis.z).normalized()});
    else
      addDrivers(file, file.link(joint->child_link_name), child, drivers);
  }
}

bool isMimicked(const UrdfFile& file, const urdf::Link& link, const std::string& driver) {
  return std::ranges::any_of(link.child_joints, [&](const auto& joint) {
    return (joint->mimic && joint->mimic->joint_name == driver) ||
           isMimicked(file, file.link(joint->child_link_name), driver);
  });
}

}  // namespace

std::string findDriver(UrdfFile& file, const urdf::Link& top) {
  std::vector<Driver> drivers;
  addDrivers(file, top, Pose::Identity(), drivers);
  if (drivers.empty())
    reject(
        "nothing moves below '{}'; give the gripper's `urdf`, or `--gripper` to `init`. For a suction tool, name its "
        "`cups`",
        top.name);
  const auto isMotor = [](const Driver& driver) { return driver.joint->type == urdf::Joint::CONTINUOUS; };
  if (!std::ranges::all_of(drivers, isMotor)) std::erase_if(drivers, isMotor);
  const urdf::Joint& first = *drivers.front().joint;
  if (drivers.size() == 1) return first.name;

  const urdf::Joint& second = *drivers[1].joint;
  const double alignment = drivers[0].axis.dot(drivers[1].axis);
  const auto travelOf = [](const urdf::Joint& joint) { return joint.limits->upper - joint.limits->lower; };
  if (drivers.size() == 2 && !isMotor(drivers[0]) && first.type == second.type && std::abs(alignment) > 0.9 &&
      std::abs(travelOf(first) - travelOf(second)) < 0.05 * travelOf(first)) {
    file.couple(
        second.name, first.name, alignment < 0 ? 1 : -1,
        alignment < 0 ? second.limits->lower - first.limits->lower : second.limits->upper + first.limits->lower);
    return first.name;
  }
  // Of a PR2's, the others are parts of its drive train.
  const auto leads = [&](const Driver& driver) { return isMimicked(file, top, driver.joint->name); };
  if (std::ranges::count_if(drivers, leads) == 1) return std::ranges::find_if(drivers, leads)->joint->name;
  std::vector<std::string> names;
  names.reserve(drivers.size());
  for (const Driver& driver : drivers) names.push_back(driver.joint->name);
  reject(
      "several joints could drive it ({}), and they are not two fingers that mirror each other; use a parallel "
      "gripper, or name its driver in `joint`, or with `--gripper-joint` to `init`",
      fmt::join(names, ", "));
}

}  // namespace ompl::bimanual::detail
