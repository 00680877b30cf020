#include "ompl_bimanual/planning/query/Refine.h"

#include "ompl_bimanual/motion/holds/ObjectPath.h"
#include "ompl_bimanual/motion/holds/SearchBudget.h"
#include "ompl_bimanual/motion/transit/Transit.h"
#include "ompl_bimanual/planning/planners/FlipHeuristic.h"
#include "ompl_bimanual/planning/planners/TypeB.h"
#include "ompl_bimanual/trajectory/Bound.h"

namespace ompl::bimanual::detail {

double CandidateRoute::estimate(const CellModel& cell) const {
  double seconds = estimateTransit(cell.robot, before(transfers.size()), goal);
  for (std::size_t i = 0; i < transfers.size(); ++i)
    seconds += estimateTransit(cell.robot, before(i), transfers[i].motion.front()) +
               expectedSeconds(cell.robot, transfers[i].motion);
  return seconds;
}

bool Refiner::accept(CandidateRoute changed) {
  const double seconds = changed.estimate(search_.cell);
  constexpr double kLeastGain = 0.998;
  if (seconds > kLeastGain * seconds_) return false;
  seconds_ = seconds;
  route_ = std::move(changed);
  return true;
}

HoldsAtPose Refiner::holdsAt(const Pose& pose) const {
  for (const HoldList* known : ends_)
    if (known != nullptr && isSame(known->pose, pose)) return {search_, pose, *known};
  return {search_, pose};
}

/// One transfer in place of those from `first` to `last`. It is chosen from an end of the route if one is at hand,
/// whose holds are known.
std::optional<Transfer> Refiner::chooseAnew(std::size_t first, std::size_t last) const {
  std::array ends{&route_.before(first), &route_.after(last)};
  const bool backwards = first > 0 && last + 1 == route_.transfers.size();
  if (backwards) std::swap(ends[0], ends[1]);
  if (search_.stop() || isSame(ends[0]->object, ends[1]->object)) return std::nullopt;
  HoldsAtPose here = holdsAt(ends[0]->object);
  const auto found = candidateTransfer(here, ends[1]->object,
                                       {.before = ends[0],
                                        .after = ends[1],
                                        .pool = queryPool(search_.cell.robot),
                                        .trials = kProbePairs,
                                        .compared = 3},
                                       false);
  return found && backwards ? reversed(Transfers{*found}).front() : found;
}

void Refiner::run(Random& random) {
  // Other holds want another landing, and the reverse.
  constexpr int kSweeps = 2;
  merge();
  for (int sweep = 0; sweep < kSweeps; ++sweep)
    for (std::size_t i = 0; i < route_.transfers.size(); ++i) {
      if (i + 1 < route_.transfers.size()) shiftLanding(i, random);
      rechoose(i);
    }
  shareHolds();
}

void Refiner::merge() {
  for (std::size_t i = 0; i + 1 < route_.transfers.size() && !search_.stop();) {
    auto merged = chooseAnew(i, i + 1);
    CandidateRoute changed = route_;
    if (merged) {
      changed.transfers[i] = std::move(*merged);
      changed.transfers.erase(changed.transfers.begin() + static_cast<std::ptrdiff_t>(i) + 1);
    }
    if (!merged || !accept(std::move(changed))) ++i;
  }
}

void Refiner::shareHolds() {
  for (std::size_t i = 0; i + 1 < route_.transfers.size() && !search_.stop(); ++i) {
    if (isSame(route_.before(i + 1), route_.after(i))) continue;
    // From the end of the route if one is at hand, whose holds are known.
    const bool backwards = i > 0 && i + 2 == route_.transfers.size();
    std::array poses{route_.before(i).object, route_.after(i).object, route_.after(i + 1).object};
    if (backwards) std::swap(poses[0], poses[2]);
    const auto first = straightTransfers(search_.cell, poses[0], poses[1], false);
    const auto second = straightTransfers(search_.cell, poses[1], poses[2], false);
    if (first.empty() || second.empty()) continue;
    ObjectPath path = first[0];
    path.insert(path.end(), second[0].begin() + 1, second[0].end());
    HoldsAtPose here = holdsAt(poses[0]);
    HoldOptions options{.before = &route_.before(i),
                        .after = &route_.after(i + 1),
                        .pool = queryPool(search_.cell.robot),
                        .trials = kProbePairs,
                        .realise = [](const Waypoints& states) { return states; }};
    if (backwards) std::swap(options.before, options.after);
    const auto whole = findTransfer(here, path, options);
    if (!whole || !whole->holds) continue;
    const auto landing = whole->motion.begin() + std::ssize(first[0]) - 1;
    Transfers halves{{{whole->motion.begin(), landing + 1}, movedTo(*whole->holds, *landing)},
                     {{landing, whole->motion.end()}, whole->holds}};
    CandidateRoute changed = route_;
    std::ranges::move(backwards ? reversed(halves) : halves,
                      changed.transfers.begin() + static_cast<std::ptrdiff_t>(i));
    accept(std::move(changed));
  }
}

void Refiner::rechoose(std::size_t index) {
  auto other = chooseAnew(index, index);
  if (!other) return;
  route_.transfers[index] = std::move(*other);
  seconds_ = route_.estimate(search_.cell);
}

void Refiner::shiftLanding(std::size_t index, Random& random) {
  constexpr int kTries = 40;
  const CellModel& cell = search_.cell;
  const auto level = cell.resting.levelOf(route_.after(index).object);
  if (!level || !route_.transfers[index].holds || !route_.transfers[index + 1].holds) return;
  // The far end of each of the two transfers stays, and its holds are followed from there.
  const auto moved = [&](std::size_t own, const Pose& landing) {
    const Transfer& transfer = route_.transfers[own];
    const Configuration& fixed = own == index ? transfer.motion.front() : transfer.motion.back();
    const HoldPair holds = movedTo(*transfer.holds, fixed);
    HoldsAtPose here(search_, fixed.object, HoldList{fixed.object, {{{holds[0]}, {holds[1]}}}});
    return isSame(fixed.object, landing) ? std::nullopt : candidateTransfer(here, landing, {.before = &fixed}, false);
  };
  // Estimated by the ends alone, which is enough to pass over most draws.
  const auto roughly = [&](const Pose& landing) -> double {
    std::array states{route_.transfers[index].motion.back(), route_.transfers[index + 1].motion.front()};
    for (int side = 0; side < 2; ++side) {
      states[side] = cell.stances.moved(states[side], landing);
      const ClosedChain chain = chainOf(search_, *route_.transfers[index + side].holds);
      if (!chain.project(states[side]) || !chain.isRegular(states[side])) return INFINITY;
    }
    return Pace::along(cell.robot.paces, std::array{route_.transfers[index].motion.front(), states[0]}) +
           estimateTransit(cell.robot, states[0], states[1]) +
           Pace::along(cell.robot.paces, std::array{states[1], route_.transfers[index + 1].motion.back()});
  };
  for (int attempt = 0; attempt < kTries && !search_.stop(); ++attempt) {
    const Pose current = route_.after(index).object;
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
    CandidateRoute changed = route_;
    changed.transfers[index] = std::move(*first);
    changed.transfers[index + 1] = reversed(Transfers{*second}).front();
    accept(std::move(changed));
  }
}

}  // namespace ompl::bimanual::detail
