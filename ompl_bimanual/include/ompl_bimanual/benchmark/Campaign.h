#pragma once

#include <ompl/base/Planner.h>
#include "ompl_bimanual/benchmark/Queries.h"

namespace ompl::bimanual {

/// Planners, on queries in one scene. docs/benchmarks.md lists the suites and the planners' names.
struct Campaign {
  using Suite = bimanual::Suite;

  struct Planner {
    std::string type;
    /// The key `name` is what the log calls it.
    std::map<std::string, std::string> parameters{};
  };

  std::string name = "bimanual";
  std::vector<Suite> suites{Suite::ClosedChain, Suite::InPlacement, Suite::Whole};
  /// Each runs in the suites that it fits. If empty, ours, the baselines and `ownPlanners` do, with their defaults.
  /// OMPL's other geometric planners run in the closed-chain suite if they are named here.
  std::vector<Planner> planners{};
  /// More types. They get a goal state, and a BimanualStateSpace in the in-placement and whole suites. If the
  /// closed-chain suite is the only one, they run there, in a ClosedChainStateSpace.
  std::map<std::string, base::PlannerAllocator> ownPlanners{};
  /// Run i of every planner is on query i of its suite.
  int runs = 10;
  /// Does only the runs i with i % shards == shard - 1. The logs of all shards together are the whole campaign.
  int shard = 1;
  int shards = 1;
  /// `timeLimit` and `threads` are for each run. `seed` picks the queries; OMPL's own planners draw from its generator.
  WorkOptions work{.threads = 1, .timeLimit = 5};
  CellOptions cell{};
  /// Computed if needed and not given.
  std::optional<Certificate> certificate{};
  /// In place of drawn ones. A suite that has fewer than `runs` goes through them again, and one with none is left out.
  std::vector<BenchmarkQuery> queries{};

  /// Sets `queries`, and `runs` to the most that one of `suites` has.
  void runOnceOnEach(std::vector<BenchmarkQuery> given);
};

/// The runs of one suite.
struct Experiment {
  Suite suite = Suite::Whole;
  std::filesystem::path log;
  std::vector<BenchmarkQuery> queries;  ///< One for each run.
};

/// Runs ompl::tools::Benchmark, and writes its standard logs. A path counts as solved only if checkPlan() passes it.
/// A planner that throws gets the status `CRASH` for that run, and the others go on.
///
/// A log holds one experiment, so each suite has its own. The last suite that runs gets `log`, and each other a file
/// beside it: `chair.closed-chain.log` beside `chair.log`. They are written anew after every run, so that a process
/// which is ended loses only that run.
///
/// Benchmark swaps OMPL's console handler, so run one campaign at a time. Throws InputError.
std::vector<Experiment> runExperiments(const Scene& scene, const Campaign& campaign, const std::filesystem::path& log);

/// The same as the text of one log, in which the suites share an experiment.
std::string runCampaign(const Scene& scene, const Campaign& campaign);

}  // namespace ompl::bimanual
