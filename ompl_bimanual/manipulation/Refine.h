#pragma once

#include "ompl_bimanual/manipulation/Sketch.h"

namespace ompl::bimanual::detail {

/// Local search on a sketch, by its estimate.
class Refiner {
 public:
  /// The stops are those of the sketch's start and goal.
  Refiner(const Search& search, Sketch& sketch, std::array<const Stop*, 2> ends, const SearchBudget& budget)
      : search_(search), sketch_(sketch), ends_(ends), budget_(budget), seconds_(sketch.estimate(search.cell)) {}

  /// Tries one transfer in place of each two.
  void merge();
  /// Tries one pair of holds for the paths of each two, which saves their regrasp.
  void shareHolds();
  /// Chooses the holds of a transfer again, for the transits that they cause. That sees detours, which the estimate
  /// does not.
  void rechoose(std::size_t index);
  /// Moves the landing after a transfer at random, on the same holds.
  void shiftLanding(std::size_t index, int tries, Random& random);

 private:
  std::optional<Transfer> sketchAnew(std::size_t first, std::size_t last) const;
  bool accept(Sketch changed);

  const Search& search_;
  Sketch& sketch_;
  std::array<const Stop*, 2> ends_;
  const SearchBudget& budget_;
  double seconds_;
};

}  // namespace ompl::bimanual::detail
