#pragma once

#include <span>

#include <boost/container/static_vector.hpp>
#include <memory>
#include <optional>
#include "ompl_bimanual/model/object/Load.h"
#include "ompl_bimanual/model/robot/Dynamics.h"
#include "ompl_bimanual/model/tools/Grasp.h"
#include "ompl_bimanual/robot/ArmDescription.h"
#include "ompl_bimanual/validity/equilibrium/EvenLoad.h"
#include "ompl_bimanual/validity/equilibrium/WrenchProgram.h"

namespace ompl::bimanual::detail {

/// A point of the object that a support pushes on.
struct Foot {
  Vector3 point;
  Vector3 sliding;  ///< The unit direction in which it slides, or zero if it stays put.
  double friction;
};

/// The wrench that each gripper exerts on the object, about its centre of mass and in its frame.
using Split = std::array<Vector6, 2>;

/// What an arm can do for its gripper: `row.dot(split[arm]) <= room`.
struct ArmLimit {
  static constexpr int kPayload = -1;

  int arm;
  int joint;
  double sign;
  Vector6 row;
  double room;
  double price = 0;       ///< How much of the last demand is owed to it.
  bool isShared = false;  ///< The joint moves both arms, so the row is for the sum of both wrenches.

  double shareOf(const Split& split) const {
    return room > 0 ? (row.dot(split[arm]) + (isShared ? row.dot(split[1 - arm]) : 0)) / room : INFINITY;
  }
};
using ArmLimits = boost::container::static_vector<ArmLimit, 4UL * (kMaxJoints + 1)>;

/// The most of any limit that a split takes.
double shareOf(const ArmLimits& limits, const Split& split);

/// Equilibrium of the object in two grippers, with Coulomb friction at the corners of the contacts.
/// Directions are in the object's frame.
class Equilibrium {
 public:
  static constexpr int kMostFeet = 8;

  /// With `only`, the other gripper has let go.
  Equilibrium(const Load& load, const Grasp& first, const Grasp& second, std::optional<int> only = {});

  /// Can the grippers balance the weight, with whatever part of it they choose to leave on `feet`?
  bool holds(const Vector3& up, std::span<const Foot> feet = {});

  /// A quick test with no feet: `true` proves that demand() would be at most `share`.
  bool surelyBears(const Vector6& wrench, double share) const { return hasBoth_ && even_.bears(wrench, share); }
  bool surelyBears(const Vector6& wrench, double share, const ArmLimits& limits) const;

  /// Sets the feet that demand() may count on.
  void standOn(const Vector3& up, std::span<const Foot> feet);
  /// For a force and a torque about the centre of mass, in newtons and newton metres.
  Demand demand(const Vector6& wrench);
  /// The same within the arms' limits, of which the share is then the greatest part taken too. How the arms share the
  /// load is free. Sets the limits' prices, and `split` unless the share is above `enough`.
  Demand demand(const Vector6& wrench, ArmLimits& limits, Split& split, double enough = INFINITY);

 private:
  Vector6 wrenchOf(const Vector3& point, const Vector3& force) const;

  /// What the grippers must exert if the feet bear the weight.
  Vector6 leftBy(const Vector3& up, std::span<const Foot> feet) const;
  /// From newtons and newton metres to the program's units.
  Vector6 scale() const;

  Vector3 com_;
  double weight_;
  double unitForce_;
  EvenLoad even_;
  WrenchProgram program_;
  int fingerWrenches_ = 0;
  bool hasBoth_;
  std::unique_ptr<LimitedWrenchProgram> limited_;
};

/// A quick test that most hopeless pairs fail: only the pads can stop the object from turning about the line between
/// the two grippers.
bool mayCarry(const Load& load, const Grasp& first, const Grasp& second, std::span<const Vector3> ups);

}  // namespace ompl::bimanual::detail
