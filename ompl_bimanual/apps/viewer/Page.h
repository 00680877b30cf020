#pragma once

#include <string>

#include "ompl_bimanual/certificate/Certificate.h"
#include "ompl_bimanual/manipulation/Job.h"
#include "ompl_bimanual/trajectory/Plan.h"

namespace ompl::bimanual::detail {

/// One HTML file that needs no other. `plan` and `certificate` may each be null. The plan is checked within
/// `options`, and the page gives the verdict.
/// Throws InputError if either does not fit the cell, or if three.js was absent when this was built.
std::string viewerPage(const Cell& cell, const Plan* plan, const Certificate* certificate,
                       const WorkOptions& options = {});

/// The same for the moves of a job, one after the other.
std::string viewerPage(const CellPtr& cell, const JobPlan& job, const Certificate* certificate,
                       const WorkOptions& options = {});

/// Throws InputError unless the plan is for these arms and runs forwards in time. It need not be valid: watching a
/// faulty plan is a way to understand the fault.
void requirePlayable(const Cell& cell, const Plan& plan);

/// The same for each move of a job.
void requirePlayable(const CellPtr& cell, const JobPlan& job);

}  // namespace ompl::bimanual::detail
