#include "ompl_bimanual/apps/viewer/JobView.h"

#include <utility>
#include <vector>

#include "ompl_bimanual/apps/viewer/EffortsView.h"
#include "ompl_bimanual/apps/viewer/MotionView.h"
#include "ompl_bimanual/apps/viewer/VerdictView.h"
#include "ompl_bimanual/base/Deadline.h"
#include "ompl_bimanual/base/Parallel.h"
#include "ompl_bimanual/io/plans/PlanJson.h"
#include "ompl_bimanual/validity/replay/JobCheck.h"

namespace ompl::bimanual::detail {
namespace {

/// What the page takes from one move, in that move's own cell.
struct MoveParts {
  Json segments = Json::array();
  Json margins = Json::object();
  std::vector<EffortSample> efforts{};
};

Json jobVerdictView(const CellPtr& cell, const JobPlan& job, const std::vector<double>& starts,
                    const WorkOptions& options) {
  try {
    const auto found = findJobFault(cell, job, options);
    if (!found) return {{"kind", "valid"}};
    const auto& [move, fault] = *found;
    return {{"kind", "refused"},
            {"fault", {{"t", starts[move] + fault.time}, {"move", move + 1}, {"reason", fault.reason}}}};
  } catch (const OutOfTime&) {
    return {{"kind", "undecided"}};
  }
}

/// Gives the verdict each of the move's margins that is the least so far.
void keepLeastMargins(const Json& margins, std::size_t move, Json& verdict) {
  for (const auto& [key, measure] : {std::pair("gap", "metres"), std::pair("carry", "weights")}) {
    if (!margins.contains(key) || (verdict.contains(key) && verdict[key][measure] <= margins[key][measure])) continue;
    verdict[key] = margins[key];
    verdict[key]["move"] = move + 1;
  }
}

/// `Move` in web/data.d.ts.
Json moveView(const PlannedMove& move, std::size_t index) {
  Json view = Json::object();
  if (move.after.stays) view["stays"] = {{"pose", toJson(endOf(move.plan).object)}, {"name", nameOfStayed(index)}};
  if (const auto& box = move.after.waitOutside)
    view["waitOutside"] = {
        {"kind", "box"}, {"pose", toJson(box->pose)}, {"size", {box->size.x(), box->size.y(), box->size.z()}}};
  return view;
}

}  // namespace

Json jobView(const CellPtr& cell, const Places& places, const JobPlan& job, const WorkOptions& options) {
  std::vector<double> starts{0};
  for (const PlannedMove& move : job.moves) starts.push_back(starts.back() + move.plan.duration());
  Json verdict = jobVerdictView(cell, job, starts, options);
  const bool isValid = verdict["kind"] == "valid";

  std::vector<MoveParts> parts(job.moves.size());
  runWithin({.threads = options.threads, .timeLimit = INFINITY}, [&](const auto& /*stop*/) {
    parallelTry(parts.size(), [&](std::size_t i) {
      const CellPtr own = cellOfMove(cell, job, i);
      const Plan& plan = job.moves[i].plan;
      parts[i].segments = planView(own->model(), places, plan, starts[i]);
      parts[i].efforts = effortsOf(own->model(), plan, starts[i]);
      if (isValid) parts[i].margins = marginsView(*own, plan, starts[i]);
    });
  });

  Json segments = Json::array();
  Json moves = Json::array();
  std::vector<EffortSample> efforts;
  for (std::size_t i = 0; i < parts.size(); ++i) {
    for (Json& segment : parts[i].segments) {
      segment["move"] = i + 1;
      segments.push_back(std::move(segment));
    }
    moves.push_back(moveView(job.moves[i], i));
    efforts.insert(efforts.end(), parts[i].efforts.begin(), parts[i].efforts.end());
    keepLeastMargins(parts[i].margins, i, verdict);
  }
  return {{"plan", std::move(segments)},
          {"job", {{"moves", std::move(moves)}, {"repeats", job.repeat}}},
          {"verdict", std::move(verdict)},
          {"efforts", effortsView(cell->model(), efforts)}};
}

}  // namespace ompl::bimanual::detail
