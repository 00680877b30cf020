#pragma once

#include <set>
#include "ompl_bimanual/io/robots/UrdfFile.h"

namespace ompl::bimanual::detail {

/// The last link of each arm in a URDF: where fingers branch off behind six joints or more, or else the end of the
/// chain. Balancers, heads and wheels are too short to count. Where MoveIt's groups have `members`, only their arms do.
std::vector<std::string> findFlanges(const UrdfFile& file, const std::set<std::string>& members);

struct Mounting {
  std::string flange;
  Pose mount;
};

/// Where a gripper goes on an arm that ends in `last`: on the last joint's axis, pointing out from the far face of all
/// that is fixed there, such as a tool changer. A link that is already there, such as `tool0`, is preferred.
Mounting findMounting(UrdfFile& file, const std::string& last);

}  // namespace ompl::bimanual::detail
