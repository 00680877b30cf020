#include "ompl_bimanual/planning/query/Route.h"

#include <numeric>
#include "ompl_bimanual/trajectory/optimiser/Optimiser.h"

namespace ompl::bimanual::detail {

const Segment& Piece::timed(const CellModel& cell) const {
  std::call_once(timing_, [&] { segment_ = timedSegment(cell, motion_); });
  isTimed_ = true;
  return segment_;
}

Segment Piece::segment(const CellModel& cell) const {
  if (isTimed_) return segment_;
  return timedSegment(cell, motion_);
}

/// The arms stand still while a gripper moves.
double Piece::grippingSeconds(const Robot& robot) const {
  double seconds = 0;
  for (std::size_t i = 1; i < path().size(); ++i)
    if (jointTravel(path()[i - 1], path()[i]) < 1e-9) seconds += gripSeconds(robot, path()[i - 1], path()[i]);
  return seconds;
}

double Piece::estimate(const CellModel& cell) const {
  return isTimed_ ? segment_.waypoints.back().time
                  : Pace::along(cell.robot.paces, path()) + grippingSeconds(cell.robot);
}

double Piece::atLeast(const CellModel& cell) const {
  double seconds = 0;
  for (int a = 0; a < 2; ++a)
    seconds = std::max(seconds, cell.robot.paces[a].atLeast(path().front().arms[a], path().back().arms[a]));
  return 0.99 * (seconds + grippingSeconds(cell.robot));
}

Route Route::along(const CellModel& cell, const Waypoints& path, bool endsHeld) {
  Route route;
  // In the air, even standing still is a transfer.
  if (path.size() == 1 && !cell.resting.staysPut(path[0].object, path[0].object))
    return {{std::make_shared<Piece>(Motion{HoldMode::at(cell, path[0]), {path[0], path[0]}})}};
  for (Motion& motion : motionsAlong(cell, path)) route.pieces.push_back(std::make_shared<Piece>(std::move(motion)));
  if (endsHeld) route.endHeld(cell);
  return route;
}

void Route::endHeld(const CellModel& cell) {
  if (!pieces.back()->isTransfer())
    pieces.push_back(std::make_shared<Piece>(Motion{HoldMode::at(cell, goal()), {goal(), goal()}}));
}

Route Route::optimised(const CellModel& cell, Optimisation optimisation, std::uint32_t seed,
                       const StopCondition& stop) const {
  const bool isThorough = optimisation == Optimisation::Thorough;
  Route route = *this;
  cell.validator.forEach(pieces.size(), [&](std::size_t i) {
    const Piece& old = *pieces[i];
    if (old.isOptimal()) return;
    PiecePtr& piece = route.pieces[i];
    piece = std::make_shared<Piece>(detail::optimised(cell, old.motion(), optimisation, Random(seed, i).seed(), stop),
                                    isThorough);
    // The optimiser goes by the joints' limits alone, and the timing also by those of the grasps and the tools.
    if (isThorough && piece->seconds(cell) > old.seconds(cell)) piece = std::make_shared<Piece>(old.motion(), true);
  });
  return route;
}

Waypoints Route::path() const {
  Waypoints whole;
  for (const PiecePtr& piece : pieces) append(whole, piece->path());
  return whole;
}

double Route::estimate(const CellModel& cell) const {
  double total = 0;
  for (const PiecePtr& piece : pieces) total += piece->estimate(cell);
  return total;
}

double Route::seconds(const CellModel& cell) const {
  cell.validator.forEach(pieces.size(), [&](std::size_t i) { pieces[i]->timed(cell); });
  double total = 0;
  for (const PiecePtr& piece : pieces) total += piece->seconds(cell);
  return total;
}

bool Route::isLongerThan(double seconds, const CellModel& cell) const {
  double least = 0;
  for (const PiecePtr& piece : pieces) least += piece->atLeast(cell);
  for (std::size_t first = 0; first < pieces.size() && least <= seconds; first += 2) {
    const auto next = std::span(pieces).subspan(first, std::min<std::size_t>(2, pieces.size() - first));
    cell.validator.forEach(next.size(), [&](std::size_t i) { next[i]->timed(cell); });
    for (const PiecePtr& piece : next) least += piece->seconds(cell) - piece->atLeast(cell);
  }
  return least > seconds;
}

Plan Route::plan(const CellModel& cell) const {
  std::vector<Segment> segments(pieces.size());
  // The longest first, so that no thread is left with one of those at the end.
  std::vector<std::size_t> order(pieces.size());
  std::iota(order.begin(), order.end(), 0);
  std::ranges::stable_sort(order, std::greater{}, [&](std::size_t i) { return pieces[i]->path().size(); });
  std::atomic<std::size_t> next = 0;
  cell.validator.forEach(pieces.size(), [&](std::size_t /*task*/) {
    const std::size_t i = order[next++];
    segments[i] = pieces[i]->segment(cell);
  });
  return planOf(cell, std::move(segments));
}

}  // namespace ompl::bimanual::detail
