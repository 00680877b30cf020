#include "ompl_bimanual/apps/benchmark/BenchmarkLog.h"

#include <fmt/format.h>
#include <ompl/base/spaces/RealVectorStateSpace.h>
#include <ompl/config.h>

#include <sstream>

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

void BenchmarkLog::add(const std::string& name, const std::map<std::string, std::string>& parameters,
                       const tools::Benchmark::CompleteExperiment& single) {
  if (experiment_) {
    experiment_->totalDuration += single.totalDuration;
  } else {
    experiment_ = single;
    experiment_->name = name_;
    experiment_->runCount = runs_;
    experiment_->setupInfo = plainText(single.setupInfo);
    experiment_->planners.clear();
  }
  const auto& run = single.planners.at(0);
  auto& planners = experiment_->planners;
  const std::string fullName = "geometric_" + logWord(name);
  auto planner = std::ranges::find(planners, fullName, &tools::Benchmark::PlannerExperiment::name);
  if (planner == planners.end()) {
    planner = planners.insert(planner, {fullName, {}, run.progressPropertyNames, {}, {}});
    for (const auto& [key, value] : parameters) planner->common[key] = logWord(value);
  }
  for (auto properties : run.runs) {
    std::erase_if(properties,
                  [](const auto& property) { return property.second == "-nan" || property.second == "-inf"; });
    planner->runs.push_back(std::move(properties));
  }
  planner->runsProgressData.insert(planner->runsProgressData.end(), run.runsProgressData.begin(),
                                   run.runsProgressData.end());
}

std::string BenchmarkLog::text() const {
  geometric::SimpleSetup unused(std::make_shared<base::RealVectorStateSpace>(1));
  std::ostringstream out;
  Writer(unused, experiment_.value()).saveResultsToStream(out);
  // Debian's OMPL 1.5.2 leaves its version out of the first line.
  const std::string log = out.str();
  return fmt::format("OMPL version {}.{}.{}{}", OMPL_MAJOR_VERSION, OMPL_MINOR_VERSION, OMPL_PATCH_VERSION,
                     log.substr(log.find('\n')));
}

}  // namespace ompl::bimanual::detail
