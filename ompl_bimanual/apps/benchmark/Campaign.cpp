#include "ompl_bimanual/benchmark/Campaign.h"

#include <fmt/format.h>

#include <random>
#include <set>

#include "ompl_bimanual/apps/benchmark/Entrant.h"
#include "ompl_bimanual/apps/benchmark/Trial.h"
#include "ompl_bimanual/util/InputError.h"

namespace ompl::bimanual {
namespace {

using namespace detail;

Campaign validated(const Campaign& campaign) {
  constexpr double kLongestRun = 1e6;
  constexpr int kMostThreads = 1024;
  const WorkOptions& work = campaign.work;
  if (campaign.runs < 1) throw InputError(fmt::format("{} runs is too few; give at least 1", campaign.runs));
  if (campaign.shard < 1 || campaign.shard > campaign.shards || campaign.shards > campaign.runs)
    throw InputError(fmt::format("shard {}/{} of {} runs: give I/N with 1 <= I <= N <= runs", campaign.shard,
                                 campaign.shards, campaign.runs));
  if (!(work.timeLimit > 0) || work.timeLimit > kLongestRun)
    throw InputError(fmt::format("the time limit is {} s; give a positive one up to {}", work.timeLimit, kLongestRun));
  if (work.threads < 0 || work.threads > kMostThreads)
    throw InputError(
        fmt::format("{} threads is out of range; give 1 to {}, or 0 for all cores", work.threads, kMostThreads));
  return campaign;
}

/// Has every entrant run on every query of its suite.
class Tournament {
 public:
  /// Refuses bad input here, before anything is run or written.
  Tournament(const Scene& scene, const Campaign& campaign)
      : campaign_(validated(campaign)), entrants_(entrantsOf(campaign)), arena_(scene, campaign) {
    for (const Entrant& entrant : entrants_) {
      const auto& query = arena_.query(entrant.type.suite, campaign.shard - 1);
      if (!query) continue;
      suites_.insert(entrant.type.suite);
      try {
        Contestant contestant = entrant.type.make(arena_, *query);
        configure(contestant, entrant);
      } catch (const InputError&) {
        throw;
      } catch (const std::exception&) {  // NOLINT(bugprone-empty-catch): its runs meet this again, and record it
      }
    }
    if (suites_.empty() && !isStopped())
      throw InputError("nothing was run: there is no query of the chosen planners' suites; choose others");
  }

  /// Those that have both entrants and queries.
  const std::set<Suite>& suites() const { return suites_; }
  Arena& arena() { return arena_; }

  /// Calls `record(entrant, parameters, run, index)` after each run.
  template <typename Record>
  void run(Record record) {
    for (int index = campaign_.shard - 1; index < campaign_.runs; index += campaign_.shards) {
      for (const Entrant& entrant : entrants_) {
        const Suite suite = entrant.type.suite;
        if (!suites_.contains(suite) || !arena_.query(suite, index)) {
          if (campaign_.queries.empty())
            OMPL_WARN("%s is left out of run %d: the scene has no query of its suite", entrant.name.c_str(), index);
          continue;
        }
        const BenchmarkQuery& query = *arena_.query(suite, index);
        std::map<std::string, std::string> parameters;
        RunRecord run = attempt(entrant, query, index, parameters);
        if (isStopped()) return;
        run.properties["query number INTEGER"] = std::to_string(index);
        run.properties["hard query BOOLEAN"] = query.hard ? "1" : "0";
        record(entrant, parameters, run, index);
      }
      if (campaign_.work.progress) campaign_.work.progress(fmt::format("runs: {} of {}", index + 1, campaign_.runs));
    }
  }

 private:
  bool isStopped() const { return campaign_.work.stop && campaign_.work.stop(); }

  RunRecord attempt(const Entrant& entrant, const BenchmarkQuery& query, int index,
                    std::map<std::string, std::string>& parameters) try {
    Contestant contestant = entrant.type.make(arena_, query);
    parameters = configure(contestant, entrant);
    if (const auto seed = parameters.find("seed"); seed != parameters.end() && seed->second == "0") {
      std::seed_seq mixed{campaign_.work.seed, static_cast<std::uint32_t>(index)};
      contestant.setup->getPlanner()->params().setParam("seed", std::to_string(std::minstd_rand(mixed)()));
    }
    return runTrial(arena_, contestant, query, campaign_.work);
  } catch (const std::exception& error) {
    OMPL_WARN("%s failed in run %d, which is logged as a crash: %s", entrant.name.c_str(), index, error.what());
    return crashedTrial();
  }

  const Campaign campaign_;
  std::vector<Entrant> entrants_;
  Arena arena_;
  std::set<Suite> suites_;
};

}  // namespace

void Campaign::runOnceOnEach(std::vector<BenchmarkQuery> given) {
  queries = std::move(given);
  runs = 1;
  for (const Suite suite : suites)
    runs = std::max(runs, static_cast<int>(std::ranges::count(queries, suite, &BenchmarkQuery::suite)));
}

std::vector<Experiment> runExperiments(const Scene& scene, const Campaign& campaign, const std::filesystem::path& log) {
  Tournament tournament(scene, campaign);
  std::vector<Experiment> experiments;
  std::map<Suite, BenchmarkLog> logs;
  for (const Suite suite : tournament.suites()) {
    std::filesystem::path file = log;
    if (suite != *tournament.suites().rbegin()) file.replace_extension("." + nameOf(suite) + log.extension().string());
    experiments.push_back({suite, file, {}});
    logs.try_emplace(suite, campaign.name + "_" + nameOf(suite), campaign, hashOf(*tournament.arena().cell()));
  }
  std::map<Suite, int> lastIndex;
  tournament.run([&](const Entrant& entrant, const auto& parameters, const RunRecord& run, int index) {
    const Suite suite = entrant.type.suite;
    Experiment& experiment = *std::ranges::find(experiments, suite, &Experiment::suite);
    if (std::exchange(lastIndex.try_emplace(suite, -1).first->second, index) != index)
      experiment.queries.push_back(*tournament.arena().query(suite, index));
    logs.at(suite).add(entrant.name, parameters, run);
    saveBenchmarkLog(logs.at(suite).text(), experiment.log);
  });
  return experiments;
}

std::string runCampaign(const Scene& scene, const Campaign& campaign) {
  Tournament tournament(scene, campaign);
  BenchmarkLog log(campaign.name, campaign, hashOf(*tournament.arena().cell()));
  tournament.run([&](const Entrant& entrant, const auto& parameters, const RunRecord& run, int /*index*/) {
    log.add(entrant.name, parameters, run);
  });
  return log.text();
}

}  // namespace ompl::bimanual
