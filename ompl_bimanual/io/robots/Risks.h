#pragma once

#include <span>
#include <vector>

#include "ompl_bimanual/model/robot/Risk.h"
#include "ompl_bimanual/robot/ArmDescription.h"

namespace ompl::bimanual::detail {

/// The velocity that is suggested for a joint with none, in rad/s or m/s.
constexpr double kSuggestedVelocity = 0.5;

/// Throws FieldError, with the lines to add to the arm at `field`, unless `arm` says what each means.
void requireAnswered(std::vector<Risk> risks, const ArmDescription& arm, const std::string& field);

/// Says what the error of requireAnswered() would suggest.
void answer(const Risk& risk, ArmDescription& arm, SearchPath& searchPath);

/// As loadArms(), but each arm keeps its `risks`, and none is refused.
Arms loadArmsAtRisk(const std::array<ArmDescription, 2>& given, const SearchPath& searchPath);

}  // namespace ompl::bimanual::detail
