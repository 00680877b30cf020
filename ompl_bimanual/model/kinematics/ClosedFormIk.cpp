#include "ompl_bimanual/model/kinematics/ClosedFormIk.h"

#include <algorithm>
#include <optional>

#include "ompl_bimanual/base/geometry/Angle.h"
#include "ompl_bimanual/model/kinematics/Axis.h"
#include "ompl_bimanual/model/kinematics/ClosedFormLanes.h"
#include "ompl_bimanual/model/kinematics/NumericalIk.h"

namespace ompl::bimanual::detail {
namespace {

constexpr double kFamilyTolerance = 3e-3;  // radians, and reaches
constexpr double kExactTolerance = 1e-9;

/// Works in the product-of-exponentials form: axes and points are where they lie at zero joint values.
class ClosedFormIk final : public InverseKinematics {
 public:
  ClosedFormIk(const Arm& arm, const std::array<Axis, 6>& axes, bool sphericalWrist, double mismatch)
      : arm_(arm),
        axes_(axes),
        sphericalWrist_(sphericalWrist),
        polish_(mismatch > kExactTolerance),
        slack_(std::max(1e-12, 20 * mismatch)),
        wrist_(axes[5].nearestTo(axes[4])),
        side_(axes[5].direction.unitOrthogonal()) {
    const Pose toTool = arm.toolPose(Joints::Zero(arm.size())).inverse();
    wristInTool_ = apply(toTool, wrist_);
    lastAxisInTool_ = toTool.linear() * axes[5].direction;
    sideInTool_ = toTool.linear() * side_;
  }

  void solve(const Pose& tool, std::vector<Solution>& solutions) const override {
    forBranches(tool, kEveryBranch, [&](int branch, const std::array<double, 6>& angles) {
      if (Joints q = arm_.home; finish(tool, angles, q)) solutions.push_back({q, branch});
    });
  }

  bool follow(const Pose& tool, int branch, Joints& q) const override {
    bool found = false;
    forBranches(tool, branch, [&](int, const std::array<double, 6>& angles) { found = finish(tool, angles, q); });
    return found;
  }

  bool isExhaustive() const override { return true; }
  std::string name() const override {
    return sphericalWrist_ ? "closed form, spherical wrist" : "closed form, three parallel axes";
  }

  const Arm& arm() const { return arm_; }
  bool polish(const Pose& tool, Joints& q) const { return !polish_ || converge(arm_, tool, q); }

  ClosedFormModel inLanes() const {
    // More than polishing moves a joint.
    constexpr double kBeyondLimits = 0.05;
    const auto into = [&](int joint) -> Matrix3 { return rotationBetween(axes_[joint].direction, Vector3::UnitZ()); };
    const auto triple = [](const Vector3& v) { return std::array{v.x(), v.y(), v.z()}; };
    const auto rows = [&](const Matrix3& m) {
      return std::array{triple(m.row(0)), triple(m.row(1)), triple(m.row(2))};
    };
    const auto planar = [&](const Vector3& v) { return std::array{into(1).row(0).dot(v), into(1).row(1).dot(v)}; };
    const auto turned = [&](const Vector3& v) -> ClosedFormModel::Turned {
      const Vector3 along = axes_[4].across(v);
      return {triple(into(3) * (v - along)), triple(into(3) * along), triple(into(3) * axes_[4].direction.cross(v))};
    };
    const Vector3& parallel = axes_[1].direction;
    const Vector3& last = axes_[5].direction;
    ClosedFormModel model{
        sphericalWrist_,
        slack_,
        {triple(wristInTool_), triple(lastAxisInTool_), triple(sideInTool_)},
        {rows(into(0)), rows(into(1) * into(0).transpose()), rows(into(3) * into(1).transpose())},
        {triple(-into(0) * axes_[0].point), triple(into(1) * (axes_[0].point - axes_[1].point))},
        triple(into(0) * parallel),
        parallel.dot(wrist_ - axes_[0].point),
        planar(axes_[2].point - axes_[1].point),
        planar((sphericalWrist_ ? wrist_ : axes_[3].point) - axes_[2].point),
        planar(wrist_ - axes_[3].point),
        std::copysign(1.0, parallel.dot(axes_[2].direction)),
        std::copysign(1.0, parallel.dot(axes_[3].direction)),
        {turned(last), turned(side_), turned(last.cross(side_))},
        std::abs(axes_[4].direction.dot(axes_[3].direction)) + std::abs(axes_[4].direction.dot(last)) < 1e-13,
        std::atan2(axes_[3].direction.dot(axes_[4].direction.cross(last)), axes_[3].direction.dot(last)),
        {}};
    for (int i = 0; i < 6; ++i) {
      const Joint& joint = arm_.joints[arm_.frames[i + 1].variable];
      model.limits[i] = {joint.lower - kBeyondLimits, joint.upper + kBeyondLimits};
    }
    return model;
  }

 private:
  static constexpr int kEveryBranch = -1;
  enum Choice : std::uint8_t { kShoulder, kElbow, kWrist };

  /// The target, with the turns of some joints undone.
  struct Target {
    Vector3 wrist;
    Vector3 lastAxis;
    Vector3 side;

    Target undo(const Axis& axis, const Angle& angle) const {
      return {axis.turnPoint(-angle, wrist), axis.turn(-angle, lastAxis), axis.turn(-angle, side)};
    }
  };

  /// Calls `next(angle, branch so far)` for each of the two angles that `wanted` allows.
  template <typename Next>
  static void choose(const std::optional<std::array<Angle, 2>>& angles, Choice choice, int wanted, int branch,
                     Next next) {
    for (int side = 0; angles && side < 2; ++side)
      if (wanted == kEveryBranch || ((wanted >> choice) & 1) == side) next((*angles)[side], branch | (side << choice));
  }

  template <typename Found>
  void forBranches(const Pose& tool, int wanted, Found found) const {
    const Target target{apply(tool, wristInTool_), tool.linear() * lastAxisInTool_, tool.linear() * sideInTool_};
    // The parallel joints cannot move the wrist along their axis, which fixes the first joint.
    const Vector3& parallel = axes_[1].direction;
    const auto shoulders =
        axes_[0].anglesToLevel(parallel, target.wrist - axes_[0].point, parallel.dot(wrist_ - axes_[0].point), slack_);
    choose(shoulders, kShoulder, wanted, 0, [&](const Angle& first, int branch) {
      if (sphericalWrist_)
        solveSpherical(target.undo(axes_[0], first), first, wanted, branch, found);
      else
        solveParallel(target.undo(axes_[0], first), first, wanted, branch, found);
    });
  }

  /// Joints 2 and 3, as a planar arm that takes the point `from` to `to`.
  template <typename Next>
  void solveElbow(const Vector3& from, const Vector3& to, int wanted, int branch, Next next) const {
    const Axis& shoulder = axes_[1];
    const Axis& elbow = axes_[2];
    const Vector3 upper = elbow.across(elbow.point - shoulder.point);
    const Vector3 fore = elbow.across(from - elbow.point);
    const Vector3 span = shoulder.across(to - shoulder.point);
    const double level = (span.squaredNorm() - upper.squaredNorm() - fore.squaredNorm()) / 2;
    choose(elbow.anglesToLevel(fore, upper, level, slack_), kElbow, wanted, branch,
           [&](const Angle& third, int chosen) {
             next(shoulder.angleBetween(upper + elbow.turn(third, fore), span), third, chosen);
           });
  }

  /// Joint 5, a turn about `lead` before it and joint 6, which together orient the tool.
  template <typename Next>
  void solveWrist(const Axis& lead, const Target& target, int wanted, int branch, Next next) const {
    const Vector3& last = axes_[5].direction;
    const auto bends = axes_[4].anglesToLevel(last, lead.direction, lead.direction.dot(target.lastAxis), slack_);
    choose(bends, kWrist, wanted, branch, [&](const Angle& fifth, int chosen) {
      const Angle before = lead.angleBetween(axes_[4].turn(fifth, last), target.lastAxis);
      const Angle sixth = axes_[5].angleBetween(side_, axes_[4].turn(-fifth, lead.turn(-before, target.side)));
      next(before, fifth, sixth, chosen);
    });
  }

  template <typename Found>
  void solveSpherical(const Target& target, const Angle& first, int wanted, int branch, Found& found) const {
    solveElbow(wrist_, target.wrist, wanted, branch, [&](const Angle& second, const Angle& third, int posture) {
      const std::array shared{first.radians(), second.radians(), third.radians()};
      solveWrist(axes_[3], target.undo(axes_[1], second).undo(axes_[2], third), wanted, posture,
                 [&](const Angle& fourth, const Angle& fifth, const Angle& sixth, int chosen) {
                   found(chosen, {shared[0], shared[1], shared[2], fourth.radians(), fifth.radians(), sixth.radians()});
                 });
    });
  }

  template <typename Found>
  void solveParallel(const Target& target, const Angle& first, int wanted, int branch, Found& found) const {
    const Axis& fourth = axes_[3];
    solveWrist(
        fourth, target, wanted, branch, [&](const Angle& sum, const Angle& fifth, const Angle& sixth, int posture) {
          const Vector3 forearmEnd = target.wrist - fourth.turn(sum, wrist_ - fourth.point);
          solveElbow(
              fourth.point, forearmEnd, wanted, posture, [&](const Angle& second, const Angle& third, int chosen) {
                const double q2 = second.radians();
                const double q3 = third.radians();
                const double q4 = sum.radians() - std::copysign(1.0, fourth.direction.dot(axes_[1].direction)) * q2 -
                                  std::copysign(1.0, fourth.direction.dot(axes_[2].direction)) * q3;
                found(chosen, {first.radians(), q2, q3, q4, fifth.radians(), sixth.radians()});
              });
        });
  }

  bool finish(const Pose& tool, const std::array<double, 6>& angles, Joints& q) const {
    for (int i = 0; i < 6; ++i) {
      double& value = q[arm_.frames[i + 1].variable];
      value = nearestTurn(angles[i], value);
    }
    return polish(tool, q);
  }

  const Arm& arm_;
  std::array<Axis, 6> axes_;
  bool sphericalWrist_;
  bool polish_;
  double slack_;
  Vector3 wrist_;
  Vector3 side_;
  Vector3 wristInTool_;
  Vector3 lastAxisInTool_;
  Vector3 sideInTool_;
};

class ClosedFormBatch final : public BatchSolver {
 public:
  explicit ClosedFormBatch(const ClosedFormIk& solver) : BatchSolver(solver), one_(solver), model_(solver.inLanes()) {
    for (int i = 0; i < 6; ++i) variables_[i] = solver.arm().frames[i + 1].variable;
  }

  int width() const override { return kBlockLanes; }

  void solve(std::span<const Pose> tools, std::vector<Solution>& solutions) const override {
    ClosedFormBlock block;  // NOLINT(*-member-init): written before it is read
    block.wantsAll = true;
    for (int i = 0; i < 6; ++i) block.near[i].fill(one_.arm().home[variables_[i]]);
    for (int first = 0; first < std::ssize(tools); first += kBlockLanes) {
      block.count = std::min<int>(kBlockLanes, static_cast<int>(tools.size()) - first);
      for (int lane = 0; lane < lanesFor(block); ++lane)
        write(tools[first + std::min(lane, block.count - 1)], lane, block);
      solveClosedForm(model_, block);
      for (int lane = 0; lane < block.count; ++lane) {
        for (unsigned places = placesIn(block, lane); places != 0;) {
          const int branch = kBranchOrder[takeBit(places)];
          Solution& solution = solutions.emplace_back(first + lane, branch, one_.arm().home);
          if (!read(block.angles[branch], lane, tools[first + lane], solution.q)) solutions.pop_back();
        }
      }
    }
  }

  BatchMask follow(std::span<const Target> targets) const override {
    if (targets.size() == 1) return BatchSolver::follow(targets);
    ClosedFormBlock block;  // NOLINT(*-member-init): written before it is read
    block.wantsAll = false;
    BatchMask reached = 0;
    for (int first = 0; first < std::ssize(targets); first += kBlockLanes) {
      block.count = std::min<int>(kBlockLanes, static_cast<int>(targets.size()) - first);
      for (int lane = 0; lane < lanesFor(block); ++lane) {
        const Target& target = targets[first + std::min(lane, block.count - 1)];
        write(target.tool, lane, block);
        for (int choice = 0; choice < 3; ++choice) block.sides[choice][lane] = 2 * (target.branch >> choice & 1) - 1;
        for (int i = 0; i < 6; ++i) block.near[i][lane] = (*target.q)[variables_[i]];
      }
      solveClosedForm(model_, block);
      for (BatchMask lanes = block.found[0] & firstBits(block.count); lanes != 0;) {
        const int lane = takeBit(lanes);
        const Target& target = targets[first + lane];
        if (read(block.angles[0], lane, target.tool, *target.q)) reached |= bitAt(first + lane);
      }
    }
    return reached;
  }

 private:
  /// Holds that differ only in the wrist come together.
  static constexpr std::array kBranchOrder{0, 4, 2, 6, 1, 5, 3, 7};

  /// The last register is filled up with copies. None holds more than eight doubles.
  static int lanesFor(const ClosedFormBlock& block) { return (block.count + 7) / 8 * 8; }

  /// A bit for each entry of kBranchOrder that has a solution.
  static unsigned placesIn(const ClosedFormBlock& block, int lane) {
    unsigned places = 0;
    for (unsigned place = 0; place < kBranchOrder.size(); ++place)
      places |= (block.found[kBranchOrder[place]] >> lane & 1U) << place;
    return places;
  }

  static void write(const Pose& tool, int lane, ClosedFormBlock& block) {
    for (int column = 0; column < 4; ++column)
      for (int k = 0; k < 3; ++k) block.tool[column][k][lane] = tool(k, column);
  }

  bool read(const ClosedFormBlock::Angles& angles, int lane, const Pose& tool, Joints& q) const {
    for (int i = 0; i < 6; ++i) q[variables_[i]] = angles[i][lane];
    return one_.polish(tool, q);
  }

  const ClosedFormIk& one_;
  ClosedFormModel model_;
  std::array<int, 6> variables_{};
};

}  // namespace

std::unique_ptr<const BatchSolver> batchSolverOf(const InverseKinematics& solver) {
  if (const auto* closedForm = dynamic_cast<const ClosedFormIk*>(&solver))
    return std::make_unique<ClosedFormBatch>(*closedForm);
  return std::make_unique<BatchSolver>(solver);
}

std::shared_ptr<const InverseKinematics> makeClosedFormIk(const Arm& arm) {
  if (arm.flangeFrame != 6) return nullptr;
  FramePoses poses;
  arm.poseFrames(Joints::Zero(arm.size()), poses);
  std::array<Axis, 6> axes;
  for (int i = 0; i < 6; ++i) {
    if (arm.frames[i + 1].slides) return nullptr;
    axes[i] = {poses[i + 1].linear().col(2), poses[i + 1].translation()};
  }
  constexpr double kLeastSkew = 0.1;
  if (std::min({axes[0].skewTo(axes[1]), axes[3].skewTo(axes[4]), axes[4].skewTo(axes[5])}) < kLeastSkew)
    return nullptr;

  const Vector3 wrist = axes[5].nearestTo(axes[4]);
  const double common = std::max(axes[1].skewTo(axes[2]), axes[4].distanceTo(wrist) / arm.reach.radius);
  const double spherical = std::max(common, axes[3].distanceTo(wrist) / arm.reach.radius);
  const double parallel = std::max(common, axes[1].skewTo(axes[3]));
  const double mismatch = std::min(spherical, parallel);
  if (mismatch > kFamilyTolerance) return nullptr;
  return std::make_shared<ClosedFormIk>(arm, axes, spherical <= parallel, mismatch);
}

}  // namespace ompl::bimanual::detail
