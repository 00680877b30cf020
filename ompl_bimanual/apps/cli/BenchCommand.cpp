#include <sstream>

#include <fmt/ranges.h>
#include <ompl/util/RandomNumbers.h>
#include "ompl_bimanual/apps/cli/Command.h"
#include "ompl_bimanual/base/Random.h"
#include "ompl_bimanual/benchmark/Campaign.h"
#include "ompl_bimanual/io/files/Files.h"
#include "ompl_bimanual/io/files/Output.h"
#include "ompl_bimanual/model/scene/SceneRules.h"

namespace ompl::bimanual::cli {
namespace {

using detail::reject;

std::string trimmed(const std::string& text) {
  const std::size_t first = text.find_first_not_of(" \t");
  return first == std::string::npos ? "" : text.substr(first, text.find_last_not_of(" \t") + 1 - first);
}

std::pair<std::string, std::string> splitAt(const std::string& text, char mark) {
  const std::size_t at = text.find(mark);
  return {trimmed(text.substr(0, at)), at == std::string::npos ? "" : trimmed(text.substr(at + 1))};
}

int countOf(const std::string& text, const std::string& what) {
  const double number = detail::parseNumber(text).value_or(0);
  if (number < 1 || number > 1e9 || number != std::floor(number))
    reject("{} is '{}'; give a whole number from 1", what, text);
  return static_cast<int>(number);
}

/// `type` or `type=` adds a planner; `type.key=value` sets a parameter of the last one of that type.
void addPlannerLine(const std::string& line, std::vector<Campaign::Planner>& planners) {
  const auto [key, value] = splitAt(line, '=');
  const auto [type, parameter] = splitAt(key, '.');
  if (parameter.empty() && !value.empty()) reject("'{}' sets nothing; write {}.PARAMETER={}", line, type, value);
  if (parameter.empty() || std::ranges::count(planners, type, &Campaign::Planner::type) == 0)
    planners.push_back({type});
  if (!parameter.empty())
    std::ranges::find(planners.rbegin(), planners.rend(), type, &Campaign::Planner::type)->parameters[parameter] =
        value;
}

void setBenchmarkKey(const std::string& line, Campaign& campaign) {
  const auto [key, value] = splitAt(line, '=');
  if (key == "run_count") {
    campaign.runs = countOf(value, key);
  } else if (key == "time_limit") {
    campaign.work.timeLimit = detail::parseNumber(value).value_or(0);
    if (campaign.work.timeLimit <= 0) reject("time_limit is '{}'; give a positive number of seconds", value);
  } else if (key != "mem_limit") {
    reject("unknown key '{}'; {}", key, detail::suggest(key, {"run_count", "time_limit", "mem_limit"}));
  }
}

/// The [benchmark] and [planner] sections of OMPL's benchmark configuration. The scene takes the place of [problem].
void readConfiguration(const std::string& file, Campaign& campaign) {
  std::istringstream lines(detail::readText(file, 1));
  std::string section;
  int number = 1;
  for (std::string raw; std::getline(lines, raw); ++number) {
    const std::string line = splitAt(raw, '#').first;
    if (line.starts_with('[')) section = line;
    try {
      if (line.empty() || section == "[problem]") continue;
      if (section != "[benchmark]" && section != "[planner]")
        reject("'{}' is outside [benchmark] and [planner]; move it into one", line);
      if (line == section) continue;
      if (section == "[planner]")
        addPlannerLine(line, campaign.planners);
      else
        setBenchmarkKey(line, campaign);
    } catch (const InputError& error) {
      reject("{}:{}: {}", file, number, error.what());
    }
  }
}

}  // namespace

Report runBench(const Common& common, const BenchArguments& arguments) {
  requireOutput(arguments.output, detail::OutputKind::Log);
  if (!arguments.saveQueries.empty()) {
    requireOutput(arguments.saveQueries, detail::OutputKind::Queries, {arguments.queries});
    if (std::filesystem::weakly_canonical(std::filesystem::absolute(arguments.saveQueries)) ==
        std::filesystem::weakly_canonical(std::filesystem::absolute(arguments.output)))
      reject("{}: the log and the queries would be one file; name two", arguments.output);
  }
  const Session session(common);
  Campaign campaign{.name = std::filesystem::path(common.scene).stem(), .cell = common.cell};
  if (!arguments.suite.empty()) campaign.suites = {suiteNamed(arguments.suite)};
  if (!arguments.queries.empty()) campaign.runOnceOnEach(loadQueries(session.cell, arguments.queries));
  if (!arguments.configuration.empty()) readConfiguration(arguments.configuration, campaign);
  for (const std::string& line : arguments.planners) addPlannerLine(line, campaign.planners);
  if (!arguments.runs.empty()) campaign.runs = countOf(arguments.runs, "--runs");
  const auto [shard, shards] = splitAt(arguments.shard, '/');
  campaign.shard = countOf(shard, "the I of --shard I/N");
  campaign.shards = countOf(shards, "the N of --shard I/N");
  if (campaign.shards > 1 && !arguments.saveQueries.empty())
    reject("a shard has only some of the queries; use --save-queries without --shard, and give the shards --queries");
  campaign.work = {common.work.seed,
                   common.work.threads != 0 ? common.work.threads : 1,
                   arguments.hasTimeLimit ? common.work.timeLimit : campaign.work.timeLimit,
                   {},
                   common.work.progress};

  if (!arguments.certificate.empty()) campaign.certificate = loadCertificate(*session.cell, arguments.certificate);
  RNG::setSeed(detail::Random(common.work.seed, campaign.shard).seed());
  std::vector<std::string> logs;
  std::vector<BenchmarkQuery> queries;
  for (const Experiment& experiment : runExperiments(session.cell->scene(), campaign, arguments.output)) {
    logs.push_back(experiment.log);
    queries.insert(queries.end(), experiment.queries.begin(), experiment.queries.end());
  }
  if (!arguments.saveQueries.empty()) saveQueries(queries, arguments.saveQueries);
  const double seconds = session.stopwatch.seconds();
  return {kDone,
          {{"seconds", seconds}, {"log", arguments.output}, {"logs", logs}},
          fmt::format("Benchmarked in {:.1f} s.\nWrote {}; `ompl_benchmark_statistics` turns logs into a database.\n",
                      seconds, fmt::join(logs, ", "))};
}

}  // namespace ompl::bimanual::cli
