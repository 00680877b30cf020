#include "benchmarks/FeasiblePoses.h"

#include "ompl_bimanual/model/kinematics/ToolLanes.h"
#include "ompl_bimanual/model/scene/SceneRules.h"
#include "ompl_bimanual/model/tools/Jaws.h"
#include "ompl_bimanual/motion/holds/Hold.h"
#include "ompl_bimanual/motion/holds/JointSpan.h"
#include "ompl_bimanual/motion/transit/VectorPlanner.h"

namespace ompl::bimanual::detail {
namespace {

/// Across an edge of the surface, with one pad on a face beside it. A triangle's longest edge is often a mere diagonal.
std::optional<Grasp> drawPinch(const CellModel& cell, const Jaws& jaws, Random& random) {
  Triangle corners = cornersOf(*cell.object.surface,
                               cell.object.surface->triangles[random.below(cell.object.surface->triangles.size())]);
  const Vector3 outward = (corners[1] - corners[0]).cross(corners[2] - corners[0]).normalized();
  std::ranges::rotate(corners, corners.begin() + static_cast<std::ptrdiff_t>(random.below(3)));
  const Vector3 edge = corners[1] - corners[0];
  const bool isLongest =
      edge.norm() > std::max((corners[2] - corners[1]).norm(), (corners[2] - corners[0]).norm()) + 1e-9;
  // Long edges have room for more grasps.
  if (isLongest || !(outward.norm() > 0.5) || edge.norm() < random.uniform() * cell.object.radius / 2)
    return std::nullopt;
  const GripperDescription& gripper = jaws.description();
  Matrix3 axes;
  axes.col(2) = outward.cross(edge).normalized();
  axes.col(1) = random.below(2) == 0 ? outward : Vector3(-outward);
  axes.col(0) = axes.col(1).cross(axes.col(2));
  const Vector3 tips = corners[0] + random.uniform() * edge + random.uniform(0.4, 1) * gripper.pad[1] * axes.col(2) -
                       random.uniform(0, 0.4) * gripper.stroke * outward;
  return jaws.closeAround(poseOf(axes, tips));
}

/// Cups go anywhere on a triangle, at any turn.
std::optional<Grasp> drawGrasp(const CellModel& cell, int arm, Random& random) {
  const Gripper& gripper = cell.grasping.gripper(arm);
  if (const auto* jaws = dynamic_cast<const Jaws*>(&gripper)) return drawPinch(cell, *jaws, random);
  const Mesh& surface = *cell.object.surface;
  const auto [a, b, c] = cornersOf(surface, surface.triangles[random.below(surface.triangles.size())]);
  const double out = std::sqrt(random.uniform());
  const Vector3 point = a + out * (b - a + random.uniform() * (c - b));
  const Matrix3 axes = rotationBetween(Vector3::UnitZ(), (c - a).cross(b - a).normalized());
  return gripper.closeAt(poseOf(axes * rotationAbout(Vector3::UnitZ(), random.uniform(0, kTurn)), point));
}

}  // namespace

FeasiblePoses::FeasiblePoses(const CellModel& cell, Random random) : cell_(cell) {
  constexpr std::size_t kGrasps = 1500;
  constexpr int kMostGraspDraws = 300'000;
  for (int a = 0; a < 2; ++a)
    for (int draw = 0; draw < kMostGraspDraws && grasps_[a].size() < kGrasps; ++draw)
      if (const auto grasp = drawGrasp(cell, a, random)) grasps_[a].push_back(*grasp);
}

Waypoints FeasiblePoses::statesOf(int arm, const Pose& object) const {
  constexpr std::size_t kEnough = 5;
  const Arm& model = cell_.arm(arm);
  Waypoints states;
  std::vector<InverseKinematics::Solution> solutions;
  for (std::size_t i = 0; i < grasps_[arm].size() && states.size() < kEnough; ++i) {
    const Pose tool = compose(object, grasps_[arm][i].tool);
    solutions.clear();
    if (model.mayReach(tool, model.home)) cell_.robot.solver(arm).solve(tool, solutions);
    for (const auto& [q, branch] : solutions) {
      Joints away = q;
      const auto turns = JointSpan(q).turnsToFit(model, model.home - q);
      if (!turns || !isClearOfSingularity(model, q, cell_.scene.settings.singularityMargin) ||
          !cell_.robot.solver(arm).follow(shifted(tool, -cell_.scene.settings.backOff * tool.linear().col(2)), branch,
                                          away))
        continue;
      Configuration open = cell_.home(object);
      Configuration backedOff = open;
      open.arms[arm] = q + *turns;
      backedOff.arms[arm] = away + *turns;
      if (!model.withinLimits(backedOff.arms[arm]) ||
          !cell_.checker().isFree(open, backedOff, Scope::oneArm(arm, true)))
        continue;
      open.grippers[arm] = grasps_[arm][i].grip;
      states.push_back(open);
      break;
    }
  }
  return states;
}

bool FeasiblePoses::isReached(const Configuration& held, Random& random) const {
  constexpr int kSamples = 300;
  constexpr double kRange = 0.7;
  // One arm at a time, which OMPL solves far sooner than both.
  Configuration state = cell_.home(held.object);
  for (int a = 0; a < 2; ++a) {
    const Arm& arm = cell_.arm(a);
    const auto limits = [&](double Joint::* limit) -> Eigen::VectorXd {
      return Eigen::VectorXd::NullaryExpr(arm.size(), [&](Eigen::Index j) { return arm.joints[j].*limit; });
    };
    const auto isFree = [&](const VectorView& from, const VectorView& to) {
      std::array ends{state, state};
      ends[0].arms[a] = from;
      ends[1].arms[a] = to;
      return cell_.exact().isFree(ends[0], ends[1], {.arms = {a == 0, a == 1}, .object = false});
    };
    const Pose tool = arm.toolPose(held.arms[a]);
    Joints away = held.arms[a];
    const VectorProblem problem{limits(&Joint::lower), limits(&Joint::upper), kRange, isFree};
    if (!cell_.robot.solver(a).follow(shifted(tool, -cell_.scene.settings.backOff * tool.linear().col(2)),
                                      branchOf(cell_.robot, a, away), away) ||
        !isFree(away, held.arms[a]) ||
        !(isFree(arm.home, away) || connectVectors(problem, arm.home, away, kSamples, random, never)))
      return false;
    state.arms[a] = held.arms[a];
  }
  return true;
}

bool FeasiblePoses::isFeasible(const Pose& object, Random& random) const {
  const Configuration home = cell_.home(object);
  if (!cell_.resting.isStable(object) || !cell_.checker().isFree(home, {})) return false;
  const Waypoints firsts = statesOf(0, object);
  const Waypoints seconds = firsts.empty() ? firsts : statesOf(1, object);
  for (std::size_t i = 0; !seconds.empty() && i < std::max(firsts.size(), seconds.size()); ++i) {
    const Configuration& first = firsts[i % firsts.size()];
    const Configuration& second = seconds[i % seconds.size()];
    const Configuration both{object, {first.arms[0], second.arms[1]}, {first.grippers[0], second.grippers[1]}};
    if (cell_.exact().isFree(both, {}) && isReached(both, random)) return true;
  }
  return false;
}

Pose FeasiblePoses::draw(Random& random) const {
  constexpr int kMostDraws = 100'000;
  const Scene& scene = cell_.scene;
  const auto& classes = cell_.resting.classes();
  for (int draw = 0; draw < kMostDraws && !classes.empty(); ++draw) {
    const Support& support = scene.supports[random.below(scene.supports.size())];
    const Vector3 at =
        support.pose * support.size.cwiseProduct(Vector3::NullaryExpr([&] { return random.uniform(-0.5, 0.5); }));
    const double theta = random.uniform(0, kTurn);
    Pose pose = classes[random.below(classes.size())].at(at.x(), at.y(), theta, topOf(support));
    if (isFeasible(pose, random)) return pose;
  }
  reject("no feasible pose in {} draws; sweep a scene whose object can be grasped", kMostDraws);
}

}  // namespace ompl::bimanual::detail
