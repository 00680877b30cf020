#pragma once

#include "ompl_bimanual/manipulation/Sketch.h"

namespace ompl::bimanual::detail {

/// Shortcuts between two states: the quickest sketch that is found in one transfer, or through some of `landings`.
std::optional<Sketch> sketchBetween(const Search& search, const Stop& from, const Stop& to,
                                    const std::vector<Pose>& landings, int mostTransfers, const SearchBudget& budget);

/// One transfer to any of `landings`, after which the arms go to those of `goal`.
std::optional<Sketch> sketchToAny(const Search& search, const Stop& from, const Configuration& goal,
                                  const std::vector<Pose>& landings, const SearchBudget& budget);

}  // namespace ompl::bimanual::detail
