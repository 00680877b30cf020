#include <nanobind/stl/pair.h>
#include <mutex>
#include "ompl_bimanual/apps/python/Bindings.h"
#include "ompl_bimanual/apps/python/Conversions.h"
#include "ompl_bimanual/apps/python/Interruptible.h"
#include "ompl_bimanual/apps/python/SharedCell.h"
#include "ompl_bimanual/benchmark/Campaign.h"
#include "ompl_bimanual/io/files/Output.h"

namespace ompl::bimanual::python {
namespace {

using namespace nb::literals;
using OptionalFile = std::optional<std::filesystem::path>;
using PlannerChoice = std::variant<std::string, std::pair<std::string, std::map<std::string, std::string>>>;

std::map<std::string, std::filesystem::path> bench(const SharedCell& cell, const std::filesystem::path& log,
                                                   const std::optional<std::string>& suite,
                                                   const std::vector<PlannerChoice>& planners, std::optional<int> runs,
                                                   const OptionalFile& queries, const OptionalFile& savedQueries,
                                                   const std::optional<Certificate>& certificate, std::uint32_t seed,
                                                   int threads, double timeLimit, const Progress& progress) {
  detail::requireWritable(log, detail::OutputKind::Log);
  if (savedQueries) detail::requireWritable(*savedQueries, detail::OutputKind::Queries);
  Campaign campaign{.name = log.stem(), .certificate = certificate};
  if (suite) campaign.suites = {suiteNamed(*suite)};
  for (const PlannerChoice& choice : planners) {
    const auto* type = std::get_if<std::string>(&choice);
    campaign.planners.push_back(type != nullptr
                                    ? Campaign::Planner{*type}
                                    : Campaign::Planner{std::get<1>(choice).first, std::get<1>(choice).second});
  }
  if (queries) campaign.runOnceOnEach(loadQueries(cell.cell, *queries));
  campaign.runs = runs.value_or(campaign.runs);
  std::vector<Experiment> experiments;
  runInterruptibly({seed, threads, timeLimit}, progress, [&](const WorkOptions& options) {
    // Benchmark swaps OMPL's console handler, and runs at the same time would spoil each other's times.
    static std::mutex oneAtATime;
    const std::scoped_lock lock(oneAtATime);
    campaign.work = options;
    experiments = runExperiments(cell.cell->scene(), campaign, log);
  });
  std::map<std::string, std::filesystem::path> logs;
  std::vector<BenchmarkQuery> run;
  for (const Experiment& experiment : experiments) {
    logs[nameOf(experiment.suite)] = experiment.log;
    run.insert(run.end(), experiment.queries.begin(), experiment.queries.end());
  }
  if (savedQueries) saveQueries(run, *savedQueries);
  return logs;
}

}  // namespace

void bindBench(nb::module_& module) {
  const WorkOptions defaults = Campaign().work;
  module.def(
      "bench", &bench, "cell"_a, "log"_a, nb::kw_only(), "suite"_a = nb::none(), "planners"_a = nb::tuple(),
      "runs"_a = nb::none(), "queries"_a = nb::none(), "save_queries"_a = nb::none(), "certificate"_a = nb::none(),
      "seed"_a = defaults.seed, "threads"_a = defaults.threads, "time_limit"_a = defaults.timeLimit,
      "progress"_a = nb::none(),
      "Runs OMPL Benchmark as `bimanual bench` does, and returns the log of each suite. A planner is a type, or\n"
      "a type and its parameters.");
}

}  // namespace ompl::bimanual::python
