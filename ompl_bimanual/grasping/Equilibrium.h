#pragma once

#include <span>

#include "ompl_bimanual/grasping/EvenLoad.h"
#include "ompl_bimanual/grasping/Grasp.h"
#include "ompl_bimanual/grasping/WrenchProgram.h"
#include "ompl_bimanual/robot/ArmDescription.h"

namespace ompl::bimanual::detail {

constexpr double kGravity = 9.81;

/// What the grippers must deal with. Points are in the object's frame.
struct Load {
  Vector3 com;
  double weight;
  std::array<const GripperDescription*, 2> grippers;
};

/// A point of the object that a support pushes on.
struct Foot {
  Vector3 point;
  Vector3 sliding;  ///< The unit direction in which it slides, or zero if it stays put.
  double friction;
};

/// Equilibrium of the object in two grippers, with Coulomb friction at the corners of the contacts.
/// Directions are in the object's frame.
class Equilibrium {
 public:
  static constexpr int kMostFeet = 8;

  enum class Cone : std::uint8_t {
    Inner,  ///< Eight edges on the friction cone: what is planned can be held.
    Outer,  ///< Four edges around it: what is refused cannot be held.
  };

  Equilibrium(const Load& load, const Grasp& first, const Grasp& second, Cone cone = Cone::Inner);

  /// Can the grippers balance the weight, with whatever part of it they choose to leave on `feet`?
  bool holds(const Vector3& up, std::span<const Foot> feet = {});

  /// A quick test with no feet: `true` proves that demand() would be at most `share`.
  bool surelyBears(const Vector6& wrench, double share) const { return even_.bears(wrench, share); }

  /// Sets the feet that demand() may count on.
  void standOn(const Vector3& up, std::span<const Foot> feet);
  /// For a force and a torque about the centre of mass, in newtons and newton metres.
  Demand demand(const Vector6& wrench);

 private:
  Vector6 wrenchOf(const Vector3& point, const Vector3& force) const;

  Vector3 com_;
  double weight_;
  double unitForce_;
  EvenLoad even_;
  WrenchProgram program_;
  int fingerWrenches_ = 0;
};

/// A quick test that most hopeless pairs fail: only the pads can stop the object from turning about the line between
/// the two grippers.
bool mayCarry(const Load& load, const Grasp& first, const Grasp& second, std::span<const Vector3> ups);

}  // namespace ompl::bimanual::detail
