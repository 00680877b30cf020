#pragma once

#include "ompl_bimanual/holds/HoldsAtPose.h"
#include "ompl_bimanual/placement/PlacementGrid.h"

namespace ompl::bimanual::detail {

/// Grid cells of one level, between any two of which the arms can slide the object.
struct Component {
  Level level;
  std::vector<int> cells;  ///< In rising order.
  /// Too small for the grid to tell whether it is cut off, or part of a sliver.
  bool isSpeck = false;
};

/// The paper's T_i for every class and height of support, on a grid.
struct GraspableSet {
  /// A component with fewer cells is a speck, unless it is the largest of its class.
  static constexpr int kLeastCells = 8;

  PlacementGrid grid;
  std::vector<Component> components;

  Pose poseOf(const CellModel& cell, const Component& component, int gridCell) const {
    return cell.resting.poseAt(component.level, grid.coordinates(gridCell));
  }
  /// The component's cell that is nearest to (x, y, θ).
  int nearestCell(const Component& component, const Vector3& coordinates) const;

  struct Neighbour {
    int component;
    int cell;
    double distance;  ///< In grid steps.
  };
  /// Up to `count` graspable cells on the level of `pose`, nearest first.
  std::vector<Neighbour> near(const CellModel& cell, const Pose& pose, std::size_t count) const;
};

using Progress = std::function<void(const std::string&)>;

/// The grid that the scene's settings ask for. Throws InputError if it is too large.
PlacementGrid gridFor(const CellModel& cell);

/// Two neighbouring cells are joined only if the motion between them was covered. Nothing if the search was stopped.
std::optional<GraspableSet> findGraspableSet(const Search& search, const PlacementGrid& grid, const Progress& progress);

/// For a class with no graspable cell: the test that the most promising cells failed.
std::string whyUngraspable(const Search& search, const PlacementGrid& grid, int placementClass);

}  // namespace ompl::bimanual::detail
