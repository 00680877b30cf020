#pragma once

#include "ompl_bimanual/apps/benchmark/Contestant.h"

namespace ompl::bimanual::detail {

enum class ConstrainedSpace : std::uint8_t { Projected, Atlas, TangentBundle };

/// RRT-Connect on one of OMPL's constrained spaces, held to the same checks of states and motions as our planners.
Contestant constrainedBaseline(const Arena& arena, const BenchmarkQuery& query, ConstrainedSpace kind);

}  // namespace ompl::bimanual::detail
