#pragma once

#include "ompl_bimanual/trajectory/Plan.h"
#include "ompl_bimanual/util/JsonField.h"

namespace ompl::bimanual::detail {

/// In the order of Segment::Kind.
constexpr std::array<std::string_view, 3> kSegmentKinds{"transit", "transfer", "regrasp"};

Json toJson(const Pose& pose);
Pose poseFrom(const JsonField& field);

Json toJson(const Plan& plan);
Plan planFrom(const JsonField& root);

}  // namespace ompl::bimanual::detail
