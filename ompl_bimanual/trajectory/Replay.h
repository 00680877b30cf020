#pragma once

#include "ompl_bimanual/cell/CellModel.h"
#include "ompl_bimanual/trajectory/LoadJudge.h"

namespace ompl::bimanual::detail {

/// Follows waypoints on the exact geometry and names the first fault; an empty string means none.
class Replay {
 public:
  Replay(const CellModel& cell, const Configuration& start)
      : cell_(cell), exact_(cell.exact()), last_(start), anchor_(start), loads_(cell) {}

  const Configuration& last() const { return last_; }

  /// Begins a segment where the last waypoint left off.
  std::string begin(Segment::Kind kind, int holding = 0);
  /// Moves in a straight joint line.
  std::string moveTo(const Configuration& next);
  /// The same, and then the efforts with the waypoint's velocities and accelerations.
  std::string moveTo(const Waypoint& next);
  /// The number of joints, and their position limits.
  std::string limitsFault(const Configuration& state) const;
  bool rests(const Pose& object) const;

 private:
  std::string stateFault(const Configuration& state, const Scope& scope) const;

  const CellModel& cell_;
  const ExactChecker& exact_;
  Configuration last_;
  Configuration anchor_;                      ///< Where the transit or transfer began.
  std::optional<std::array<Pose, 2>> tools_;  ///< On the object, in a transfer.
  std::optional<int> holding_;                ///< In a regrasp.
  LoadJudge loads_;
};

}  // namespace ompl::bimanual::detail
