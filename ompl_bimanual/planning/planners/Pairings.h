#pragma once

#include <ompl/base/ProblemDefinition.h>
#include <list>
#include "ompl_bimanual/planning/spaces/Problem.h"
#include "ompl_bimanual/planning/verdicts/Outcome.h"

namespace ompl::bimanual::detail {

/// The pairs of a start and a goal that a problem definition offers. Each is a Problem, which is searched in turn with
/// the others, and kept so that a later call goes on with it.
class Pairings {
 public:
  using Planning = std::function<Outcome(Problem&)>;

  /// With `improves`, a solved pair is kept too. The outcome is a proof only if it holds for every pair.
  Outcome pursue(const base::ProblemDefinition& definition, unsigned seed, bool isSeedFixed, const StopCondition& stop,
                 bool improves, const Planning& plan);

 private:
  class Goals;
  struct Call;

  struct Goal {
    Configuration state;
    std::optional<int> placementClass{};
    bool isState = true;
    bool isHeld = false;
    std::vector<Pose> others{};
  };

  struct Pairing {
    Configuration start;
    Goal goal;
    unsigned seed;
    SearchMemory memory;

    bool joins(const Configuration& from, const Goal& to) const;
  };

  /// Drops the pairs that no longer apply. Those of a list of goals are handed back, until their goals come up again.
  std::list<Pairing> recall(const Waypoints& starts, const Goals& goals, std::optional<unsigned> seed);
  /// Gives each pair one turn. Nothing if the search should go on.
  std::optional<Outcome> takeTurns(const Goals& goals, Call& call, const Planning& plan);
  void retire(std::list<Pairing>::iterator pair, Outcome outcome, const Goals& goals, Call& call);

  std::list<Pairing> kept_;
};

}  // namespace ompl::bimanual::detail
