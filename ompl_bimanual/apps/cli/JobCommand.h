#pragma once

#include "ompl_bimanual/apps/cli/Command.h"
#include "ompl_bimanual/manipulation/Job.h"

namespace ompl::bimanual::cli {

struct JobArguments {
  std::string job;
  std::string certificate;
  double effort = 1;
  std::string output;
};

Report runJob(const Common& common, const JobArguments& arguments);

struct LayoutArguments {
  std::string job;
  double within = 0;
  double effort = 1;
  std::string map;
  std::string output;
};

Report runLayout(const Common& common, const LayoutArguments& arguments);

/// Adds the durations and the least margins of all moves to both forms of a report.
void reportMoves(const CellPtr& cell, const JobPlan& plan, Report& report);

}  // namespace ompl::bimanual::cli
