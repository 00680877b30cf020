#include "ompl_bimanual/planning/planners/Regrasp.h"

#include "ompl_bimanual/motion/transit/Transit.h"
#include "ompl_bimanual/planning/planners/FlipHeuristic.h"
#include "ompl_bimanual/validity/equilibrium/OneHand.h"

namespace ompl::bimanual::detail {

namespace {

/// Both halves of each straight way, for a few stops. The second half runs back from `to`.
std::vector<std::array<ObjectPath, 2>> halvesBetween(const CellModel& cell, const Pose& from, const Pose& to) {
  std::vector<std::array<ObjectPath, 2>> halves;
  for (const ObjectPath& path : straightTransfers(cell, from, to, true)) {
    for (const double share : {0.5, 0.35, 0.65}) {
      const auto stop = path.begin() + std::lround(share * static_cast<double>(path.size() - 1));
      if (!cell.resting.staysPut(*stop, *stop) && stop != path.begin() && stop + 1 != path.end())
        halves.push_back(
            {ObjectPath(path.begin(), stop + 1), ObjectPath(path.rbegin(), std::make_reverse_iterator(stop))});
    }
  }
  return halves;
}

/// The state after the first of two regrasps, or `after` if one is enough. Nothing unless the arms that stand still
/// can keep the object.
std::optional<Configuration> betweenRegrasps(const CellModel& cell, const Configuration& before,
                                             const Configuration& after, const std::array<ClosedChain, 2>& chains) {
  if (!(before.arms[0] - after.arms[0]).head(cell.robot.sharedJoints()).isZero(1e-9)) return std::nullopt;
  for (int keeper = 0; keeper < 2; ++keeper) {
    if (armIsSame(before, after, 1 - keeper) || !keepsAlone(cell, before, keeper, chains[0].grasp(keeper))) continue;
    if (armIsSame(before, after, keeper)) return after;
    Configuration between = after;
    between.arms[keeper] = before.arms[keeper];
    between.grippers[keeper] = before.grippers[keeper];
    if (keepsAlone(cell, after, 1 - keeper, chains[1].grasp(1 - keeper)) &&
        cell.validator.isValid(between, Scope::onlyBetweenArms()))
      return between;
  }
  return std::nullopt;
}

}  // namespace

std::optional<std::array<Configuration, 2>> regraspEnds(HoldsAtPose& from, const Pose& to, const HoldOptions& options) {
  const Search& search = from.search();
  const CellModel& cell = search.cell;
  HoldsAtPose there(search, to);
  for (const auto& [first, second] : halvesBetween(cell, from.pose(), to)) {
    HoldOptions half{.before = options.before, .pool = options.pool, .trials = options.trials};
    half.realise = [&](const Waypoints& states) {
      return keepsAlone(cell, states.back(), 0) || keepsAlone(cell, states.back(), 1) ? std::optional(states)
                                                                                      : std::nullopt;
    };
    const auto leaving = findTransfer(from, first, half);
    if (!leaving || !leaving->holds) continue;
    const Configuration& stop = leaving->motion.back();
    const ClosedChain chain = chainOf(search, *leaving->holds);
    half.before = options.after;
    half.after = &stop;
    half.realise = [&](const Waypoints& states) {
      const auto other = ClosedChain::at(cell, states.back());
      return other && betweenRegrasps(cell, stop, states.back(), {chain, *other}) ? std::optional(states)
                                                                                  : std::nullopt;
    };
    if (const auto arriving = findTransfer(there, second, half))
      return std::array{leaving->motion.front(), arriving->motion.front()};
  }
  return std::nullopt;
}

std::optional<Waypoints> planRegrasp(const Search& search, const Configuration& from, const Configuration& to,
                                     const SearchBudget& budget, Random& random) {
  const CellModel& cell = search.cell;
  const auto leaving = ClosedChain::at(cell, from);
  const auto arriving = ClosedChain::at(cell, to);
  if (!leaving || !arriving) return std::nullopt;
  for (const auto& [first, second] : halvesBetween(cell, from.object, to.object)) {
    auto motion = leaving->follow(from, first, nullptr, search.stop);
    auto rest = motion ? arriving->follow(to, second, nullptr, search.stop) : std::nullopt;
    if (!motion || !rest) continue;
    const Configuration before = motion->back();
    Configuration& after = rest->back();
    // An arm that keeps its hold must stand quite still.
    for (int a = 0; a < 2; ++a)
      if (armIsSame(before, after, a))
        std::tie(after.arms[a], after.grippers[a]) = std::pair(before.arms[a], before.grippers[a]);
    const auto between = betweenRegrasps(cell, before, after, {*leaving, *arriving});
    const auto regraspsTo = [&](const Configuration& next) {
      const Waypoints path = isSame(motion->back(), next)
                                 ? Waypoints{next}
                                 : planTransit(search, motion->back(), next, budget, random).path;
      append(*motion, path);
      return !path.empty();
    };
    if (!between || !regraspsTo(*between) || !regraspsTo(after)) continue;
    append(*motion, reversed(*rest));
    return motion;
  }
  return std::nullopt;
}

Motions checkedTypeB(const CellModel& cell, const Waypoints& path) {
  const auto isValid = [&](const Motion& motion) {
    if (const auto chain = ClosedChain::of(cell, motion.mode)) return chain->allows(motion.path);
    const int holding = motion.mode.holding();
    const Configuration& first = motion.path.front();
    const auto standsStill = [&](const Configuration& state) { return armIsSame(first, state, holding); };
    return cell.scene.settings.oneArmRegrasp && motion.mode.kind() == Segment::Kind::Regrasp &&
           std::ranges::all_of(motion.path, standsStill) && keepsAlone(cell, first, holding) &&
           cell.validator.isValidTransit(motion.path, 0);
  };
  Motions motions =
      cell.scene.settings.oneArmRegrasp ? motionsAlong(cell, path) : Motions{{HoldMode::at(cell, path.front()), path}};
  return std::ranges::all_of(motions, isValid) ? motions : Motions();
}

}  // namespace ompl::bimanual::detail
