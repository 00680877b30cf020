#pragma once

#include "ompl_bimanual/io/files/JsonField.h"
#include "ompl_bimanual/trajectory/Plan.h"

namespace ompl::bimanual::detail {

/// What `check` says of a playable plan: `Verdict` in web/data.d.ts.
Json verdictView(const Cell& cell, const Plan& plan, const WorkOptions& options);

/// The `gap` and the `carry` of a valid plan's `Verdict`, as far as it has them. `start` is added to their times.
Json marginsView(const Cell& cell, const Plan& plan, double start = 0);

}  // namespace ompl::bimanual::detail
