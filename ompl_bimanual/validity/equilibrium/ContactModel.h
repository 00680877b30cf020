#pragma once

#include <boost/container/static_vector.hpp>
#include <span>

#include "ompl_bimanual/model/tools/Grasp.h"
#include "ompl_bimanual/robot/ArmDescription.h"

namespace ompl::bimanual::detail {

/// The forces that one kind of tool can exert on the object.
class ContactModel {
 public:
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

  static const ContactModel& of(const GripperDescription& gripper);
  virtual ~ContactModel() = default;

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
