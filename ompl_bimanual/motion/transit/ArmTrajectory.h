#pragma once

#include "ompl_bimanual/motion/transit/Ramp.h"
#include "ompl_bimanual/motion/transit/VectorPlanner.h"

namespace ompl::bimanual::detail {

/// One arm's part of a transit, in time: it backs off along a fixed path, runs through ramps, and approaches along
/// another. Shortcuts by ramps, after K. Hauser and V. Ng-Thow-Hing, let it carry its speed through the corners, and
/// leave a detour to the joints that have time to spare.
class ArmTrajectory {
 public:
  using PathTest = std::function<bool(std::span<const Joints>)>;

  /// `ends` each lead from where the arm stands to where it has backed off; one point if it need not.
  ArmTrajectory(const Arm& arm, std::array<std::vector<Joints>, 2> ends, PathTest isFree);

  /// Joins the ends by one ramp, if that is free.
  bool joinDirectly();
  /// Joins them by a free path, with a stop at each of its corners.
  void joinBy(const VectorPath& path);
  void shortcut(int attempts, Random& random, const StopCondition& stop);

  double seconds() const { return ends_[0].seconds + middleSeconds() + ends_[1].seconds; }
  Joints at(double time) const;

  /// The time between the points of a curve that are joined by lines.
  double step() const { return step_; }

 private:
  /// Backing off from rest, to leave at a share of the most speed that the way allows.
  struct End {
    End(const Arm& arm, std::vector<Joints> points, double share);
    Joints at(double time) const;

    std::vector<Joints> path;
    double push = 0;  ///< The acceleration along it, in paths for each second squared.
    double peak = 0;
    double seconds = 0;
    MovingArm exit;
  };

  struct Piece {
    Ramp ramp;
    double begins;
    double ends;
  };

  double middleSeconds() const;
  MovingArm middleAt(double time) const;
  /// Replaces the ramps between two times by one, if that is quicker and free. At either end of the ramps, the speed
  /// at which the arm backs off is chosen anew.
  bool tryShortcut(double first, double last, double leastGain);
  bool isFree(const Ramp& ramp) const;

  const Arm& arm_;
  std::array<End, 2> ends_;
  PathTest isFree_;
  std::vector<Piece> pieces_;
  double step_;
};

}  // namespace ompl::bimanual::detail
