#include "ompl_bimanual/apps/benchmark/BenchmarkLog.h"

#include <fmt/format.h>
#include <ompl/base/spaces/RealVectorStateSpace.h>
#include <ompl/config.h>

#include <ompl/tools/benchmark/MachineSpecs.h>
#include <sstream>
#include "ompl_bimanual/util/InputError.h"

namespace ompl::bimanual::detail {
namespace {

class Writer final : public tools::Benchmark {
 public:
  Writer(geometric::SimpleSetup& unused, const CompleteExperiment& experiment) : Benchmark(unused) {
    exp_ = experiment;
  }
};

/// The description of the set-up quotes joint names, and ends at the first line that begins with "|>>>".
std::string plainText(std::string text) {
  std::ranges::replace_if(
      text, [](char letter) { return letter == '|' || (letter != '\n' && (letter < ' ' || letter > '~')); }, '?');
  return text;
}

}  // namespace

std::string logWord(const std::string& text) {
  constexpr std::size_t kLongest = 200;
  constexpr std::string_view kSafe = "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789.-";
  std::string word = text.empty() ? "_" : text.substr(0, kLongest);
  std::ranges::replace_if(word, [&](char letter) { return kSafe.find(letter) == std::string_view::npos; }, '_');
  return word;
}

BenchmarkLog::BenchmarkLog(const std::string& name, const Campaign& campaign, const std::string& sceneHash) {
  experiment_.name = logWord(name);
  experiment_.maxTime = campaign.work.timeLimit;
  experiment_.maxMem = kMemoryLimitMiB;
  experiment_.runCount = campaign.runs;
  experiment_.startTime = time::now();
  experiment_.seed = RNG::getSeed();
  experiment_.host = machine::getHostname();
  experiment_.cpuInfo = machine::getCPUInfo();
  experiment_.parameters = {{"bimanual_version TEXT", BIMANUAL_VERSION},
                            {"scene_hash TEXT", sceneHash},
                            {"campaign_seed INTEGER", std::to_string(campaign.work.seed)}};
}

void BenchmarkLog::add(const std::string& name, const std::map<std::string, std::string>& parameters,
                       const RunRecord& run) {
  experiment_.totalDuration = time::seconds(time::now() - experiment_.startTime);
  if (experiment_.setupInfo.empty()) experiment_.setupInfo = plainText(run.setupInfo);
  auto& planners = experiment_.planners;
  const std::string fullName = "geometric_" + logWord(name);
  auto planner = std::ranges::find(planners, fullName, &tools::Benchmark::PlannerExperiment::name);
  if (planner == planners.end()) planner = planners.insert(planner, {fullName, {}, {"time REAL"}, {}, {}});
  for (const auto& [key, value] : parameters) planner->common[key] = logWord(value);
  if (!run.progressNames.empty()) planner->progressPropertyNames = run.progressNames;
  std::erase_if(planner->runs.emplace_back(run.properties),
                [](const auto& property) { return property.second == "-nan" || property.second == "-inf"; });
  planner->runsProgressData.push_back(run.progress);
}

std::string BenchmarkLog::text() const {
  if (experiment_.planners.empty()) throw InputError("nothing was run, since the campaign was stopped at once");
  geometric::SimpleSetup unused(std::make_shared<base::RealVectorStateSpace>(1));
  std::ostringstream out;
  Writer(unused, experiment_).saveResultsToStream(out);
  // Debian's OMPL 1.5.2 leaves its version out of the first line.
  const std::string log = out.str();
  return fmt::format("OMPL version {}.{}.{}{}", OMPL_MAJOR_VERSION, OMPL_MINOR_VERSION, OMPL_PATCH_VERSION,
                     log.substr(log.find('\n')));
}

}  // namespace ompl::bimanual::detail
