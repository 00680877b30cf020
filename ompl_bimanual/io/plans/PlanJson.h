#pragma once

#include "ompl_bimanual/io/files/JsonField.h"
#include "ompl_bimanual/trajectory/Plan.h"

namespace ompl::bimanual::detail {

Json toJson(const Pose& pose);
Pose poseFrom(const JsonField& field);

std::string planText(const Plan& plan);
Plan planFrom(const JsonField& root);

}  // namespace ompl::bimanual::detail
