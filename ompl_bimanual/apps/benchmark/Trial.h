#pragma once

#include "ompl_bimanual/apps/benchmark/BenchmarkLog.h"
#include "ompl_bimanual/apps/benchmark/Contestant.h"

namespace ompl::bimanual::detail {

/// Has OMPL Benchmark run the contestant once, and judges its path. Throws whatever the planner throws.
RunRecord runTrial(const Arena& arena, const Contestant& contestant, const BenchmarkQuery& query,
                   const WorkOptions& work);

/// Stands for a run in which the planner threw.
RunRecord crashedTrial();

}  // namespace ompl::bimanual::detail
