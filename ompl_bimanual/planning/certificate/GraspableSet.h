#pragma once

#include "ompl_bimanual/model/object/PlacementGrid.h"
#include "ompl_bimanual/validity/CellModel.h"

namespace ompl::bimanual::detail {

/// Grid points of one level that belong together: neighbours in a survey, and joined by stored slides and transits in
/// a certificate.
struct Component {
  Level level;
  std::vector<int> points;  ///< In rising order.
  /// Too small for the grid to tell whether it is cut off, or part of a sliver.
  bool isSpeck = false;
  /// Components that transfers join have the same. Group 0 has the most points.
  int group = 0;
};

/// The paper's T_i for every class and height of support, on a grid.
struct GraspableSet {
  /// A component with fewer points is a speck, unless it is the largest of its level.
  static constexpr int kLeastPoints = 8;

  PlacementGrid grid;
  std::vector<Component> components;

  Pose poseOf(const CellModel& cell, const Component& component, int point) const {
    return cell.resting.poseAt(component.level, grid.coordinates(point));
  }
  /// The component's point that is nearest to (x, y, θ).
  int nearestPoint(const Component& component, const Vector3& coordinates) const;

  struct Neighbour {
    int component;
    int point;
    double distance;  ///< In grid steps.
  };
  /// Up to `count` graspable points on the level of `pose`, nearest first.
  std::vector<Neighbour> near(const CellModel& cell, const Pose& pose, std::size_t count) const;

  /// The components of one group.
  GraspableSet group(int number) const;
  /// In rising order.
  std::vector<int> pointsOn(const Level& level) const;
  /// Adds the components of one level, the largest first, and marks the specks.
  void addLevel(std::vector<Component> found);
};

}  // namespace ompl::bimanual::detail
