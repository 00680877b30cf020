#pragma once

#include <ompl/geometric/SimpleSetup.h>

#include "ompl_bimanual/apps/benchmark/Arena.h"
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
  /// Parameters of the space or the objective, which the planner does not have.
  base::ParamSet spaceParameters{};
};

struct PlannerType {
  std::string key;
  std::string name;
  Suite suite;
  std::function<Contestant(Arena&, const BenchmarkQuery&)> make;
  bool runsByDefault = true;
  /// Ends the name of a type that may run in several suites.
  std::string suffix{};
};

/// Ours and the baselines, and then the campaign's own.
std::vector<PlannerType> plannerTypes(const Campaign& campaign);

}  // namespace ompl::bimanual::detail
