#pragma once

#include <Eigen/Geometry>
#include <span>
#include <vector>

namespace ompl::bimanual::detail {

/// A piece of a body, with its extent along the axes of the box that is being divided.
struct GroupMember {
  Eigen::Array4f low;  ///< The fourth number only fills a vector register.
  Eigen::Array4f high;
  float weight;
  int piece;
};

/// Orders the members into at most `most` runs whose boxes have little area, and so are seldom met.
///
/// Equal counts would do badly: a table's few large triangles would share boxes with the many small ones of its leg.
std::vector<std::span<GroupMember>> groupByArea(std::span<GroupMember> members, std::size_t most);

}  // namespace ompl::bimanual::detail
