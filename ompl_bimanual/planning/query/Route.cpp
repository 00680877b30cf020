#include "ompl_bimanual/planning/query/Route.h"

#include <numeric>
#include "ompl_bimanual/trajectory/optimiser/Optimiser.h"

namespace ompl::bimanual::detail {

const Segment& TimedMotion::timed(const CellModel& cell) const {
  std::call_once(timing_, [&] { segment_ = timedSegment(cell, motion_); });
  isTimed_ = true;
  return segment_;
}

Segment TimedMotion::segment(const CellModel& cell) const {
  if (isTimed_) return segment_;
  return timedSegment(cell, motion_);
}

/// The arms stand still while a gripper moves.
double TimedMotion::grippingSeconds(const Robot& robot) const {
  double seconds = 0;
  for (std::size_t i = 1; i < path().size(); ++i)
    if (jointTravel(path()[i - 1], path()[i]) < 1e-9) seconds += gripSeconds(robot, path()[i - 1], path()[i]);
  return seconds;
}

double TimedMotion::estimate(const CellModel& cell) const {
  return isTimed_ ? segment_.waypoints.back().time
                  : Pace::along(cell.robot.paces, path()) + grippingSeconds(cell.robot);
}

double TimedMotion::atLeast(const CellModel& cell) const {
  double seconds = 0;
  for (int a = 0; a < 2; ++a)
    seconds = std::max(seconds, cell.robot.paces[a].atLeast(path().front().arms[a], path().back().arms[a]));
  return 0.99 * (seconds + grippingSeconds(cell.robot));
}

Route Route::of(Motions motions) {
  Route route;
  for (Motion& motion : motions) route.parts.push_back(std::make_shared<TimedMotion>(std::move(motion)));
  return route;
}

Motions Route::untimed() const {
  Motions all;
  for (const TimedMotionPtr& part : parts) all.push_back(part->motion());
  return all;
}

Route Route::optimised(const CellModel& cell, Optimisation optimisation, std::uint32_t seed,
                       const StopCondition& stop) const {
  const bool isThorough = optimisation == Optimisation::Thorough;
  Route route = *this;
  cell.validator.forEach(parts.size(), [&](std::size_t i) {
    const TimedMotion& old = *parts[i];
    if (old.isOptimal()) return;
    TimedMotionPtr& part = route.parts[i];
    part = std::make_shared<TimedMotion>(
        detail::optimised(cell, old.motion(), optimisation, Random(seed, i).seed(), stop), isThorough);
    // The optimiser goes by the joints' limits alone, and the timing also by those of the grasps and the tools.
    if (isThorough && part->seconds(cell) > old.seconds(cell)) part = std::make_shared<TimedMotion>(old.motion(), true);
  });
  return route;
}

Waypoints Route::path() const {
  Waypoints whole;
  for (const TimedMotionPtr& part : parts) append(whole, part->path());
  return whole;
}

double Route::estimate(const CellModel& cell) const {
  double total = 0;
  for (const TimedMotionPtr& part : parts) total += part->estimate(cell);
  return total;
}

double Route::seconds(const CellModel& cell) const {
  cell.validator.forEach(parts.size(), [&](std::size_t i) { parts[i]->timed(cell); });
  double total = 0;
  for (const TimedMotionPtr& part : parts) total += part->seconds(cell);
  return total;
}

bool Route::isLongerThan(double seconds, const CellModel& cell) const {
  double least = 0;
  for (const TimedMotionPtr& part : parts) least += part->atLeast(cell);
  for (std::size_t first = 0; first < parts.size() && least <= seconds; first += 2) {
    const auto next = std::span(parts).subspan(first, std::min<std::size_t>(2, parts.size() - first));
    cell.validator.forEach(next.size(), [&](std::size_t i) { next[i]->timed(cell); });
    for (const TimedMotionPtr& part : next) least += part->seconds(cell) - part->atLeast(cell);
  }
  return least > seconds;
}

Plan Route::plan(const CellModel& cell) const {
  std::vector<Segment> segments(parts.size());
  // The longest first, so that no thread is left with one of those at the end.
  std::vector<std::size_t> order(parts.size());
  std::iota(order.begin(), order.end(), 0);
  std::ranges::stable_sort(order, std::greater{}, [&](std::size_t i) { return parts[i]->path().size(); });
  std::atomic<std::size_t> next = 0;
  cell.validator.forEach(parts.size(), [&](std::size_t /*task*/) {
    const std::size_t i = order[next++];
    segments[i] = parts[i]->segment(cell);
  });
  return planOf(cell, std::move(segments));
}

}  // namespace ompl::bimanual::detail
