#pragma once

#include <span>

#include "ompl_bimanual/geometry/Hull.h"
#include "ompl_bimanual/scene/Waypoints.h"

namespace ompl::bimanual::detail {

/// A motion as a straight line in a parameter s, and the most that it strays from that line.
struct Course {
  /// The line itself, for s from 0 to 1. The ends must outlive the course.
  static Course ofLine(const Configuration& from, const Configuration& to, double objectRadius);

  Pose objectAt(double s) const {
    return objectMoves && s != 0 ? interpolate(origin->object, end->object, s) : origin->object;
  }
  /// A height that no point of the object gets below, on a line whose ends keep above `atEnds`.
  double lowestOfLine(double atEnds, double objectRadius) const {
    return atEnds - objectRadius * objectSpin.norm() * objectSpin.head<2>().norm() / 8;
  }

  const Configuration* origin = nullptr;  ///< At s = 0.
  const Configuration* end = nullptr;     ///< Has the grippers and, on a line, the object at s = 1.
  std::array<Joints, 2> rates;
  std::array<Joints, 2> strays;
  bool objectMoves = false;
  Vector3 objectShift = Vector3::Zero();
  Vector3 objectSpin = Vector3::Zero();
  /// Within `half` of s, a point of the object is within `half² * objectCurving + objectStray` of its tangent at s.
  double objectCurving = 0;
  double objectStray = 0;
};

/// Waypoints joined by lines, on which the grippers stand still.
class Polyline {
 public:
  /// The waypoints must outlive this. Only with a `hull` are the object's heights known.
  Polyline(std::span<const Configuration> waypoints, double objectRadius, const Hull* hull);

  /// All lines from `first` to `last`, for s from -1/2 to 1/2. It may be posed only at 0, which is a waypoint.
  Course over(int first, int last) const;
  /// A height that no point of the object gets below there.
  double lowest(int first, int last) const;

 private:
  struct Line {
    double lowest = 0;
    double sag = 0;  ///< Of a point of the object, from its chord.
    bool objectMoves = false;
  };

  std::span<const Configuration> waypoints_;
  double objectRadius_;
  std::vector<Line> lines_;
};

}  // namespace ompl::bimanual::detail
