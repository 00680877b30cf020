#pragma once

#include "ompl_bimanual/io/robots/UrdfFile.h"

namespace ompl::bimanual::detail {

/// The joint below `top` that drives the fingers. A motor's endless joint is passed over, and of two fingers with no
/// <mimic>, the second is made to mirror the first. Of several, the one that others mimic is taken.
/// Throws InputError unless that leaves one.
std::string findDriver(UrdfFile& file, const urdf::Link& top);

}  // namespace ompl::bimanual::detail
