#include <fmt/format.h>

#include "ompl_bimanual/apps/cli/Command.h"
#include "ompl_bimanual/trajectory/Speeds.h"

namespace ompl::bimanual::cli {

Report runRetime(const Common& common, const RetimeArguments& arguments) {
  requireOutput(arguments.output, detail::OutputKind::Plan, {arguments.plan});
  const Session session(common);
  const Plan given = loadPlan(arguments.plan);
  Plan plan;
  try {
    plan = retime(*session.cell, given, common.work);
  } catch (const InputError& error) {
    detail::reject("{}: {}", arguments.plan, error.what());
  } catch (const detail::OutOfTime& error) {
    return unsolved(Answer::Verdict::Undecided, error.what(), session.stopwatch.seconds());
  }
  Report report{
      kDone,
      {{"file", arguments.output}, {"duration_s", plan.duration()}},
      fmt::format("The same path now takes {:.1f} s, where it took {:.1f} s.\n", plan.duration(), given.duration())};
  saveWithMargins(*session.cell, plan, arguments.output, common.work, report);
  reportAssumptions(session.cell->scene(), report);
  report.summary += fmt::format("Wrote {}\n", arguments.output);
  return report;
}

}  // namespace ompl::bimanual::cli
