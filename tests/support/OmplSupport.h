#pragma once

#include <ompl/geometric/SimpleSetup.h>

#include "ompl_bimanual/spaces/BimanualStateSpace.h"
#include "tests/support/Support.h"

namespace ompl::bimanual::test {

inline base::ScopedState<> stateOf(const std::shared_ptr<BimanualStateSpace>& space,
                                   const Configuration& configuration) {
  base::ScopedState<> state(space);
  space->setConfiguration(state.get(), configuration);
  return state;
}

/// The ends of the one transfer that lays the stool on its back.
inline std::pair<Configuration, Configuration> stoolFlip() {
  const CellPtr cell = modelCell("stool");
  const Plan plan = solve(cell, {placement(cell, "upright"), placement(cell, "on_back")}).plan;
  REQUIRE(plan.transfers() == 1);
  return {plan.segments[1].waypoints.front().configuration, plan.segments[1].waypoints.back().configuration};
}

/// Long enough for a sanitized build.
constexpr double kPatience = 600;

}  // namespace ompl::bimanual::test
