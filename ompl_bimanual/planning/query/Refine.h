#pragma once

#include "ompl_bimanual/motion/chain/Transfer.h"
#include "ompl_bimanual/motion/holds/SearchBudget.h"

namespace ompl::bimanual::detail {

/// The transfers of a route, known only at a few states each, and with no transits yet. Making one costs a tenth of
/// making a route, so many are compared for each that is planned.
struct Sketch {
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

/// Local search on a sketch, by its estimate.
class Refiner {
 public:
  /// `ends` has the holds at the sketch's start and goal, where they are known.
  Refiner(const Search& search, Sketch& sketch, std::array<const HoldList*, 2> ends, const SearchBudget& budget)
      : search_(search), sketch_(sketch), ends_(ends), budget_(budget), seconds_(sketch.estimate(search.cell)) {}

  /// All that follows, with `shifts` tries for each landing.
  void run(int shifts, Random& random);

  /// Tries one transfer in place of each two.
  void merge();
  /// Tries one pair of holds for the paths of each two, which saves their regrasp.
  void shareHolds();

 private:
  /// Chooses the holds of a transfer again, for the transits that they cause. That sees detours, which the estimate
  /// does not.
  void rechoose(std::size_t index);
  /// Moves the landing after a transfer at random, on the same holds.
  void shiftLanding(std::size_t index, int tries, Random& random);

  HoldsAtPose holdsAt(const Pose& pose) const;
  std::optional<Transfer> sketchAnew(std::size_t first, std::size_t last) const;
  bool accept(Sketch changed);

  const Search& search_;
  Sketch& sketch_;
  std::array<const HoldList*, 2> ends_;
  const SearchBudget& budget_;
  double seconds_;
};

}  // namespace ompl::bimanual::detail
