#pragma once

#include <optional>
#include <vector>

#include "ompl_bimanual/motion/chain/ClosedChain.h"
#include "ompl_bimanual/trajectory/optimiser/TimedPolygon.h"

namespace ompl::bimanual::detail {

constexpr int kMostFreedoms = 2 * kMaxJoints - 6;
/// A small motion of a closed chain: along some of the object's six axes, and then of any shared and spare joints.
using Freedoms = Eigen::Matrix<double, Eigen::Dynamic, 1, Eigen::DontAlign, kMostFreedoms, 1>;
/// How much each joint of both arms moves with each freedom. There is a column for each joint.
using Tangents = Eigen::Matrix<double, Eigen::Dynamic, Eigen::Dynamic, Eigen::DontAlign, kMostFreedoms, 2 * kMaxJoints>;

/// Coordinates on a closed chain, in which its states can be averaged and moved.
class ChainChart {
 public:
  /// `axes` are those along which the object may move: 0 to 2 for the world's x, y and z, and 3 to 5 for turns about
  /// them, through its centre of mass. The chain must outlive this.
  ChainChart(const ClosedChain& chain, std::vector<int> axes);

  /// Arms with fewer than six joints of their own cannot follow every such motion.
  bool armsCanFollow() const { return own_[0].size() >= 6 && own_[1].size() >= 6; }
  int freedoms() const;

  /// The joints, the centre of mass, and a quaternion.
  Vertices coordinatesOf(const Waypoints& states) const;
  /// The reverse, with the two ends of `like`. Nothing unless the chain closes at each, and is regular there.
  std::optional<Waypoints> statesOf(const Vertices& coordinates, const Waypoints& like) const;

  Tangents tangentsAt(const Configuration& state) const;
  /// How a point of the object rises with each freedom.
  Freedoms riseOf(const Vector3& point, const Pose& object) const;
  /// The joints move only to first order, so the result must be projected.
  Configuration moved(const Configuration& state, const Tangents& tangents, const Freedoms& by) const;

 private:
  const ClosedChain& chain_;
  const CellModel& cell_;
  std::vector<int> axes_;
  std::array<std::vector<int>, 2> own_;  // the joints that are neither shared nor held
};

}  // namespace ompl::bimanual::detail
