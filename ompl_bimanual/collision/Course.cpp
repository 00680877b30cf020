#include "ompl_bimanual/collision/Course.h"

#include <algorithm>
#include <boost/container/small_vector.hpp>

namespace ompl::bimanual::detail {

Course Course::ofLine(const Configuration& from, const Configuration& to, double objectRadius) {
  Course course;
  course.origin = &from;
  course.end = &to;
  for (int a = 0; a < 2; ++a) {
    course.rates[a] = to.arms[a] - from.arms[a];
    course.strays[a].setZero(from.arms[a].size());
  }
  course.objectMoves = &from != &to && from.object.matrix() != to.object.matrix();
  if (course.objectMoves) {
    course.objectShift = to.object.translation() - from.object.translation();
    course.objectSpin = rotationVector(to.object.linear() * from.object.linear().transpose());
    course.objectCurving = course.objectSpin.squaredNorm() * objectRadius / 2;
  }
  return course;
}

Polyline::Polyline(std::span<const Configuration> waypoints, double objectRadius, const Hull* hull)
    : waypoints_(waypoints), objectRadius_(objectRadius), lines_(waypoints.size() - 1) {
  double height = hull != nullptr ? hull->lowest(waypoints[0].object) : 0;
  for (std::size_t i = 0; i < lines_.size(); ++i) {
    lines_[i].lowest = height;
    if (waypoints[i].object.matrix() == waypoints[i + 1].object.matrix()) continue;
    const Course line = Course::ofLine(waypoints[i], waypoints[i + 1], objectRadius);
    const double before = std::exchange(height, hull != nullptr ? hull->lowest(waypoints[i + 1].object) : 0);
    lines_[i] = {line.lowestOfLine(std::min(before, height), objectRadius), line.objectCurving / 4, true};
  }
}

double Polyline::lowest(int first, int last) const {
  return std::ranges::min(std::span(lines_).subspan(first, last - first), {}, &Line::lowest).lowest;
}

/// The line runs through the middle waypoint, along the chord. Each waypoint is measured against the nearest s, and
/// the lines between them stray no more than their ends do.
Course Polyline::over(int first, int last) const {
  const auto run = waypoints_.subspan(first, last - first + 1);
  const Configuration& middle = run[run.size() / 2];
  Course course = Course::ofLine(run.front(), run.back(), objectRadius_);
  course.origin = course.end = &middle;
  const double perChord = 1 / (course.rates[0].squaredNorm() + course.rates[1].squaredNorm() + 1e-18);
  boost::container::small_vector<double, 64> shares;
  double farthest = 0;
  for (const Configuration& waypoint : run) {
    double along = 0;
    for (int a = 0; a < 2; ++a)
      for (int j = 0; j < middle.arms[a].size(); ++j)
        along += (waypoint.arms[a][j] - middle.arms[a][j]) * course.rates[a][j];
    const double s = shares.emplace_back(along * perChord);
    farthest = std::max(farthest, std::abs(s));
    for (int a = 0; a < 2; ++a)
      for (int j = 0; j < middle.arms[a].size(); ++j)
        course.strays[a][j] =
            std::max(course.strays[a][j], std::abs(waypoint.arms[a][j] - middle.arms[a][j] - s * course.rates[a][j]));
  }

  const auto lines = std::span(lines_).subspan(first, last - first);
  course.objectMoves = std::ranges::any_of(lines, &Line::objectMoves);
  course.objectCurving = 0;
  if (course.objectMoves) {
    const Matrix3 axes = middle.object.linear();
    const Matrix3 turning = -axes.colwise().cross(course.objectSpin);
    double shift = 0;
    double turn = 0;
    for (std::size_t i = 0; i < run.size(); ++i) {
      const Pose& pose = run[i].object;
      shift = std::max(
          shift, (pose.translation() - middle.object.translation() - shares[i] * course.objectShift).squaredNorm());
      turn = std::max(turn, (pose.linear() - axes - shares[i] * turning).squaredNorm());
    }
    course.objectStray =
        std::sqrt(shift) + std::sqrt(turn) * objectRadius_ + std::ranges::max(lines, {}, &Line::sag).sag;
  }
  for (Joints& rates : course.rates) rates *= 2 * farthest;
  course.objectShift *= 2 * farthest;
  course.objectSpin *= 2 * farthest;
  return course;
}

}  // namespace ompl::bimanual::detail
