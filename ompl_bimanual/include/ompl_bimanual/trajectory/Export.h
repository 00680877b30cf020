#pragma once

#include <array>
#include <map>
#include <optional>
#include <string>
#include "ompl_bimanual/manipulation/Job.h"
#include "ompl_bimanual/trajectory/Plan.h"
#include "ompl_bimanual/util/InputError.h"

namespace ompl::bimanual {

/// A plan in which checkPlan() finds a fault. The message is that fault.
class InvalidPlan : public InputError {
 public:
  using InputError::InputError;
};

// These sample a plan `rate` times a second, for a controller; docs/robots.md gives the formats. They write the file
// atomically. They are the last stop before a robot, so each calls requireSettled() and checkPlan() first, and throws
// InvalidPlan for a fault. They throw InputError if the plan has no velocities, or has some that lead off its lines.

void exportCsv(const Cell& cell, const Plan& plan, const std::filesystem::path& file, double rate = 125);

/// ROS 2 `JointTrajectory` messages for both arms, with the `GripperCommand`s between them, as JSON.
void exportRos2(const Cell& cell, const Plan& plan, const std::filesystem::path& file, double rate = 125);

struct Ros2Options {
  double rate = 125;
  /// A trajectory for each arm's own controller. The two have the same times, and must get one start stamp.
  bool perArm = false;
  /// `ParallelGripperCommand` in place of `GripperCommand`, for jaws.
  bool parallelGripper = false;
  /// What leads each arm's joint names. Default: the arm's name, where the two would clash.
  std::optional<std::array<std::string, 2>> prefixes{};
  /// New names for single joints, applied after that.
  std::map<std::string, std::string> renamed{};
  /// A trajectory of their own for the joints that both arms share. With `perArm` alone they go with the first arm.
  bool sharedController = false;
};

/// exportRos2(), for the controllers that a cell has.
void exportForControllers(const Cell& cell, const Plan& plan, const std::filesystem::path& file,
                          const Ros2Options& options);

// A whole job as one file, in which each move's start and each wait is marked. These call checkJob() first.
void exportCsv(const CellPtr& cell, const JobPlan& job, const std::filesystem::path& file, double rate = 125);
void exportForControllers(const CellPtr& cell, const JobPlan& job, const std::filesystem::path& file,
                          const Ros2Options& options = {});

}  // namespace ompl::bimanual
