#pragma once

#include "ompl_bimanual/base/Random.h"
#include "ompl_bimanual/motion/holds/HoldsAtPose.h"
#include "ompl_bimanual/planning/certificate/GraspableSet.h"

namespace ompl::bimanual::detail {

// A landing is a place at which a route may put the object down.

/// About `count` poses. From a survey they are grid points well inside group 0 and the other components, where there
/// are many holds; without one, stable and free poses between the arms.
std::vector<Pose> sampleLandings(const CellModel& cell, const GraspableSet* set, std::optional<int> placementClass,
                                 int count, Random& random);

/// The arms in some state, with the holds that they could take on the object as it lies there.
class ReachableHolds {
 public:
  /// The first `checked` holds of each arm are checked for collisions, and only those are used for guesses.
  /// `own` are those that they have there, which come first.
  ReachableHolds(const Search& search, Configuration state, int checked, const std::optional<HoldPair>& own = {});

  int wanted() const { return wanted_; }
  const Configuration& state() const { return state_; }
  const HoldList& holds() const { return holds_; }
  /// Only those that are checked.
  const HoldList& sample() const { return sample_; }
  /// The same with a random share of the holds, so that searches from here find something new.
  ReachableHolds thinned(const CellModel& cell, double share, Random& random) const;

  /// A guess at the seconds to take hold and move the object to each landing; infinite if no hold of the sample fits.
  std::vector<double> secondsTo(const Search& search, const std::vector<Pose>& landings) const;

 private:
  void takeSample(const CellModel& cell);

  int wanted_;
  Configuration state_;
  HoldList holds_;
  HoldList sample_;  // the quickest to reach first
};

/// How many holds of an arm should be checked for a first look, with this cell's solvers.
int usualHolds(const Robot& robot);

/// The indices of at most `most` finite costs, the least first.
std::vector<std::size_t> cheapest(const std::vector<double>& costs, std::size_t most);

}  // namespace ompl::bimanual::detail
