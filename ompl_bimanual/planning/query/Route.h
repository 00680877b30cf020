#pragma once

#include <atomic>
#include <mutex>

#include "ompl_bimanual/motion/chain/Transfer.h"
#include "ompl_bimanual/trajectory/Timing.h"
#include "ompl_bimanual/trajectory/optimiser/Descent.h"

namespace ompl::bimanual::detail {

/// A transit or a transfer, which is timed when first asked. Routes share these, from any thread.
class TimedMotion {
 public:
  explicit TimedMotion(Motion motion, bool isOptimal = false) : motion_(std::move(motion)), isOptimal_(isOptimal) {}

  const Motion& motion() const { return motion_; }

  /// It has been optimised thoroughly.
  bool isOptimal() const { return isOptimal_; }
  bool isTransfer() const { return motion_.mode.isTransfer(); }
  const Waypoints& path() const { return motion_.path; }
  const Segment& timed(const CellModel& cell) const;
  double seconds(const CellModel& cell) const { return timed(cell).waypoints.back().time; }
  /// The same as timed(), to keep. One that is timed only now is not copied, nor kept here.
  Segment segment(const CellModel& cell) const;
  /// Its seconds if it has been timed, and otherwise a guess.
  double estimate(const CellModel& cell) const;
  /// No timing of it is quicker.
  double atLeast(const CellModel& cell) const;

 private:
  double grippingSeconds(const Robot& robot) const;

  Motion motion_;
  bool isOptimal_;
  mutable std::once_flag timing_;
  mutable std::atomic<bool> isTimed_ = false;
  mutable Segment segment_;
};

using TimedMotionPtr = std::shared_ptr<const TimedMotion>;

/// A valid manipulation path, as its transits and transfers.
struct Route {
  static Route of(Motions motions);

  /// Motion for motion, on all threads. Thorough work never makes one longer, and is done only once on each.
  Route optimised(const CellModel& cell, Optimisation optimisation, std::uint32_t seed,
                  const StopCondition& stop) const;

  const Configuration& start() const { return parts.front()->path().front(); }
  const Configuration& goal() const { return parts.back()->path().back(); }
  Motions untimed() const;
  Waypoints path() const;
  /// Its seconds, with no more timing.
  double estimate(const CellModel& cell) const;
  double seconds(const CellModel& cell) const;
  /// Times no more parts than it takes to know.
  bool isLongerThan(double seconds, const CellModel& cell) const;
  Plan plan(const CellModel& cell) const;

  std::vector<TimedMotionPtr> parts;
};

}  // namespace ompl::bimanual::detail
