#include <fmt/format.h>

#include "ompl_bimanual/base/Deadline.h"
#include "ompl_bimanual/base/Parallel.h"
#include "ompl_bimanual/model/object/GoalSet.h"
#include "ompl_bimanual/model/scene/SceneRules.h"
#include "ompl_bimanual/validity/replay/CarryFault.h"
#include "ompl_bimanual/validity/replay/PlanAdditions.h"
#include "ompl_bimanual/validity/replay/PlanFault.h"
#include "ompl_bimanual/validity/replay/PlanStart.h"
#include "ompl_bimanual/validity/replay/Replay.h"
#include "ompl_bimanual/validity/replay/TimingFault.h"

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
  if (held == nullptr && cell.resting.breaksNoRest(state.object)) return Replay::kBreaksNoRest;
  if (held != nullptr &&
      (held->kind == Segment::Kind::Transit || !cell.exact().pinches(state, 0) || !cell.exact().pinches(state, 1)))
    return "the object is not in both grippers";
  if (asked && !isNear(state.object, *asked, kSnapMetres, kSnapRadians))
    return fmt::format("the object is at {}, not where it was asked to be", toText(state.object));
  return {};
}

std::string seamFault(const Configuration& last, const Configuration& next) {
  const bool meets =
      armsAreAt(last, next.arms) && isNear(last.object, next.object, kSameState, kSameState) &&
      std::abs(last.grippers[0] - next.grippers[0]) + std::abs(last.grippers[1] - next.grippers[1]) < kSameState;
  return meets ? "" : "it does not begin where the segment before it ends";
}

/// Some waypoints of one segment, for a thread to replay.
struct Portion {
  std::size_t segment;
  std::size_t first;
  const Waypoint* last;    ///< The one before them.
  const Waypoint* anchor;  ///< Where the grippers took hold, or else where the segment begins.
  NearPairs excused;       ///< Those that have been too near from the start until `last`.
};
constexpr std::size_t kWaypointsInPortion = 64;

/// They end with the first that has a waypoint from which no replay could begin.
std::vector<Portion> portionsOf(const ExactChecker& exact, const Plan& plan, const Replay& replay, NearPairs excused) {
  std::vector<Portion> portions;
  const Waypoint* last = &plan.segments.front().waypoints.front();
  const Waypoint* anchor = last;
  for (std::size_t s = 0; s < plan.segments.size(); ++s) {
    const Segment& segment = plan.segments[s];
    if (s > 0 && (segment.kind != Segment::Kind::Transfer || plan.segments[s - 1].kind != segment.kind)) anchor = last;
    for (std::size_t i = 0; i < segment.waypoints.size(); ++i) {
      if (i % kWaypointsInPortion == 0) portions.push_back({s, i, last, anchor, excused});
      last = &segment.waypoints[i];
      if (!replay.limitsFault(last->configuration).empty()) return portions;
      if (!excused.empty() && !exact.collisionExcusing(last->configuration, {}, excused).empty()) excused.clear();
    }
  }
  return portions;
}

std::optional<PlanFault> portionFault(const CellModel& cell, const Plan& plan, const Portion& portion,
                                      const StopCondition& stop) {
  const Segment& segment = plan.segments[portion.segment];
  const Waypoint* last = portion.last;
  Replay replay(cell, portion.anchor->configuration, stop);
  std::string fault = portion.first == 0 ? seamFault(last->configuration, segment.waypoints.front().configuration) : "";
  if (fault.empty()) fault = replay.begin(segment.kind, segment.holding);
  if (!fault.empty()) return PlanFault{fmt::format("segment {}: {}", portion.segment, fault), last->time};
  replay.skipTo(last->configuration);
  replay.excuse(portion.excused);
  for (std::size_t i = portion.first; i < std::min(segment.waypoints.size(), portion.first + kWaypointsInPortion);
       ++i) {
    const Waypoint& next = segment.waypoints[i];
    fault = replay.limitsFault(next.configuration);

    double time = next.time;
    if (fault.empty()) {
      fault = replay.moveTo(next.configuration);
      time = std::lerp(last->time, next.time, replay.covered());
    }
    if (!fault.empty()) return PlanFault{fmt::format("segment {}, waypoint {}: {}", portion.segment, i, fault), time};
    last = &next;
  }
  return {};
}

std::optional<PlanFault> carriesFault(const CellModel& cell, const Plan& plan) {
  std::vector<Pose> poses;
  std::vector<double> times;
  std::size_t first = 0;
  for (std::size_t s = 0; s <= plan.segments.size(); ++s) {
    const bool isEnd = s == plan.segments.size();
    if (!isEnd && plan.segments[s].kind != Segment::Kind::Transit) {
      for (const Waypoint& waypoint : plan.segments[s].waypoints) {
        poses.push_back(waypoint.configuration.object);
        times.push_back(waypoint.time);
      }
      continue;
    }
    if (const auto fault = findCarryFault(cell, poses, {first > 0 || !plan.fromHeld, !isEnd || !plan.toHeld}))
      return PlanFault{fmt::format("segment {}: {}", first, fault->reason), times[fault->waypoint]};
    poses.clear();
    times.clear();
    first = s + 1;
  }
  return {};
}

std::string stopsFault(const CellModel& cell, const Plan& plan, const std::vector<Pose>& stops) {
  auto segment = plan.segments.begin();
  for (const Pose& stop : stops) {
    const auto isLetGo = [&](const Waypoint& waypoint) {
      const Configuration& state = waypoint.configuration;
      return isNear(state.object, stop, kSnapMetres, kSnapRadians) && !cell.exact().pinches(state, 0) &&
             !cell.exact().pinches(state, 1);
    };
    segment = std::find_if(segment, plan.segments.end(), [&](const Segment& each) {
      return each.kind == Segment::Kind::Transit && std::ranges::any_of(each.waypoints, isLetGo);
    });
    if (segment == plan.segments.end()) return fmt::format("the object is not let go at {} on the way", toText(stop));
  }
  return {};
}

/// The pose that meets the goal and is nearest to where the plan ends.
std::optional<Pose> askedEnd(const CellModel& cell, const PlanPurpose& purpose, const Pose& end) {
  const std::optional<Pose> like = purpose.toRegion ? cell.resting.snap(purpose.toRegion->like) : purpose.to;
  if (!like) return std::nullopt;
  return GoalSet(*like, purpose.toRegion, cell.scene.object.symmetry, cell.object.load.com).nearestTo(end);
}

std::optional<PlanFault> planFault(const CellModel& cell, const Plan& plan, const PlanPurpose& purpose,
                                   const StopCondition& stop) {
  for (int a = 0; a < 2; ++a)
    if (plan.jointNames[a] != cell.arm(a).jointNames())
      return PlanFault{fmt::format("the joint names of {} differ from its URDF's chain", cell.arm(a).name)};
  if (std::string missing = missingAdditions(cell.scene, plan); !missing.empty()) return PlanFault{std::move(missing)};
  if (plan.segments.empty()) return PlanFault{"the plan has no segments"};
  for (std::size_t s = 0; s < plan.segments.size(); ++s)
    if (plan.segments[s].waypoints.empty()) return PlanFault{fmt::format("segment {}: it has no waypoints", s)};

  const Configuration& start = plan.segments.front().waypoints.front().configuration;
  Replay replay(cell, start);
  std::string fault = replay.limitsFault(start);
  if (fault.empty())
    fault = endFault(cell, replay, plan.fromArms, purpose.from, plan.fromHeld ? &plan.segments.front() : nullptr);
  // From here on, nothing gets inside a solid without crossing its surface.
  NearPairs near;
  if (fault.empty() && cell.exact().collision(start, {}, &near).empty()) fault = cell.solids.enclosure(start);
  if (!fault.empty()) return PlanFault{"at the start: " + fault};

  const std::vector<Portion> portions = portionsOf(cell.exact(), plan, replay, near);
  std::vector<std::optional<PlanFault>> faults(portions.size());
  const int first = parallelFindFirst(static_cast<int>(portions.size()), [&](int i) {
    if (!stop()) faults[i] = portionFault(cell, plan, portions[i], stop);
    return faults[i].has_value();
  });
  if (stop()) throw OutOfTime("time ran out before the plan was verified");
  if (first < std::ssize(portions)) return faults[first];
  replay.skipTo(plan.segments.back().waypoints.back().configuration);
  if (auto carried = carriesFault(cell, plan)) return carried;
  fault = stopsFault(cell, plan, purpose.via);
  if (!fault.empty()) return PlanFault{fault, plan.duration()};
  fault = endFault(cell, replay, plan.toArms, askedEnd(cell, purpose, replay.last().object),
                   plan.toHeld ? &plan.segments.back() : nullptr);
  // A pair that starts too near must get its gap.
  if (fault.empty() && !near.empty()) fault = cell.exact().collision(replay.last());
  if (!fault.empty()) return PlanFault{"at the end: " + fault, plan.duration()};
  auto hurried = findTimingFault(cell, plan, stop);
  if (stop()) throw OutOfTime("time ran out before the plan was verified");
  return hurried;
}

}  // namespace

std::optional<PlanFault> detail::findFault(const Cell& cell, const Plan& plan, const PlanPurpose& purpose,
                                           const WorkOptions& options) {
  if (const CellPtr started = cellAtStartOf(cell, plan)) return findFault(*started, plan, purpose, options);
  if (purpose.toRegion) validateRegion("the goal", *purpose.toRegion);
  return runWithin(options, [&](const StopCondition& stop) { return planFault(cell.model(), plan, purpose, stop); });
}

std::optional<std::string> checkPlan(const Cell& cell, const Plan& plan, const PlanPurpose& purpose) {
  return checkPlan(cell, plan, purpose, {.timeLimit = INFINITY});
}

std::optional<std::string> checkPlan(const Cell& cell, const Plan& plan, const PlanPurpose& purpose,
                                     const WorkOptions& options) {
  const auto fault = findFault(cell, plan, purpose, options);
  return fault ? std::optional(fault->reason) : std::nullopt;
}

}  // namespace ompl::bimanual
