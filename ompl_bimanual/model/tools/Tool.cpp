#include "ompl_bimanual/model/tools/Tool.h"

#include <numbers>

#include "ompl_bimanual/model/tools/Cups.h"
#include "ompl_bimanual/model/tools/Jaws.h"

namespace ompl::bimanual::detail {
namespace {

/// For each newton that presses along `normal` at one of the corners.
double mostTorqueOfPad(std::span<const Vector3, 4> corners, const Vector3& normal, double friction,
                       const Vector3& through, const Vector3& axis) {
  double most = 0;
  for (const Vector3& corner : corners) {
    const Vector3 lever = axis.cross(corner - through);
    const double pressed = lever.dot(normal);
    most = std::max(most, std::abs(pressed) + friction * (lever - pressed * normal).norm());
  }
  return most;
}

/// Each finger presses with up to `force`, at the corners of where its pad touches.
class JawTool final : public Tool {
 public:
  GripCommand commandOf(const GripperDescription& gripper) const override {
    return {gripper.joint, gripper.open, gripper.closed};
  }

  std::unique_ptr<const Gripper> onObject(const Scene& scene, const ArmBodies& bodies, const Assembly& object,
                                          const Material& material) const override {
    return std::make_unique<Jaws>(scene, bodies, object, material);
  }

  bool holds(const Arm& arm, double grip, const Feeler& feeler) const override {
    const auto touches = [&](int pad) {
      return feeler.padTouches(pad, grip) || feeler.padTouches(pad, arm.loosened(grip, -kFingerPlay));
    };
    return touches(0) && touches(1);
  }

  Vector3 give() const override { return Vector3::Zero(); }

  /// Each of two fingers has half of the opening's play.
  double play(const GripperDescription& gripper) const override { return kFingerPlay * gripper.stroke / 2; }

  Forces forcesOf(const GripperDescription& gripper, const Grasp& grasp, Edges edges) const override {
    Forces forces;
    for (int finger = 0; finger < 2; ++finger) {
      for (const auto& [x, z] : edges) {
        const Vector3 push(gripper.friction * x, finger == 0 ? 1 : -1, gripper.friction * z);
        const Vector3 newtons = gripper.force * (grasp.tool.linear() * push);
        for (const Vector3& corner : grasp.contacts[finger]) forces.push_back({corner, newtons, finger});
      }
    }
    return forces;
  }

  double mostTorque(const GripperDescription& gripper, const Grasp& grasp, const Vector3& through,
                    const Vector3& axis) const override {
    double total = 0;
    for (const auto& pad : grasp.contacts)
      total += mostTorqueOfPad(pad, grasp.tool.linear().col(1), gripper.friction, through, axis);
    return gripper.force * total;
  }

  /// One finger pressing alone, or both holding by friction, is the most force.
  Bound boundOf(const GripperDescription& gripper) const override {
    const double friction = std::numbers::sqrt2 * gripper.friction;
    return {gripper.force * std::max(std::hypot(1.0, friction), 2 * friction),
            gripper.force * std::hypot(1.0, friction) * (gripper.stroke + std::hypot(gripper.pad[0], gripper.pad[1]))};
  }

  bool squeezes() const override { return true; }
};

/// The vacuum pulls with up to `force` at the middle. The face presses with up to twice that at its corners, and rubs.
/// So shear is borne only by what the face presses, and a moment peels it off once its middle would have to pull
/// harder.
class CupTool final : public Tool {
 public:
  GripCommand commandOf(const GripperDescription& gripper) const override {
    return {"vacuum", 0, 1, gripper.switchTime};
  }

  std::unique_ptr<const Gripper> onObject(const Scene& scene, const ArmBodies& bodies, const Assembly& object,
                                          const Material& material) const override {
    return std::make_unique<Cups>(scene, bodies, object, material);
  }

  bool holds(const Arm& arm, double grip, const Feeler& feeler) const override {
    return std::abs(grip - arm.command.closed) < 1e-6 &&
           std::ranges::all_of(
               sealPointsOf(arm.gripper), [&](const Vector3& point) { return feeler.isNearObject(point, kCupPlay); });
  }

  Vector3 give() const override { return -kCupPlay * Vector3::UnitZ(); }
  double play(const GripperDescription& /*gripper*/) const override { return kCupPlay; }

  Forces forcesOf(const GripperDescription& gripper, const Grasp& grasp, Edges edges) const override {
    Forces forces{{grasp.tool.translation(), -gripper.force * grasp.tool.linear().col(2), 1}};
    for (const auto& [x, y] : edges) {
      const Vector3 newtons =
          kPress * gripper.force * (grasp.tool.linear() * Vector3(gripper.friction * x, gripper.friction * y, 1));
      for (const Vector3& corner : cornersOfFace(gripper, grasp)) forces.push_back({corner, newtons, 0});
    }
    return forces;
  }

  double mostTorque(const GripperDescription& gripper, const Grasp& grasp, const Vector3& through,
                    const Vector3& axis) const override {
    const Vector3 normal = grasp.tool.linear().col(2);
    return gripper.force *
           (std::abs(axis.cross(grasp.tool.translation() - through).dot(normal)) +
            kPress * mostTorqueOfPad(cornersOfFace(gripper, grasp), normal, gripper.friction, through, axis));
  }

  Bound boundOf(const GripperDescription& gripper) const override {
    const double force = kPress * gripper.force * std::hypot(1.0, std::numbers::sqrt2 * gripper.friction);
    return {force, force * std::hypot(gripper.pad[0], gripper.pad[1])};
  }

  bool squeezes() const override { return false; }

 private:
  static constexpr double kPress = 2;

  static std::array<Vector3, 4> cornersOfFace(const GripperDescription& gripper, const Grasp& grasp) {
    const auto at = [&](double x, double y) {
      return apply(grasp.tool, {x * gripper.pad[0] / 2, y * gripper.pad[1] / 2, 0});
    };
    return {at(1, 1), at(1, -1), at(-1, 1), at(-1, -1)};
  }
};

}  // namespace

const Tool& Tool::of(const GripperDescription& gripper) {
  static const JawTool kJaws;
  static const CupTool kCups;
  if (gripper.kind == GripperDescription::Kind::Suction) return kCups;
  return kJaws;
}

}  // namespace ompl::bimanual::detail
