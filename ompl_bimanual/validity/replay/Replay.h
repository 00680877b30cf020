#pragma once

#include "ompl_bimanual/validity/CellModel.h"
#include "ompl_bimanual/validity/replay/LoadJudge.h"

namespace ompl::bimanual::detail {

/// Follows waypoints on the exact geometry and names the first fault; an empty string means none.
class Replay {
 public:
  static constexpr const char* kBreaksNoRest = "the object rests on a side that `no_rest` forbids";

  Replay(const CellModel& cell, const Configuration& start, StopCondition stop = never)
      : stop_(std::move(stop)), cell_(cell), exact_(cell.exact()), last_(start), anchor_(start), loads_(cell) {}

  const Configuration& last() const { return last_; }

  /// Begins a segment where the last waypoint left off.
  std::string begin(Segment::Kind kind, int holding = 0);
  /// Goes on from a later state of the same segment, for a replay that is shared among threads.
  void skipTo(const Configuration& state) { last_ = state; }
  /// These pairs have been too near since the plan started, by these gaps.
  void excuse(NearPairs pairs) { excused_ = std::move(pairs); }

  /// Moves in a straight joint line. It ends early, with no fault, once `stop` fires.
  std::string moveTo(const Configuration& next);
  /// How much of its line the last move had covered when it ended, from 0 to 1.
  double covered() const { return covered_; }
  /// After a move from `earlier`: could the grippers also bear the object on the way back? Friction then rubs the
  /// other way.
  std::string returnFault(const Configuration& earlier);

  /// The number of joints, and their position limits.
  std::string limitsFault(const Configuration& state) const;
  bool rests(const Pose& object) const;

 private:
  std::string stateFault(const Configuration& state, const Scope& scope);

  StopCondition stop_;
  const CellModel& cell_;
  const ExactChecker& exact_;
  Configuration last_;
  double covered_ = 0;
  NearPairs excused_;
  Configuration anchor_;                      ///< Where the transit or transfer began.
  std::optional<std::array<Pose, 2>> tools_;  ///< On the object, in a transfer.
  std::optional<int> holding_;                ///< In a regrasp.
  LoadJudge loads_;
};

}  // namespace ompl::bimanual::detail
