#include "ompl_bimanual/planning/query/Refine.h"

#include "ompl_bimanual/motion/holds/ObjectPath.h"
#include "ompl_bimanual/motion/transit/Transit.h"
#include "ompl_bimanual/planning/planners/FlipHeuristic.h"
#include "ompl_bimanual/planning/planners/TypeB.h"

namespace ompl::bimanual::detail {

double Sketch::estimate(const CellModel& cell) const {
  double seconds = estimateTransit(cell.robot, before(transfers.size()), goal);
  for (std::size_t i = 0; i < transfers.size(); ++i)
    seconds += estimateTransit(cell.robot, before(i), transfers[i].motion.front()) +
               Pace::along(cell.robot.paces, transfers[i].motion);
  return seconds;
}

bool Refiner::accept(Sketch changed) {
  const double seconds = changed.estimate(search_.cell);
  constexpr double kLeastGain = 0.998;
  if (seconds > kLeastGain * seconds_) return false;
  seconds_ = seconds;
  sketch_ = std::move(changed);
  return true;
}

HoldsAtPose Refiner::holdsAt(const Pose& pose) const {
  for (const HoldList* known : ends_)
    if (known != nullptr && isSame(known->pose, pose)) return {search_, pose, *known};
  return {search_, pose};
}

/// One transfer in place of those from `first` to `last`. It is chosen from an end of the route if one is at hand,
/// whose holds are known.
std::optional<Transfer> Refiner::sketchAnew(std::size_t first, std::size_t last) const {
  std::array ends{&sketch_.before(first), &sketch_.after(last)};
  const bool backwards = first > 0 && last + 1 == sketch_.transfers.size();
  if (backwards) std::swap(ends[0], ends[1]);
  if (search_.stop() || isSame(ends[0]->object, ends[1]->object)) return std::nullopt;
  HoldsAtPose here = holdsAt(ends[0]->object);
  const auto found = sketchTransfer(here, ends[1]->object,
                                    {.before = ends[0],
                                     .after = ends[1],
                                     .pool = queryPool(search_.cell.robot),
                                     .trials = budget_.probePairs,
                                     .compared = budget_.comparedHolds,
                                     .seesDetours = true},
                                    false);
  return found && backwards ? reversed(Transfers{*found}).front() : found;
}

void Refiner::run(int shifts, Random& random) {
  // The ends alone have had a guess at one transfer already.
  if (sketch_.transfers.size() > 2 || shifts > 0) merge();
  for (std::size_t i = 0; i < sketch_.transfers.size(); ++i) {
    if (i + 1 < sketch_.transfers.size()) shiftLanding(i, shifts, random);
    rechoose(i);
  }
  shareHolds();
}

void Refiner::merge() {
  for (std::size_t i = 0; i + 1 < sketch_.transfers.size() && !search_.stop();) {
    auto merged = sketchAnew(i, i + 1);
    Sketch changed = sketch_;
    if (merged) {
      changed.transfers[i] = std::move(*merged);
      changed.transfers.erase(changed.transfers.begin() + static_cast<std::ptrdiff_t>(i) + 1);
    }
    if (!merged || !accept(std::move(changed))) ++i;
  }
}

void Refiner::shareHolds() {
  for (std::size_t i = 0; i + 1 < sketch_.transfers.size() && !search_.stop(); ++i) {
    if (isSame(sketch_.before(i + 1), sketch_.after(i))) continue;
    // From the end of the route if one is at hand, whose holds are known.
    const bool backwards = i > 0 && i + 2 == sketch_.transfers.size();
    std::array poses{sketch_.before(i).object, sketch_.after(i).object, sketch_.after(i + 1).object};
    if (backwards) std::swap(poses[0], poses[2]);
    const auto first = straightTransfers(search_.cell, poses[0], poses[1], false);
    const auto second = straightTransfers(search_.cell, poses[1], poses[2], false);
    if (first.empty() || second.empty()) continue;
    ObjectPath path = first[0];
    path.insert(path.end(), second[0].begin() + 1, second[0].end());
    HoldsAtPose here = holdsAt(poses[0]);
    HoldOptions options{.before = &sketch_.before(i),
                        .after = &sketch_.after(i + 1),
                        .pool = queryPool(search_.cell.robot),
                        .trials = budget_.probePairs,
                        .realise = [](const Waypoints& states) { return states; }};
    if (backwards) std::swap(options.before, options.after);
    const auto whole = findTransfer(here, path, options);
    if (!whole) continue;
    const auto landing = whole->motion.begin() + std::ssize(first[0]) - 1;
    Transfers halves{{{whole->motion.begin(), landing + 1}, holdsOf(search_, *landing)},
                     {{landing, whole->motion.end()}, whole->holds}};
    Sketch changed = sketch_;
    std::ranges::move(backwards ? reversed(halves) : halves,
                      changed.transfers.begin() + static_cast<std::ptrdiff_t>(i));
    accept(std::move(changed));
  }
}

void Refiner::rechoose(std::size_t index) {
  auto other = sketchAnew(index, index);
  if (!other) return;
  sketch_.transfers[index] = std::move(*other);
  seconds_ = sketch_.estimate(search_.cell);
}

void Refiner::shiftLanding(std::size_t index, int tries, Random& random) {
  const CellModel& cell = search_.cell;
  const auto level = cell.resting.levelOf(sketch_.after(index).object);
  if (!level || !sketch_.transfers[index].holds || !sketch_.transfers[index + 1].holds) return;
  // The far end of each of the two transfers stays, and its holds are followed from there.
  const auto moved = [&](std::size_t own, const Pose& landing) {
    const Transfer& transfer = sketch_.transfers[own];
    const Configuration& fixed = own == index ? transfer.motion.front() : transfer.motion.back();
    HoldList holds{fixed.object};
    for (int a = 0; a < 2; ++a)
      holds.holds[a] = {
          {(*transfer.holds)[a].grasp, (*transfer.holds)[a].branch, fixed.arms[a], (*transfer.holds)[a].stance}};
    HoldsAtPose here(search_, fixed.object, holds);
    return isSame(fixed.object, landing) ? std::nullopt : sketchTransfer(here, landing, {.before = &fixed}, false);
  };
  // Estimated by the ends alone, which is enough to pass over most draws.
  const auto roughly = [&](const Pose& landing) -> double {
    std::array states{sketch_.transfers[index].motion.back(), sketch_.transfers[index + 1].motion.front()};
    for (int side = 0; side < 2; ++side) {
      states[side] = cell.stances.moved(states[side], landing);
      const ClosedChain chain = chainOf(search_, *sketch_.transfers[index + side].holds);
      if (!chain.project(states[side]) || !chain.isRegular(states[side])) return INFINITY;
    }
    return Pace::along(cell.robot.paces, std::array{sketch_.transfers[index].motion.front(), states[0]}) +
           estimateTransit(cell.robot, states[0], states[1]) +
           Pace::along(cell.robot.paces, std::array{states[1], sketch_.transfers[index + 1].motion.back()});
  };
  for (int attempt = 0; attempt < tries && !search_.stop(); ++attempt) {
    const Pose current = sketch_.after(index).object;
    const double size = std::pow(10, random.uniform(-1.2, -0.2));
    const Vector3 noise = Vector3::NullaryExpr([&] { return random.uniform(-size, size); });
    const Pose landing =
        cell.resting.poseAt(*level, cell.resting.coordinates(current, level->placementClass) +
                                        noise.cwiseProduct(Vector3(cell.robot.reach() / 3, cell.robot.reach() / 3, 1)));
    if (roughly(landing) > roughly(current) + 0.05 * cell.robot.shortMoveSeconds() || !cell.resting.isStable(landing) ||
        !search_.mayLandAt(landing))
      continue;
    auto first = moved(index, landing);
    auto second = first ? moved(index + 1, landing) : std::nullopt;
    if (!first || !second) continue;
    Sketch changed = sketch_;
    changed.transfers[index] = std::move(*first);
    changed.transfers[index + 1] = reversed(Transfers{*second}).front();
    accept(std::move(changed));
  }
}

}  // namespace ompl::bimanual::detail
