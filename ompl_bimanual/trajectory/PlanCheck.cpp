#include <fmt/format.h>

#include "ompl_bimanual/trajectory/Plan.h"
#include "ompl_bimanual/trajectory/Replay.h"

namespace ompl::bimanual {
namespace {

using namespace detail;

constexpr double kSameState = 1e-5;

bool armsAreAt(const Configuration& state, const std::array<Joints, 2>& arms) {
  return std::ranges::all_of(std::array{0, 1}, [&](int a) {
    return arms[a].size() == state.arms[a].size() && (state.arms[a] - arms[a]).cwiseAbs().maxCoeff() < kSameState;
  });
}

/// `held` is the end's segment, if the plan says that the object is held there.
std::string endFault(const CellModel& cell, const Replay& replay, const std::optional<std::array<Joints, 2>>& arms,
                     const std::optional<Pose>& asked, const Segment* held) {
  const Configuration& state = replay.last();
  if ((arms || held == nullptr) && !armsAreAt(state, arms.value_or(cell.home(state.object).arms)))
    return arms ? "the arms are not at the joint values of the query" : "the arms are not at home";
  if (held == nullptr && !replay.rests(state.object)) return "the object does not rest";
  if (held != nullptr &&
      (held->kind == Segment::Kind::Transit || !cell.exact().pinches(state, 0) || !cell.exact().pinches(state, 1)))
    return "the object is not in both grippers";
  if (asked && !isNear(state.object, *asked, kSnapMetres, kSnapRadians))
    return fmt::format("the object is at {}, not where it was asked to be", toText(state.object));
  return {};
}

std::string speedFault(const Robot& robot, const Waypoint& from, const Waypoint& to) {
  constexpr double kAllowance = 1.02;  // for times that were rounded
  const double time = to.time - from.time;
  if (!(time >= -1e-9)) return "time runs backwards";
  for (int a = 0; a < 2; ++a) {
    const Arm& arm = robot.arm(a);
    for (int j = 0; j < arm.size(); ++j)
      if (std::abs(to.configuration.arms[a][j] - from.configuration.arms[a][j]) >
          kAllowance * arm.joints[j].velocity * time + 1e-6)
        return fmt::format("{}/{} is faster than its limit of {:.4g}", arm.name, arm.joints[j].name,
                           arm.joints[j].velocity);
  }
  return {};
}

std::string seamFault(const Configuration& last, const Configuration& next) {
  const bool meets =
      armsAreAt(last, next.arms) && isNear(last.object, next.object, kSameState, kSameState) &&
      std::abs(last.grippers[0] - next.grippers[0]) + std::abs(last.grippers[1] - next.grippers[1]) < kSameState;
  return meets ? "" : "it does not begin where the segment before it ends";
}

}  // namespace

std::optional<std::string> checkPlan(const Cell& cell, const Plan& plan, const PlanPurpose& purpose) {
  const CellModel& model = cell.model();
  for (int a = 0; a < 2; ++a)
    if (plan.jointNames[a] != model.arm(a).jointNames())
      return fmt::format("the joint names of {} differ from its URDF's chain", model.arm(a).name);
  if (plan.segments.empty()) return "the plan has no segments";
  for (std::size_t s = 0; s < plan.segments.size(); ++s)
    if (plan.segments[s].waypoints.empty()) return fmt::format("segment {}: it has no waypoints", s);

  const Waypoint* last = &plan.segments.front().waypoints.front();
  Replay replay(model, last->configuration);
  std::string fault = replay.limitsFault(last->configuration);
  if (fault.empty())
    fault = endFault(model, replay, plan.fromArms, purpose.from, plan.fromHeld ? &plan.segments.front() : nullptr);
  // From here on, nothing gets inside a solid without crossing its surface.
  if (fault.empty() && model.exact().isFree(last->configuration, {}))
    fault = model.solids.enclosure(last->configuration);
  if (!fault.empty()) return "at the start: " + fault;
  for (std::size_t s = 0; s < plan.segments.size(); ++s) {
    const Segment& segment = plan.segments[s];
    fault = seamFault(last->configuration, segment.waypoints.front().configuration);
    if (fault.empty()) fault = replay.begin(segment.kind, segment.holding);
    if (!fault.empty()) return fmt::format("segment {}: {}", s, fault);
    for (std::size_t i = 0; i < segment.waypoints.size(); ++i) {
      const Waypoint& next = segment.waypoints[i];
      fault = replay.limitsFault(next.configuration);
      if (fault.empty()) fault = speedFault(model.robot, *last, next);
      if (fault.empty()) fault = replay.moveTo(next);
      if (!fault.empty()) return fmt::format("segment {}, waypoint {}: {}", s, i, fault);
      last = &next;
    }
  }
  fault = endFault(model, replay, plan.toArms, purpose.to, plan.toHeld ? &plan.segments.back() : nullptr);
  return fault.empty() ? std::nullopt : std::optional("at the end: " + fault);
}

}  // namespace ompl::bimanual
