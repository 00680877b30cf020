#include "ompl_bimanual/apps/viewer/VerdictView.h"

#include "ompl_bimanual/base/Deadline.h"
#include "ompl_bimanual/trajectory/Speeds.h"
#include "ompl_bimanual/validity/replay/PlanFault.h"

namespace ompl::bimanual::detail {

namespace {

Json pointView(const Vector3& point) { return {point.x(), point.y(), point.z()}; }

}  // namespace

Json verdictView(const Cell& cell, const Plan& plan, const WorkOptions& options) {
  try {
    if (const auto fault = findFault(cell, plan, {}, options))
      return {{"kind", "refused"}, {"fault", {{"t", fault->time}, {"reason", fault->reason}}}};
  } catch (const OutOfTime&) {
    return {{"kind", "undecided"}};
  }
  Json view = marginsView(cell, plan);
  view["kind"] = "valid";
  view["bound"] = durationBound(cell, plan);
  return view;
}

Json marginsView(const Cell& cell, const Plan& plan, double start) {
  Json view = Json::object();
  if (const auto gap = leastGap(cell, plan))
    view["gap"] = {{"t", start + gap->time},
                   {"metres", gap->metres},
                   {"between", gap->between},
                   {"points", Json::array({pointView(gap->points[0]), pointView(gap->points[1])})}};
  if (const auto carry = leastCarry(cell, plan))
    view["carry"] = {{"t", start + carry->time}, {"weights", carry->weights}};
  return view;
}

}  // namespace ompl::bimanual::detail
