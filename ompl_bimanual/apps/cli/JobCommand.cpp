#include "ompl_bimanual/apps/cli/JobCommand.h"

#include <fmt/ranges.h>

#include "ompl_bimanual/base/Parallel.h"
#include "ompl_bimanual/io/plans/JobFolder.h"

namespace ompl::bimanual::cli {

void reportMoves(const CellPtr& cell, const JobPlan& plan, Report& report) {
  std::vector<Report> moves(plan.moves.size());
  detail::parallelTry(moves.size(), [&](std::size_t i) {
    const Plan& own = plan.moves[i].plan;
    moves[i].json = {{"transfers", own.transfers()}, {"duration_s", own.duration()}};
    reportMargins(*cellOfMove(cell, plan, i), own, moves[i]);
  });
  report.json["duration_s"] = plan.duration();
  for (const auto& [key, words] :
       {std::pair("least_carry", "The grasps could bear at least {:.1f} times the weight; that is in move {}.\n"),
        {"least_gap_mm", "The least gap is {:.1f} mm, in move {}.\n"}}) {
    const auto valueOf = [name = key](const Report& move) { return move.json.value(name, HUGE_VAL); };
    const auto least = std::ranges::min_element(moves, {}, valueOf);
    if (!least->json.contains(key)) continue;
    report.json[key] = valueOf(*least);
    report.summary += fmt::format(fmt::runtime(words), valueOf(*least), least - moves.begin() + 1);
  }
  for (const Report& move : moves) report.json["moves"].push_back(move.json);
}

Report runJob(const Common& common, const JobArguments& arguments) {
  const Session session(common);
  const Job job = loadJob(session.cell->scene(), arguments.job);
  detail::requireWritableJob(arguments.output, job.moves.size());
  std::optional<Certificate> certificate;
  if (!arguments.certificate.empty()) certificate = loadCertificate(*session.cell, arguments.certificate);
  const auto [verdict, reason, plan] = solveJob(session.cell, job, certificate, arguments.effort, common.work);
  const double seconds = session.stopwatch.seconds();
  if (verdict != Answer::Verdict::Solved) return unsolved(verdict, reason, seconds);

  saveJobPlan(plan, arguments.output);
  Report report{kDone,
                {{"verdict", "solved"}, {"seconds", seconds}},
                fmt::format("Solved in {:.2f} s: {} move(s), {:.1f} s of motion.\n", seconds, plan.moves.size(),
                            plan.duration())};
  reportMoves(session.cell, plan, report);
  reportAssumptions(session.cell->scene(), report);
  report.summary += fmt::format("Wrote {}\n", arguments.output);
  return report;
}

}  // namespace ompl::bimanual::cli
