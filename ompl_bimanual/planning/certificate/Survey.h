#pragma once

#include <map>

#include "ompl_bimanual/motion/holds/Hold.h"
#include "ompl_bimanual/planning/certificate/GraspableSet.h"

namespace ompl::bimanual::detail {

using Progress = std::function<void(const std::string&)>;

/// A usable pair of holds for each graspable point of one level.
using Witnesses = std::map<int, HoldPair>;

/// Where the object can be grasped. It says nothing yet of moving it.
struct Survey {
  GraspableSet set;
  /// For each level that has a graspable point.
  std::vector<std::pair<Level, Witnesses>> levels;
};

/// The grid that the scene's settings ask for. Throws InputError if it is too large.
PlacementGrid gridFor(const CellModel& cell);

/// Tests every point of the grid, with no random numbers. Nothing if the search was stopped.
std::optional<Survey> surveyGrid(const Search& search, const PlacementGrid& grid, const Progress& progress);

/// For a class with no graspable point: the test that the most promising points failed.
std::string whyUngraspable(const Search& search, const PlacementGrid& grid, int placementClass);

}  // namespace ompl::bimanual::detail
