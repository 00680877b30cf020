#include "ompl_bimanual/apps/cli/Command.h"

#include <fmt/ranges.h>
#include <unistd.h>
#include <cerrno>
#include "ompl_bimanual/apps/cli/Heap.h"
#include "ompl_bimanual/base/Parallel.h"
#include "ompl_bimanual/io/files/Files.h"
#include "ompl_bimanual/model/scene/Additions.h"
#include "ompl_bimanual/trajectory/Speeds.h"

namespace ompl::bimanual::cli {

Session::Session(const Common& common, const std::function<void()>& meanwhile) {
  prepareHeap();
  // The other threads take a millisecond or two to start, which they can do while the files are read.
  detail::runWithin(common.work, [](const auto& /*stop*/) { detail::parallelFor(2, [](int /*task*/) {}); });
  Scene scene = loadScene(common.scene);
  if (!common.obstacles.empty()) scene = detail::withAdditions(std::move(scene), loadAdditions(common.obstacles));
  stopwatch = {};
  detail::runWithin(common.work, [&](const std::function<bool()>&) {
    detail::parallelFor(2, [&](int task) {
      if (task == 0) cell = std::make_shared<Cell>(std::move(scene), common.cell);
      if (task == 1 && meanwhile) meanwhile();
    });
  });
}

void printAnswer(std::string_view text) {
  if (!detail::writeAll(STDOUT_FILENO, text))
    detail::reject("standard output cannot be written ({}), so the answer is lost; send it somewhere else",
                   std::generic_category().message(errno));
}

void requireOutput(const std::string& output, detail::OutputKind kind, const std::vector<std::string>& inputs) {
  detail::requireWritable(output, kind);
  for (const std::string& input : inputs)
    if (std::error_code ignored; std::filesystem::equivalent(output, input, ignored))
      detail::reject("{}: this is also an input, which would be lost; name another file with -o", output);
}

void reportMargins(const Cell& cell, const Plan& plan, Report& report) {
  if (const double bound = durationBound(cell, plan); bound > 0) {
    report.json.update({{"duration_bound_s", bound}, {"duration_over_bound", plan.duration() / bound}});
    report.summary +=
        fmt::format("It takes {:.2f} times as long as these grasps and landings would with nothing in the way.\n",
                    plan.duration() / bound);
  }
  if (const auto carry = leastCarry(cell, plan)) {
    report.json.update({{"least_carry", carry->weights}, {"least_carry_at_s", carry->time}});
    report.summary += fmt::format("The grasps could bear at least {:.1f} times the weight; that is at {:.2f} s.\n",
                                  carry->weights, carry->time);
  }
  const auto gap = leastGap(cell, plan);
  if (!gap) return;
  report.json.update(
      {{"least_gap_mm", 1e3 * gap->metres}, {"least_gap_at_s", gap->time}, {"least_gap_between", gap->between}});
  report.summary +=
      fmt::format("The least gap is {:.1f} mm, at {:.2f} s, between {}.\n", 1e3 * gap->metres, gap->time, gap->between);
}

void saveWithMargins(const Cell& cell, const Plan& plan, const std::string& file, const WorkOptions& work,
                     Report& report) {
  detail::runWithin(work, [&](const auto& /*stop*/) {
    detail::parallelTry(2, [&](std::size_t task) {
      if (task == 0)
        savePlan(plan, file);
      else
        reportMargins(cell, plan, report);
    });
  });
}

void reportAssumptions(const Scene& scene, Report& report) {
  const std::vector<std::string> assumed = assumedLimitsOf(scene);
  report.json["assumed_limits"] = assumed;
  if (!assumed.empty()) report.summary += fmt::format("Assumed for {}.\n", fmt::join(assumed, ".\nAssumed for "));
}

Report unsolved(Answer::Verdict verdict, const std::string& reason, double seconds) {
  const bool proved = verdict == Answer::Verdict::Infeasible;
  return {proved ? kInfeasible : kUndecided,
          {{"verdict", proved ? "infeasible" : "undecided"}, {"reason", reason}, {"seconds", seconds}},
          fmt::format("{}: {}.\n", proved ? "Infeasible" : "Undecided", reason)};
}

}  // namespace ompl::bimanual::cli
