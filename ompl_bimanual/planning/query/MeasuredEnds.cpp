#include "ompl_bimanual/planning/query/MeasuredEnds.h"

#include "ompl_bimanual/base/Errors.h"
#include "ompl_bimanual/model/scene/Scans.h"
#include "ompl_bimanual/motion/chain/ClosedChain.h"
#include "ompl_bimanual/trajectory/Timing.h"

namespace ompl::bimanual::detail {

MeasuredEnds::MeasuredEnds(const CellModel& cell, Query measured) : cell_(cell), query_(std::move(measured)) {
  if (query_.fromHeld && query_.fromArms) reject("a held start has its own joint values; give no others");
  if (query_.toHeld && (query_.toClass || query_.toRegion)) reject("a held goal is a pose; give it no class or region");
  if (query_.fromHeld)
    std::tie(query_.from, query_.fromArms) = std::pair(query_.fromHeld->object, query_.fromHeld->arms);
  if (query_.toRegion && query_.toClass) reject("there are two goals; give a class or a region");
  std::vector poses{&query_.from, &query_.to};
  for (Pose& stop : query_.via) poses.push_back(&stop);
  for (const Pose* pose : poses)
    if (!pose->matrix().allFinite() || !pose->linear().isUnitary(1e-6) || pose->linear().determinant() < 0)
      reject("a pose of the query is not a finite rotation and translation; build it with makePose()");
  if (query_.snap && !query_.fromHeld) snap(query_.from, "start");
  if (query_.snap && !query_.toClass && !query_.toRegion && !query_.toHeld) snap(query_.to, "goal");
  for (Pose& stop : query_.via)
    if (query_.snap) snap(stop, "stop");
  if (const Pose start = query_.fromHeld ? query_.from : cell.resting.snap(query_.from); !cell.rules.allows(start))
    reject(
        "the start tilts the object by {:.3f} rad, past its `max_tilt` of {:.3f}; give another start, or raise the "
        "limit",
        tiltOf(start), cell.scene.object.maxTilt.value_or(0));
  if (query_.fromArms) clamp(*query_.fromArms, "start");
  if (query_.toArms) clamp(*query_.toArms, "goal");
  unwind();
}

void MeasuredEnds::snap(Pose& pose, const char* end) {
  const Pose nearest = cell_.resting.nearestPlacement(pose);
  const double metres = std::min(metresBetween(pose, nearest),
                                 (apply(pose, cell_.object.load.com) - apply(nearest, cell_.object.load.com)).norm());
  const double radians = radiansBetween(pose, nearest);
  if (radians > kMeasured.radians) return;
  // The error may be about the object's origin instead, which then is the point to keep.
  const Pose aboutOrigin =
      cell_.resting.classes().empty() ? nearest : cell_.resting.settle(pose, cell_.resting.nearestClass(pose)).first;
  const bool keepsCentre = metres <= kMeasured.metres;
  if (!keepsCentre && metresBetween(pose, aboutOrigin) > kMeasured.metres) return;
  const Pose& snapped = keepsCentre ? nearest : aboutOrigin;
  if (!isNear(pose, snapped, 1e-6, 1e-6))
    adjustments_.push_back(fmt::format("the {} was moved by {:.1f} mm and {:.3f} rad, to the stable placement {}", end,
                                       1e3 * metresBetween(pose, snapped), radians, toText(snapped)));
  pose = snapped;
}

void MeasuredEnds::clamp(std::array<Joints, 2>& arms, const char* end) {
  constexpr double kNoise = 0.002 + 1e-12;
  constexpr double kMostWound = 900;
  for (int a = 0; a < 2; ++a) {
    const Arm& arm = cell_.arm(a);
    arm.requireSize(arms[a]);
    if (!arms[a].allFinite()) reject("a joint value of the query is not finite; give numbers");
    for (int j = 0; j < arm.size(); ++j) {
      const Joint& joint = arm.joints[j];
      double& value = arms[a][j];
      const double allowed = joint.endless && !joint.isHeld() ? std::clamp(value, -kMostWound, kMostWound)
                                                              : std::clamp(value, joint.lower, joint.upper);
      if (allowed == value) continue;
      const std::string what =
          fmt::format("the {} has {}/{} at {}, which is {:.2g} {} {}", end, arm.name, joint.name, value,
                      std::abs(value - allowed), joint.isHeld() ? "off its `home` of" : "past its limit of", allowed);
      if (std::abs(value - allowed) > kNoise)
        reject("{}; up to 0.002 is taken for noise. {}", what,
               joint.isHeld()
                   ? "Both arms share this joint, so move it there, change `home`, or set `move_shared_joints`"
                   : "Move the joint inside its limits");
      adjustments_.push_back(what + "; the plan takes it to be there");
      value = allowed;
    }
  }
  for (int j = 0; j < cell_.robot.sharedJoints(); ++j) {
    if (arms[0][j] == arms[1][j]) continue;
    const std::string what = fmt::format("the {} has {}, which both arms share, at {} and at {}", end,
                                         cell_.arm(0).joints[j].name, arms[0][j], arms[1][j]);
    if (std::abs(arms[0][j] - arms[1][j]) > kNoise) reject("{}; give one value", what);
    adjustments_.push_back(what + "; the plan takes the first");
    arms[1][j] = arms[0][j];
  }
}

void MeasuredEnds::unwind() {
  const std::array home = cell_.home(query_.from).arms;
  std::array from = query_.fromArms.value_or(home);
  std::array to = query_.toArms.value_or(query_.toHeld ? from : home);
  for (int a = 0; a < 2; ++a) {
    const Arm& arm = cell_.arm(a);
    turns_[a] = lastTurns_[a] = Joints::Zero(arm.size());
    for (int j = 0; j < arm.size(); ++j) {
      const auto excess = [&](double value) {
        return value < arm.joints[j].lower || value > arm.joints[j].upper ? value - nearestTurn(value, arm.home[j]) : 0;
      };
      turns_[a][j] = excess(from[a][j]);
      lastTurns_[a][j] = excess(to[a][j] - turns_[a][j]);
      if (turns_[a][j] != 0)
        adjustments_.push_back(fmt::format("{}/{} is wound by {:.0f} turn(s), which the plan keeps", arm.name,
                                           arm.joints[j].name, turns_[a][j] / kTurn));
      if (lastTurns_[a][j] != 0)
        adjustments_.push_back(
            fmt::format("at the end {}/{} makes {:.0f} whole turn(s), to get to the value that was asked for", arm.name,
                        arm.joints[j].name, lastTurns_[a][j] / kTurn));
    }
    from[a] -= turns_[a];
    to[a] -= turns_[a] + lastTurns_[a];
  }
  query_.fromArms = from;
  if (query_.toHeld && !joined(lastTurns_).isZero(0))
    reject("an endless joint cannot make whole turns with the object held; wind the goal's joints as the start's are");
  if (query_.toArms || !query_.toHeld) query_.toArms = to;
}

bool MeasuredEnds::restore(Plan& plan) const {
  plan.adjustments = adjustments_;
  if (joined(turns_).isZero(0) && joined(lastTurns_).isZero(0)) return true;
  if (!joined(lastTurns_).isZero(0)) {
    const Configuration last = plan.segments.back().waypoints.back().configuration;
    const Configuration wound{last.object, {last.arms[0] + lastTurns_[0], last.arms[1] + lastTurns_[1]}, last.grippers};
    if (!cell_.checker().isFree(last, wound, {.margin = kPlanningMargin})) return false;
    Segment turning = std::move(planOf(cell_, {timedSegment(cell_, {{}, {last, wound}})}).segments.front());
    for (Waypoint& waypoint : turning.waypoints) waypoint.time += plan.duration();
    plan.segments.push_back(std::move(turning));
  }
  for (Segment& segment : plan.segments)
    for (Waypoint& waypoint : segment.waypoints)
      for (int a = 0; a < 2; ++a) waypoint.configuration.arms[a] += turns_[a];
  describeEnds(cell_, plan);
  return true;
}

Configuration heldGoalOf(const CellModel& cell, const Query& query) {
  constexpr double kNoise = 0.002;
  Configuration goal{query.to, query.toArms.value(), {}};
  // Joint values that are rounded still mean the start's grasps, which saves a regrasp.
  if (const auto chain = query.fromHeld ? ClosedChain::at(cell, *query.fromHeld) : std::nullopt)
    if (Configuration same = goal;
        chain->project(same) && (joined(same.arms) - joined(goal.arms)).lpNorm<Eigen::Infinity>() <= kNoise)
      return same;
  for (int a = 0; a < 2; ++a) {
    const auto grasp = cell.grasping.gripper(a).closeAt(relative(goal.object, cell.arm(a).toolPose(goal.arms[a])));
    if (!grasp)
      reject("at the goal's joint values, {} cannot hold the object at the goal; give other values, or none",
             cell.arm(a).name);
    goal.grippers[a] = grasp->grip;
  }
  return goal;
}

CellPtr cellFor(const CellPtr& cell, const Query& query) {
  if (rawScansOf(cell->scene()).empty()) return cell;
  const Query exact = MeasuredEnds(cell->model(), query).query();
  Configuration start = exact.fromHeld.value_or(cell->home(exact.from));
  start.arms = exact.fromArms.value_or(start.arms);
  return cell->startingAt(start);
}

}  // namespace ompl::bimanual::detail
