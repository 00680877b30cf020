#pragma once

#include "ompl_bimanual/base/geometry/PoseMath.h"

namespace ompl::bimanual::detail {

/// Over all classes and heights.
constexpr int kMostGridPoints = 4'000'000;

/// A grid over (x, y, θ), where (x, y) is under the centre of mass. θ wraps around.
struct PlacementGrid {
  Vector2 origin = Vector2::Zero();
  double step = 0;
  Eigen::Array3i size = Eigen::Array3i::Zero();

  int points() const { return size.prod(); }
  double angleStep() const { return kTurn / size.z(); }

  Eigen::Array3i indices(int point) const {
    return {point / size.z() / size.y(), point / size.z() % size.y(), point % size.z()};
  }

  /// -1 outside the grid.
  int pointAt(const Eigen::Array3i& at) const {
    if ((at.head<2>() < 0).any() || (at.head<2>() >= size.head<2>()).any()) return -1;
    return (at.x() * size.y() + at.y()) * size.z() + (at.z() % size.z() + size.z()) % size.z();
  }

  Vector3 coordinates(int point) const {
    const Eigen::Array3i at = indices(point);
    return {origin.x() + step * at.x(), origin.y() + step * at.y(), angleStep() * at.z()};
  }

  /// -1 outside the grid.
  int nearestPoint(const Vector3& at) const {
    const Vector2 steps = (at.head<2>() - origin) / step;
    return pointAt(Eigen::Array3d(steps.x(), steps.y(), at.z() / angleStep()).round().max(-1e9).min(1e9).cast<int>());
  }
  /// Squared, in grid steps.
  double squaredDistance(const Vector3& a, const Vector3& b) const {
    const double turn = nearestTurn(a.z() - b.z(), 0) / angleStep();
    return (a - b).head<2>().squaredNorm() / (step * step) + turn * turn;
  }

  /// Calls `visit(neighbour, axes)` for the up to 26 points around; `axes` counts the coordinates that differ.
  template <typename Visit>
  void forNeighbours(int point, Visit visit) const {
    const Eigen::Array3i at = indices(point);
    const std::array angles{at.z() == 0 ? size.z() - 1 : at.z() - 1, at.z(), at.z() + 1 == size.z() ? 0 : at.z() + 1};
    for (int x = std::max(0, at.x() - 1); x <= std::min(size.x() - 1, at.x() + 1); ++x)
      for (int y = std::max(0, at.y() - 1); y <= std::min(size.y() - 1, at.y() + 1); ++y)
        for (int k = 0; k < 3; ++k)
          if (const int neighbour = (x * size.y() + y) * size.z() + angles[k]; neighbour != point)
            visit(neighbour, std::abs(x - at.x()) + std::abs(y - at.y()) + std::abs(k - 1));
  }

  /// Calls `visit(neighbour)` for those that differ in so many coordinates.
  template <typename Visit>
  void forNeighbours(int point, int axes, Visit visit) const {
    forNeighbours(point, [&](int neighbour, int own) {
      if (own == axes) visit(neighbour);
    });
  }
};

}  // namespace ompl::bimanual::detail
