#pragma once

#include "ompl_bimanual/motion/chain/Transfer.h"

namespace ompl::bimanual::detail {

/// The transfers of a route, known only at a few states each, and with no transits yet. Making one costs a tenth of
/// making a route, so many are compared for each that is planned.
struct CandidateRoute {
  Configuration start;
  Configuration goal;
  Transfers transfers;

  /// Where the arms are before a transfer, and where they go after it.
  const Configuration& before(std::size_t index) const {
    return index == 0 ? start : transfers[index - 1].motion.back();
  }
  const Configuration& after(std::size_t index) const {
    return index + 1 == transfers.size() ? goal : transfers[index + 1].motion.front();
  }
  /// What the route should take, in seconds.
  double estimate(const CellModel& cell) const;
};

/// Local search on a candidate route, by its estimate.
class Refiner {
 public:
  /// `ends` has the holds at its start and goal, where they are known.
  Refiner(const Search& search, CandidateRoute& route, std::array<const HoldList*, 2> ends)
      : search_(search), route_(route), ends_(ends), seconds_(route.estimate(search.cell)) {}

  /// All that follows.
  void run(Random& random);

  /// Tries one transfer in place of each two.
  void merge();
  /// Tries one pair of holds for the paths of each two, which saves their regrasp.
  void shareHolds();

 private:
  /// Chooses the holds of a transfer again, for the transits that they cause.
  void rechoose(std::size_t index);
  /// Moves the landing after a transfer at random, on the same holds.
  void shiftLanding(std::size_t index, Random& random);

  HoldsAtPose holdsAt(const Pose& pose) const;
  std::optional<Transfer> chooseAnew(std::size_t first, std::size_t last) const;
  bool accept(CandidateRoute changed);

  const Search& search_;
  CandidateRoute& route_;
  std::array<const HoldList*, 2> ends_;

  double seconds_;
};

}  // namespace ompl::bimanual::detail
