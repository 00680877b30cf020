#pragma once

#include "ompl_bimanual/chain/GraspableSet.h"
#include "ompl_bimanual/chain/Transfer.h"

namespace ompl::bimanual::detail {

/// Looks for a way in a few straight transfers, flipping from where the object lies.
///
/// Graspable cells serve as places to put the object down. This finds the shortest plans, but promises nothing: the
/// stored transfers are the fallback.
std::optional<Transfers> findShortRoute(const Search& search, const GraspableSet& set, const Configuration& start,
                                        const Configuration& goal, int effort, Random& random);

/// Cells, mostly from the inside of the components, where there are many holds.
std::vector<Pose> sampleLandings(const CellModel& cell, const GraspableSet& set, const std::vector<int>& components,
                                 int count, Random& random);

/// The indices of the landings that some holds at the station also fit, those that take the least joint travel first.
std::vector<std::size_t> rankLandings(HoldsAtPose& holdsHere, const Configuration& arms,
                                      const std::vector<Pose>& landings);

}  // namespace ompl::bimanual::detail
