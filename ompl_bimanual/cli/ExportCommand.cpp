#include "ompl_bimanual/cli/Command.h"
#include "ompl_bimanual/trajectory/Export.h"

namespace ompl::bimanual::cli {

Report runExport(const Common& common, const ExportArguments& arguments) {
  requireOutput(arguments.output, {common.scene, arguments.plan});
  const bool csv = arguments.format.empty() ? arguments.output.ends_with(".csv") : arguments.format == "csv";
  const Session session(common);
  const Plan plan = loadPlan(arguments.plan);
  // This is the last stop before a robot, and the scene may have changed since the plan was made.
  if (const auto fault = checkPlan(*session.cell, plan))
    return {kFault, {{"valid", false}, {"reason", *fault}}, fmt::format("Not valid, so not exported: {}.\n", *fault)};
  try {
    (csv ? exportCsv : exportRos2)(*session.cell, plan, arguments.output, arguments.rate);
  } catch (const InputError& error) {
    detail::reject("{}: {}", arguments.plan, error.what());
  }
  return {kDone,
          {{"file", arguments.output}, {"format", csv ? "csv" : "ros2"}, {"duration_s", plan.duration()}},
          fmt::format("Wrote {}: {:.1f} s of motion at {} Hz, as {}\n", arguments.output, plan.duration(),
                      arguments.rate, csv ? "CSV" : "ROS 2 messages")};
}

}  // namespace ompl::bimanual::cli
