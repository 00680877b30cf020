#pragma once

#include <span>

#include "ompl_bimanual/validity/CellModel.h"
#include "ompl_bimanual/validity/equilibrium/QuasiStaticCheck.h"

namespace ompl::bimanual::detail {

using GraspPair = std::array<Grasp, 2>;

/// The longest line of a transfer that is judged by its ends and its middle, as a lineLength().
constexpr double kLongestLine = 0.25;
/// The sum of the joint steps of the arm that moves more.
inline double lineLength(const Configuration& a, const Configuration& b) {
  return std::max((a.arms[0] - b.arms[0]).lpNorm<1>(), (a.arms[1] - b.arms[1]).lpNorm<1>());
}

/// How far the grippers are from their grasps in each state, as a share of what a plan allows.
std::vector<double> slipsOf(const Robot& robot, const GraspPair& grasps, std::span<const Configuration> states);
/// Do the grippers have these grasps?
bool isClosedOn(const Robot& robot, const GraspPair& grasps, const Configuration& state);

/// The Validator for one pair of grasps. To its rules it adds that the chain stays closed and regular, and that the
/// grippers and the joints bear the object.
///
/// It remembers its last equilibria, which the next state often shares; so one thread at a time.
class TransferValidator {
 public:
  /// The object counts as `reserve` times its weight. A motion that is checked again gets 1.
  TransferValidator(const CellModel& cell, const GraspPair& grasps, double reserve = kWeightReserve)
      : cell_(cell), grasps_(grasps), statics_(cell, grasps[0], grasps[1], reserve) {}

  /// Standing still, on whatever the object touches.
  bool isValid(const Configuration& state);
  /// Along each line. The first waypoint is taken on trust.
  bool isValidPath(std::span<const Configuration> path, double margin = kPlanningMargin);
  /// The same for a path that is known to be closed and regular.
  bool isValidClosedPath(std::span<const Configuration> path, const StopCondition& stop = never);
  /// Only the rules that this adds: for a path whose collisions are judged by the replay.
  bool keepsHold(std::span<const Configuration> path);

 private:
  const CellModel& cell_;
  GraspPair grasps_;
  QuasiStaticCheck statics_;
};

}  // namespace ompl::bimanual::detail
