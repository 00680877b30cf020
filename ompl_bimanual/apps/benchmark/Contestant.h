#pragma once

#include <ompl/geometric/SimpleSetup.h>

#include "ompl_bimanual/apps/benchmark/Queries.h"
#include "ompl_bimanual/trajectory/Plan.h"

namespace ompl::bimanual::detail {

/// Benchmark prints the set-up into the log, for which OMPL would spend seconds sampling the space before each run.
class QuietSetup final : public geometric::SimpleSetup {
 public:
  using SimpleSetup::SimpleSetup;
  void print(std::ostream& out) const override { si_->printSettings(out); }
};

/// One planner, set up in its own space for one query.
struct Contestant {
  std::unique_ptr<geometric::SimpleSetup> setup;
  /// The solution as a robot would run it; nothing if it cannot be made into one.
  std::function<std::optional<Plan>()> plan;
  /// Parameters of the space, which the planner does not have.
  base::ParamSet spaceParameters{};
};

struct Arena {
  CellPtr cell;
  Certificate certificate;
  std::shared_ptr<std::atomic<std::uint64_t>> collisionChecks;
};

struct PlannerType {
  std::string key;
  std::string name;
  Campaign::Suite suite;
  std::function<Contestant(const Arena&, const BenchmarkQuery&)> make;
  bool runsByDefault = true;
};

/// Ours and the baselines, and then the campaign's own.
std::vector<PlannerType> plannerTypes(const Campaign& campaign);

/// A planner that reports the collision checks so far, while it runs.
template <typename Planner>
class WithProgress : public Planner {
 public:
  template <typename... Arguments>
  explicit WithProgress(const Arena& arena, Arguments&&... arguments) : Planner(std::forward<Arguments>(arguments)...) {
    this->addPlannerProgressProperty("collision checks INTEGER",
                                     [checks = arena.collisionChecks] { return std::to_string(checks->load()); });
  }
};

}  // namespace ompl::bimanual::detail
