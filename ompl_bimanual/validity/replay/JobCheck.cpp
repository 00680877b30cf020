#include "ompl_bimanual/validity/replay/JobCheck.h"

#include <fmt/format.h>

#include "ompl_bimanual/base/Deadline.h"
#include "ompl_bimanual/model/scene/Additions.h"
#include "ompl_bimanual/model/scene/Stayed.h"
#include "ompl_bimanual/validity/CellModel.h"
#include "ompl_bimanual/validity/replay/PlanStart.h"

namespace ompl::bimanual {
namespace detail {
namespace {

bool hasWaypoints(const Plan& plan) {
  return !plan.segments.empty() && !plan.segments.front().waypoints.empty() && !plan.segments.back().waypoints.empty();
}

std::string nameOfStayed(std::size_t index) { return fmt::format("the object of move {}", index + 1); }

/// For a move that is valid by itself. `before` is the move that it follows, or null if it starts from `home`.
std::string jointFault(const CellPtr& cell, const PlannedMove& move, const Plan* before) {
  const Configuration& start = startOf(move.plan);
  const Configuration expected = before != nullptr ? endOf(*before) : cell->home(start.object);
  if (move.plan.fromHeld || move.plan.toHeld) return "it starts or ends with the object held";
  for (int a = 0; a < 2; ++a)
    if (expected.arms[a].size() != start.arms[a].size() || !armIsSame(start, expected, a))
      return before != nullptr ? "it does not start where the move before it ends" : "it does not start at home";
  if (!move.after.waitOutside) return {};
  const std::string inside =
      cellWhileWaiting(cell, move.after)->model().exact().collision(endOf(move.plan), {.object = false});
  return inside.empty() ? "" : "at its end " + inside;
}

}  // namespace

CellPtr cellAfter(const CellPtr& cell, const AfterMove& after, const Pose& pose, std::size_t index) {
  if (!after.stays) return cell;
  Additions additions = additionsOf(cell->scene());
  addStayed(cell->scene().object, pose, nameOfStayed(index), additions);
  return cell->withAdditions(std::move(additions));
}

CellPtr cellWhileWaiting(const CellPtr& cell, const AfterMove& after) {
  if (!after.waitOutside) return cell;
  Additions additions = additionsOf(cell->scene());
  additions.obstacles.push_back({"the box of `wait_outside`", *after.waitOutside});
  // The box is around a machine, and so in the way out of its nests.
  additions.nests.clear();
  return cell->withAdditions(std::move(additions));
}

}  // namespace detail

double JobPlan::duration() const {
  double seconds = 0;
  for (const PlannedMove& move : moves) seconds += move.plan.duration();
  return seconds;
}

CellPtr cellOfMove(const CellPtr& cell, const JobPlan& plan, std::size_t index) {
  using namespace detail;
  if (index >= plan.moves.size())
    reject("there is no move with the index {}; the job has {}", index, plan.moves.size());
  // A raw scan shows the cell as the whole job starts.
  const CellPtr scanned = cellAtStartOf(*cell, plan.moves.front().plan);
  Additions additions = additionsOf((scanned ? scanned : cell)->scene());
  for (std::size_t i = 0; i < index; ++i)
    if (const PlannedMove& move = plan.moves[i]; move.after.stays && hasWaypoints(move.plan))
      addStayed(cell->scene().object, endOf(move.plan).object, nameOfStayed(i), additions);
  return cell->withAdditions(std::move(additions));
}

std::optional<std::string> checkJob(const CellPtr& cell, const JobPlan& plan, const WorkOptions& options) {
  using namespace detail;
  const std::vector<PlannedMove>& moves = plan.moves;
  if (moves.empty()) return "the job has no moves";
  for (std::size_t i = 0; i < moves.size(); ++i)
    if (!hasWaypoints(moves[i].plan)) return fmt::format("move {}: it has no waypoints", i + 1);
  const Stopwatch stopwatch;
  for (std::size_t i = 0; i < moves.size(); ++i) {
    WorkOptions rest = options;
    rest.timeLimit -= i == 0 ? 0 : stopwatch.seconds();
    if (i > 0 && rest.timeLimit <= 0) throw OutOfTime("time ran out before the job was verified");
    const CellPtr own = cellOfMove(cell, plan, i);
    const Plan* before = i > 0 || plan.repeat ? &moves[(i + moves.size() - 1) % moves.size()].plan : nullptr;
    std::string fault = checkPlan(*own, moves[i].plan, {}, rest).value_or("");
    if (fault.empty()) fault = jointFault(own, moves[i], before);
    if (!fault.empty()) return fmt::format("move {}: {}", i + 1, fault);
  }
  if (const Configuration &end = endOf(moves.back().plan), home = cell->home(end.object);
      !plan.repeat && !(armIsSame(end, home, 0) && armIsSame(end, home, 1)))
    return "the last move does not end at home";
  return std::nullopt;
}

}  // namespace ompl::bimanual
