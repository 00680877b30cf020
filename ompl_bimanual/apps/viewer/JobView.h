#pragma once

#include "ompl_bimanual/apps/viewer/Places.h"
#include "ompl_bimanual/io/files/JsonField.h"
#include "ompl_bimanual/manipulation/Job.h"

namespace ompl::bimanual::detail {

/// The keys `plan`, `job`, `verdict` and `efforts` of `Data` in web/data.d.ts. Each move must be playable. The moves
/// become one plan, whose times count from the start of the job.
Json jobView(const CellPtr& cell, const Places& places, const JobPlan& job, const WorkOptions& options);

}  // namespace ompl::bimanual::detail
