#pragma once

#include "ompl_bimanual/cell/CellModel.h"
#include "ompl_bimanual/placement/PlacementGrid.h"

namespace ompl::bimanual::detail {

/// Grid cells of one level that belong together: neighbours in a survey, and joined by stored slides and transits in
/// a certificate.
struct Component {
  Level level;
  std::vector<int> cells;  ///< In rising order.
  /// Too small for the grid to tell whether it is cut off, or part of a sliver.
  bool isSpeck = false;
  /// Components that transfers join have the same. Group 0 has the most cells.
  int group = 0;
};

/// The paper's T_i for every class and height of support, on a grid.
struct GraspableSet {
  /// A component with fewer cells is a speck, unless it is the largest of its level.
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

  /// The components of one group.
  GraspableSet group(int number) const;
  /// In rising order.
  std::vector<int> cellsOn(const Level& level) const;
  /// Adds the components of one level, the largest first, and marks the specks.
  void addLevel(std::vector<Component> found);
};

}  // namespace ompl::bimanual::detail
