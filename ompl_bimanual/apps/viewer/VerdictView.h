#pragma once

#include "ompl_bimanual/io/files/JsonField.h"
#include "ompl_bimanual/trajectory/Plan.h"

namespace ompl::bimanual::detail {

/// What `check` says of a playable plan: `Verdict` in web/data.d.ts.
Json verdictView(const Cell& cell, const Plan& plan, const WorkOptions& options);

}  // namespace ompl::bimanual::detail
