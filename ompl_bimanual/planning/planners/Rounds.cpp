#include "ompl_bimanual/planning/planners/Rounds.h"

#include <fmt/format.h>

#include "ompl_bimanual/motion/transit/Transit.h"
#include "ompl_bimanual/planning/verdicts/Obstructions.h"
#include "ompl_bimanual/planning/verdicts/SharedReach.h"
#include "ompl_bimanual/planning/verdicts/Verdicts.h"

namespace ompl::bimanual::detail {
namespace {

constexpr unsigned kUsualRounds = 6;

/// Says which arm has no hold at which end, if any.
std::optional<Outcome> missingHold(const Problem& problem, const Search& search) {
  for (int a = 0; a < 2; ++a)
    if (search.grasps[a].empty())
      return Outcome::undecided(Outcome::Status::INVALID_START, whyNoGrasps(problem.cell, a));
  const std::array isHeld = heldEndsOf(problem);
  for (const bool atStart : {true, false}) {
    if (!atStart && problem.goalClass) break;
    // A state that is held has its own holds, which need not be listed ones, and may last to a held goal.
    const bool staysHeld = isHeld[atStart ? 0 : 1];
    if (staysHeld && (isHeld[0] || problem.goalIsState)) continue;
    HoldsAtPose holdsHere(search, (atStart ? problem.start : problem.goal).object);
    for (int a = 0; a < 2; ++a) {
      if (staysHeld ? holdsHere.nextHolding(a, 0).has_value() : holdsHere.hasUsableHold(a)) continue;
      const std::string collision = problem.memory.needsFineGrasps ? commonCollision(holdsHere, a) : "";
      return Outcome::undecided(
          atStart ? Outcome::Status::INVALID_START : Outcome::Status::INVALID_GOAL,
          fmt::format("at the {}, {} can use none of its {} grasps: each is out of reach, singular or blocked{}{}",
                      atStart ? "start" : "goal", problem.cell.arm(a).name, search.grasps[a].size(),
                      collision.empty() ? "" : ", " + collision, heldJointsRemedy(problem.cell)));
    }
  }
  return std::nullopt;
}

}  // namespace

Outcome planInRounds(Problem& problem, unsigned most, const std::string& failure, const Round& round,
                     bool firstIsCheap) {
  const bool objectStays = !problem.goalClass && isSame(problem.start.object, problem.goal.object) &&
                           heldEndsOf(problem) == std::array{false, false};
  const GraspSet none;
  std::optional<Search> search;
  bool& fine = problem.memory.needsFineGrasps;
  const auto beginSearch = [&] {
    const GraspSpacing spacing = fine ? GraspSpacing::Fine : GraspSpacing::Usual;
    if (const GraspSet* grasps = objectStays ? &none : problem.grasps(spacing))
      search.emplace(problem.searchOn(*grasps));
    return search.has_value();
  };
  const GraspSet* tested = nullptr;
  const unsigned first = problem.memory.done;
  for (unsigned& index = problem.memory.done; (most == 0 || problem.memory.doneNow < most) && !problem.stop();) {
    if (problem.takesTurns && index > first) return Outcome::paused(failure);
    if (!search && !beginSearch())
      return Outcome::gaveUp(problem, index > 0 ? failure : "the grasps were still being listed");
    // Where a first round is cheap, it is the quicker test.
    if (!objectStays && (index > 0 || !firstIsCheap) && std::exchange(tested, &search->grasps) != &search->grasps) {
      if (auto missing = missingHold(problem, *search)) {
        if (std::exchange(fine, true) && !problem.stop()) return std::move(*missing);
        search.reset();
        continue;
      }
    }
    const auto budget = SearchBudget::ofRound(static_cast<int>(index));
    if (auto path = objectStays ? joinTransfers(*search, problem.start, {}, problem.goal, budget, problem.memory.random)
                                : round(*search, budget))
      return Outcome::solved(std::move(*path));
    if (problem.stop()) break;
    ++problem.memory.doneNow;
    if (++index == kUsualRounds && !std::exchange(fine, true)) search.reset();
  }
  return Outcome::gaveUp(problem, objectStays ? "no transit between the two was found" : failure);
}

}  // namespace ompl::bimanual::detail
