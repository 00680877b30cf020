#pragma once

#include <atomic>
#include <deque>
#include <limits>

#include "ompl_bimanual/model/bodies/Assembly.h"
#include "ompl_bimanual/model/robot/Arm.h"

namespace ompl::bimanual::detail {

/// The room that some points take as they turn about the z axis.
class Revolved {
 public:
  /// Adds the convex hull of two or more points, and all within `margin` of it.
  void add(std::span<const Vector3> points, double margin = 0);
  /// Adds each triangle. `mesh` must outlive this.
  void add(const Mesh& mesh, const Pose& pose);
  double radius() const { return radius_; }
  /// One cylinder along z that holds it all.
  Shape cylinder() const {
    return Shape::cylinder(radius_, high_ - low_, shifted(Pose::Identity(), {0, 0, (low_ + high_) / 2}));
  }
  /// A few that do so more closely.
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

/// The angles of one or two joints at which two bodies of an arm are apart, however a further joint between them is
/// turned.
///
/// Links that are two or three joints apart pass close by each other all the time, which would make them the dearest
/// pairs of every motion check. So one of them is revolved about its joint, and each sector of the other joints is
/// proved clear once, when it is first asked about. Safe to use from many threads.
class ClearAngles {
 public:
  static constexpr int kSectors = 32;  ///< Of one joint's turn.
  /// With one joint, the second means nothing.
  using Angles = std::array<double, 2>;

  /// The frame of `revolved` is at `chain[0] * Rz(θ0) * chain[1]` in that of `body`. With two joints,
  /// `* Rz(θ1) * chain[2]` follows.
  ClearAngles(Assembly body, std::vector<Pose> chain, const Revolved& revolved);

  int joints() const { return static_cast<int>(chain_.size()) - 1; }
  /// `true` proves a gap of kPlanningMargin throughout `middle ± half`.
  bool covers(const Angles& middle, const Angles& half) const;
  /// For one joint: a bit for each sector that covers() has so far found clear throughout.
  std::uint32_t clearSectors() const { return clearSectors_.load(std::memory_order_relaxed); }

 private:
  struct Ring {
    Assembly body;
    Angles levers{};
  };
  /// Some slices of each joint, counted from the angle 0.
  struct Slices {
    std::array<int, 2> first;
    std::array<int, 2> count;
  };

  /// A bit for each of the sector's slices that could not be proved clear.
  unsigned doubtfulSlices(const std::array<int, 2>& sector) const;
  /// Adds those of one ring.
  unsigned doubtfulSlices(const Ring& ring, const Slices& slices, unsigned soFar) const;

  Assembly body_;
  std::vector<Pose> chain_;
  /// A sector has 16 slices: so many along each joint.
  std::array<int, 2> slices_;
  std::deque<BoxTree> trees_;
  std::vector<Ring> rings_;
  mutable std::vector<std::atomic<unsigned>> clearSlices_;  // 0 if untried: the high bits are otherwise set
  mutable std::atomic<std::uint32_t> clearSectors_ = 0;
};

}  // namespace ompl::bimanual::detail
