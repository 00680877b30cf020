#pragma once

#include <atomic>
#include <deque>
#include <limits>

#include "ompl_bimanual/collision/Assembly.h"
#include "ompl_bimanual/robot/Arm.h"

namespace ompl::bimanual::detail {

/// The room that some points take as they turn about the z axis.
class Revolved {
 public:
  /// Adds the convex hull of two or more points, and all within `margin` of it.
  void add(std::span<const Vector3> points, double margin = 0);
  /// Adds each triangle. `mesh` must outlive this.
  void add(const Mesh& mesh, const Pose& pose);
  double radius() const { return radius_; }
  /// A few cylinders along z that hold it all.
  std::vector<Shape> cylinders() const;

 private:
  struct Point {
    double height;
    double radius;
  };
  struct Line {
    Point from;
    Point to;
    double margin;
  };

  Point include(const Vector3& point, double margin);

  std::vector<Line> lines_;
  std::vector<std::pair<const Mesh*, std::vector<Point>>> meshes_;
  double low_ = INFINITY;
  double high_ = -std::numeric_limits<double>::infinity();
  double radius_ = 0;
};

/// The angles of one joint at which two bodies of an arm are apart, however a second joint between them is turned.
///
/// Links two joints apart pass within millimetres of each other all the time, which would make them the dearest pair
/// of every motion check. So one of them is revolved about its joint, and each sector of the other joint is proved
/// clear once, when it is first asked about. Safe to use from many threads.
class ClearAngles {
 public:
  static constexpr int kSectors = 32;

  /// At the angle θ, the frame of `revolved` is at `before * Rz(θ) * after` in that of `body`.
  ClearAngles(Assembly body, Pose before, const Revolved& revolved, Pose after);

  /// `true` proves a gap of kPlanningSkin throughout `middle ± half`.
  bool covers(double middle, double half) const;
  /// A bit for each sector of a turn that covers() has so far found clear throughout.
  std::uint32_t clearSectors() const { return clearSectors_.load(std::memory_order_relaxed); }

 private:
  static constexpr int kSlices = 16;  ///< Of a sector.
  struct Ring {
    Assembly body;
    double lever = 0;
  };

  /// A bit for each slice that could not be proved clear.
  unsigned doubtfulSlices(int sector) const;
  unsigned doubtfulSlices(const Ring& ring, double middle, int slices) const;

  Assembly body_;
  Pose before_;
  Pose after_;
  std::deque<BoxTree> trees_;
  std::vector<Ring> rings_;
  mutable std::array<std::atomic<unsigned>, kSectors> clearSlices_{};  // 0 if untried: the high bits are then set
  mutable std::atomic<std::uint32_t> clearSectors_ = 0;
};

}  // namespace ompl::bimanual::detail
