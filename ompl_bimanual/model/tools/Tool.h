#pragma once

#include <boost/container/static_vector.hpp>
#include <span>

#include <functional>
#include <memory>
#include "ompl_bimanual/model/robot/Arm.h"
#include "ompl_bimanual/model/tools/Grasp.h"
#include "ompl_bimanual/robot/ArmDescription.h"
#include "ompl_bimanual/scene/Scene.h"

namespace ompl::bimanual::detail {

class ArmBodies;
class Assembly;
class Gripper;
class Material;

/// One kind of tool: jaws, or suction cups. All that differs between kinds is asked of this, so a new kind is a new
/// subclass, and a reader for its keys. It has no state: each call takes the description of the tool in question.
class Tool {
 public:
  /// Answers questions about one tool on the object, from the exact geometry.
  struct Feeler {
    /// With the tool's command at `grip`.
    std::function<bool(int pad, double grip)> padTouches;
    /// For a point in the tool's frame.
    std::function<bool(const Vector3& point, double metres)> isNearObject;
  };

  /// A tool has two parts, such as its fingers. Each exerts any sum of its forces whose weights add up to at most 1.
  struct Force {
    Vector3 point;
    Vector3 newtons;
    int part = 0;
  };
  using Forces = boost::container::static_vector<Force, 64>;
  /// Directions of friction, as shares of its coefficient.
  using Edges = std::span<const std::array<double, 2>>;

  /// No grasp exerts more than this force, nor more than this couple besides.
  struct Bound {
    double force;
    double couple;
  };

  static const Tool& of(const GripperDescription& gripper);
  virtual ~Tool() = default;

  /// `gripper` has all that is derived from the URDF.
  virtual GripCommand commandOf(const GripperDescription& gripper) const = 0;

  /// What finds and judges its grasps on one object. All must outlive the result.
  virtual std::unique_ptr<const Gripper> onObject(const Scene& scene, const ArmBodies& bodies, const Assembly& object,
                                                  const Material& material) const = 0;

  /// Does it hold the object, as the rules of a valid plan have it?
  virtual bool holds(const Arm& arm, double grip, const Feeler& feeler) const = 0;

  /// A pad may be pressed into the object if this shift, in the tool's frame, and Arm::loosened() would free it.
  virtual Vector3 give() const = 0;

  /// How far the object may shift in it, and still be held.
  virtual double play(const GripperDescription& gripper) const = 0;

  virtual Forces forcesOf(const GripperDescription& gripper, const Grasp& grasp, Edges edges) const = 0;
  /// The most torque, either way, about a line.
  virtual double mostTorque(const GripperDescription& gripper, const Grasp& grasp, const Vector3& through,
                            const Vector3& axis) const = 0;
  /// With friction at the corners of the pyramid around its cone.
  virtual Bound boundOf(const GripperDescription& gripper) const = 0;
  /// Does it press from two sides, as EvenLoad assumes?
  virtual bool squeezes() const = 0;
};

}  // namespace ompl::bimanual::detail
