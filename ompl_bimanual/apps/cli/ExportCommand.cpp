#include "ompl_bimanual/apps/cli/Command.h"
#include "ompl_bimanual/trajectory/Export.h"

namespace ompl::bimanual::cli {

namespace {

/// `motion` is a plan or a job's plans, and `cell` is as their exports take it.
Report exportMotion(const auto& cell, const auto& motion, const ExportArguments& arguments, bool csv,
                    const Ros2Options& options) {
  try {
    if (csv)
      exportCsv(cell, motion, arguments.output, options.rate);
    else
      exportForControllers(cell, motion, arguments.output, options);
  } catch (const InvalidPlan& fault) {
    return {kFault,
            {{"valid", false}, {"reason", fault.what()}},
            fmt::format("Not valid, so not exported: {}.\n", fault.what())};
  } catch (const InputError& error) {
    detail::reject("{}: {}", arguments.plan, error.what());
  }
  return {kDone,
          {{"file", arguments.output}, {"format", csv ? "csv" : "ros2"}, {"duration_s", motion.duration()}},
          fmt::format("Wrote {}: {:.1f} s of motion at {} Hz, as {}\n", arguments.output, motion.duration(),
                      options.rate, csv ? "CSV" : "ROS 2 messages")};
}

}  // namespace

Report runExport(const Common& common, const ExportArguments& arguments) {
  const bool csv = arguments.format.empty() ? arguments.output.ends_with(".csv") : arguments.format == "csv";
  requireOutput(arguments.output, csv ? detail::OutputKind::Table : detail::OutputKind::Steps);
  Ros2Options options = arguments.ros2;
  if (!arguments.prefixes.empty()) options.prefixes = {arguments.prefixes[0], arguments.prefixes[1]};
  for (const std::string& pair : arguments.renamed) {
    const std::size_t mark = pair.find('=');
    if (mark == std::string::npos) detail::reject("--rename {}: there is no new name; write OLD=NEW", pair);
    options.renamed[pair.substr(0, mark)] = pair.substr(mark + 1);
  }
  if (csv && (options.perArm || options.sharedController || options.parallelGripper || options.prefixes ||
              !options.renamed.empty()))
    detail::reject("{}: a CSV file has no controllers; leave out their options, or give --format ros2",
                   arguments.output);
  const Session session(common);
  requireSettled(session.cell->scene());
  if (std::error_code ignored; std::filesystem::is_directory(arguments.plan, ignored))
    return exportMotion(session.cell, loadJobPlan(arguments.plan), arguments, csv, options);
  return exportMotion(*session.cell, loadPlan(arguments.plan), arguments, csv, options);
}

}  // namespace ompl::bimanual::cli
