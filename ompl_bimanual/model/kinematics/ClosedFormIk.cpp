#include "ompl_bimanual/model/kinematics/ClosedFormIk.h"

#include <algorithm>
#include <optional>

#include "ompl_bimanual/base/geometry/Angle.h"
#include "ompl_bimanual/model/kinematics/Axis.h"
#include "ompl_bimanual/model/kinematics/ClosedFormLanes.h"
#include "ompl_bimanual/model/kinematics/NumericalIk.h"

namespace ompl::bimanual::detail {
namespace {

/// In radians, and in reaches. A UR's calibration tilts an axis by up to about 0.01.
constexpr double kFamilyTolerance = 0.02;
constexpr double kExactTolerance = 1e-9;

/// `axes` are where they lie at zero joint values, as the product-of-exponentials form has them.
ClosedFormModel modelOf(const Arm& arm, const std::array<Axis, 6>& axes, bool hasSphericalWrist, double mismatch) {
  // More than polishing moves a joint.
  const double beyondLimits = 0.05 + 20 * mismatch;
  const auto into = [&](int joint) -> Matrix3 { return rotationBetween(axes[joint].direction, Vector3::UnitZ()); };
  const auto triple = [](const Vector3& v) { return std::array{v.x(), v.y(), v.z()}; };
  const auto rows = [&](const Matrix3& m) { return std::array{triple(m.row(0)), triple(m.row(1)), triple(m.row(2))}; };
  const auto planar = [&](const Vector3& v) { return std::array{into(1).row(0).dot(v), into(1).row(1).dot(v)}; };
  const auto turned = [&](const Vector3& v) -> ClosedFormModel::Turned {
    const Vector3 along = axes[4].across(v);
    return {triple(into(3) * (v - along)), triple(into(3) * along), triple(into(3) * axes[4].direction.cross(v))};
  };
  const Pose toTool = arm.toolPose(Joints::Zero(arm.size())).inverse();
  const Vector3 wrist = axes[5].nearestTo(axes[4]);
  const Vector3& parallel = axes[1].direction;
  const Vector3& last = axes[5].direction;
  const Vector3 side = last.unitOrthogonal();
  ClosedFormModel model{
      hasSphericalWrist,
      std::max(1e-12, 20 * mismatch),
      {triple(apply(toTool, wrist)), triple(toTool.linear() * last), triple(toTool.linear() * side)},
      {rows(into(0)), rows(into(1) * into(0).transpose()), rows(into(3) * into(1).transpose())},
      {triple(-into(0) * axes[0].point), triple(into(1) * (axes[0].point - axes[1].point))},
      triple(into(0) * parallel),
      parallel.dot(wrist - axes[0].point),
      planar(axes[2].point - axes[1].point),
      planar((hasSphericalWrist ? wrist : axes[3].point) - axes[2].point),
      planar(wrist - axes[3].point),
      std::copysign(1.0, parallel.dot(axes[2].direction)),
      std::copysign(1.0, parallel.dot(axes[3].direction)),
      {turned(last), turned(side), turned(last.cross(side))},
      std::abs(axes[4].direction.dot(axes[3].direction)) + std::abs(axes[4].direction.dot(last)) < 1e-13,
      std::atan2(axes[3].direction.dot(axes[4].direction.cross(last)), axes[3].direction.dot(last)),
      {}};
  for (int i = 0; i < 6; ++i) {
    const Joint& joint = arm.joints[arm.frames[i + 1].variable];
    model.limits[i] = {joint.lower - beyondLimits, joint.upper + beyondLimits};
  }
  return model;
}

/// One pose is a batch of one.
// NOLINTNEXTLINE(misc-multiple-inheritance): the first base is the public interface, and has no data
class ClosedFormIk final : public InverseKinematics, public BatchSolver {
 public:
  ClosedFormIk(const Arm& arm, const ClosedFormModel& model, bool polishes)
      : BatchSolver(static_cast<const InverseKinematics&>(*this)), arm_(arm), model_(model), polishes_(polishes) {
    for (int i = 0; i < 6; ++i) variables_[i] = arm.frames[i + 1].variable;
  }

  bool isExhaustive() const override { return true; }
  std::string name() const override {
    return model_.hasSphericalWrist ? "closed form, spherical wrist" : "closed form, three parallel axes";
  }
  int width() const override { return kBlockLanes; }

  void solve(const Pose& tool, std::vector<InverseKinematics::Solution>& solutions) const override {
    std::vector<BatchSolver::Solution> found;
    solve(std::span(&tool, 1), found);
    for (const BatchSolver::Solution& solution : found) solutions.push_back({solution.q, solution.branch});
  }

  bool follow(const Pose& tool, int branch, Joints& q) const override {
    return follow(std::array{Target{tool, branch, &q}}) != 0;
  }

  void solve(std::span<const Pose> tools, std::vector<BatchSolver::Solution>& solutions) const override {
    ClosedFormBlock block;  // NOLINT(*-member-init): written before it is read
    block.wantsAll = true;
    for (int i = 0; i < 6; ++i) block.near[i].fill(arm_.home[variables_[i]]);
    for (int first = 0; first < std::ssize(tools); first += kBlockLanes) {
      block.count = std::min<int>(kBlockLanes, static_cast<int>(tools.size()) - first);
      for (int lane = 0; lane < lanesFor(block); ++lane)
        write(tools[first + std::min(lane, block.count - 1)], lane, block);
      solveClosedForm(model_, block);
      for (int lane = 0; lane < block.count; ++lane) {
        for (unsigned places = placesIn(block, lane); places != 0;) {
          const int branch = kBranchOrder[takeBit(places)];
          auto& solution = solutions.emplace_back(first + lane, branch, arm_.home);
          if (!read(block.angles[branch], lane, tools[first + lane], solution.q)) solutions.pop_back();
        }
      }
    }
  }

  BatchMask follow(std::span<const Target> targets) const override {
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
    return !polishes_ || converge(arm_, tool, q);
  }

  const Arm& arm_;
  ClosedFormModel model_;
  bool polishes_;
  std::array<int, 6> variables_{};
};

}  // namespace

std::shared_ptr<const InverseKinematics> makeClosedFormIk(const Arm& arm) {
  if (arm.flangeFrame != 6 || !arm.isSerial()) return nullptr;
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
  return std::make_shared<ClosedFormIk>(arm, modelOf(arm, axes, spherical <= parallel, mismatch),
                                        mismatch > kExactTolerance);
}

}  // namespace ompl::bimanual::detail
