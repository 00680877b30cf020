#include "ompl_bimanual/manipulation/Refine.h"

#include "ompl_bimanual/holds/ObjectPath.h"
#include "ompl_bimanual/planners/FlipHeuristic.h"
#include "ompl_bimanual/planners/TypeB.h"
#include "ompl_bimanual/transit/Transit.h"

namespace ompl::bimanual::detail {

bool Refiner::accept(Sketch changed) {
  const double seconds = changed.estimate(search_.cell);
  if (seconds > 0.998 * seconds_) return false;
  seconds_ = seconds;
  sketch_ = std::move(changed);
  return true;
}

/// One transfer in place of those from `first` to `last`.
std::optional<Transfer> Refiner::sketchAnew(std::size_t first, std::size_t last) const {
  const Configuration& before = sketch_.before(first);
  const Configuration& after = sketch_.after(last);
  if (first == 0)
    return sketchOn(search_, ends_[0]->holds(), before.object, after.object, before, &after, budget_, Choice::Careful);
  if (last + 1 == sketch_.transfers.size()) {
    const auto back =
        sketchOn(search_, ends_[1]->holds(), after.object, before.object, after, &before, budget_, Choice::Careful);
    return back ? std::optional(reversed(Transfers{*back}).front()) : std::nullopt;
  }
  if (isSame(before.object, after.object)) return std::nullopt;
  HoldsAtPose here(search_, before.object);
  return sketchTransfer(here, after.object,
                        {.before = &before,
                         .after = &after,
                         .pool = queryPool(search_.cell.robot),
                         .trials = budget_.probePairs,
                         .compared = budget_.comparedHolds,
                         .seesDetours = true},
                        false);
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
    HoldsAtPose here = i == 0 || backwards ? HoldsAtPose(search_, poses[0], ends_[backwards ? 1 : 0]->holds())
                                           : HoldsAtPose(search_, poses[0]);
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
      holds.holds[a] = {{(*transfer.holds)[a].grasp, (*transfer.holds)[a].branch, fixed.arms[a]}};
    return sketchOn(search_, holds, fixed.object, landing, fixed, nullptr, budget_, Choice::Quick);
  };
  // Estimated by the ends alone, which is enough to pass over most draws.
  const auto roughly = [&](const Pose& landing) -> double {
    std::array states{sketch_.transfers[index].motion.back(), sketch_.transfers[index + 1].motion.front()};
    for (int side = 0; side < 2; ++side) {
      states[side].object = landing;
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
    if (roughly(landing) > roughly(current) + 0.05 * cell.robot.beat() || !cell.resting.isStable(landing)) continue;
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
