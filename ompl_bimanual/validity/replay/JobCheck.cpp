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

/// For a move that is valid by itself. `before` is the move that it follows, or null if it starts from `home`.
std::optional<PlanFault> jointFault(const CellPtr& cell, const PlannedMove& move, const Plan* before) {
  const Configuration& start = startOf(move.plan);
  const Configuration expected = before != nullptr ? endOf(*before) : cell->home(start.object);
  if (move.plan.fromHeld || move.plan.toHeld)
    return PlanFault{"it starts or ends with the object held", move.plan.fromHeld ? 0 : move.plan.duration()};
  for (int a = 0; a < 2; ++a)
    if (expected.arms[a].size() != start.arms[a].size() || !armIsSame(start, expected, a))
      return PlanFault{before != nullptr ? "it does not start where the move before it ends"
                                         : "it does not start at home"};
  if (!move.after.waitOutside) return {};
  const std::string inside =
      cellWhileWaiting(cell, move.after)->model().exact().collision(endOf(move.plan), {.object = false});
  if (inside.empty()) return {};
  return PlanFault{"at its end " + inside, move.plan.duration()};
}

}  // namespace

std::string nameOfStayed(std::size_t index) { return fmt::format("the object of move {}", index + 1); }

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

std::optional<detail::JobFault> detail::findJobFault(const CellPtr& cell, const JobPlan& plan,
                                                     const WorkOptions& options) {
  const auto inMove = [](std::size_t index, const PlanFault& fault) {
    return JobFault{index, {fmt::format("move {}: {}", index + 1, fault.reason), fault.time}};
  };
  const std::vector<PlannedMove>& moves = plan.moves;
  if (moves.empty()) return JobFault{0, {"the job has no moves"}};
  for (std::size_t i = 0; i < moves.size(); ++i)
    if (!hasWaypoints(moves[i].plan)) return inMove(i, {"it has no waypoints"});
  const Stopwatch stopwatch;
  for (std::size_t i = 0; i < moves.size(); ++i) {
    WorkOptions rest = options;
    rest.timeLimit -= i == 0 ? 0 : stopwatch.seconds();
    if (i > 0 && rest.timeLimit <= 0) throw OutOfTime("time ran out before the job was verified");
    const CellPtr own = cellOfMove(cell, plan, i);
    const Plan* before = i > 0 || plan.repeat ? &moves[(i + moves.size() - 1) % moves.size()].plan : nullptr;
    if (const auto fault = findFault(*own, moves[i].plan, {}, rest)) return inMove(i, *fault);
    if (const auto fault = jointFault(own, moves[i], before)) return inMove(i, *fault);
  }
  if (const Configuration &end = endOf(moves.back().plan), home = cell->home(end.object);
      !plan.repeat && !(armIsSame(end, home, 0) && armIsSame(end, home, 1)))
    return JobFault{moves.size() - 1, {"the last move does not end at home", moves.back().plan.duration()}};
  return std::nullopt;
}

std::optional<std::string> checkJob(const CellPtr& cell, const JobPlan& plan, const WorkOptions& options) {
  const auto found = detail::findJobFault(cell, plan, options);
  return found ? std::optional(found->fault.reason) : std::nullopt;
}

}  // namespace ompl::bimanual
