#pragma once

#include <array>
#include <span>
#include <vector>

#include "ompl_bimanual/trajectory/BothArms.h"

namespace ompl::bimanual::detail {

/// The vertices from `first` to `last`, both included.
struct Window {
  int first;
  int last;

  int size() const { return last - first + 1; }
};

/// A row for each vertex of a polygon, and a column for each coordinate.
using Vertices = Eigen::MatrixXd;

/// The joints of both arms in each state.
Vertices verticesOf(std::span<const Configuration> states);

/// The strain near one vertex, to second order in one joint's values.
struct StrainTerms {
  double slope = 0;
  /// The second derivatives by this vertex's value, and by its own, the next one's and the one's after that.
  std::array<double, 3> curvature{};
};

/// A motion from rest to rest as the optimiser sees it: a polygon in joint space, with a time for each edge.
///
/// The arms run on the polygon's quadratic B-spline, as smooth() has it: a parabola from the middle of each edge to the
/// middle of the next. With the times fixed, each velocity and acceleration is then linear in the vertices, and so is
/// its share of the joint's limit. A joint's **strain** is the sum of a high power of those shares. It is convex, and
/// nearly all of it is owed to the limits that bind. So moving vertices to less strain, and then timing them anew,
/// gives a quicker motion. A small part of the strain is the square of the accelerations, which calms the other joints.
class TimedPolygon {
 public:
  /// `bounds` must outlive this. No two vertices in a row may be the same.
  TimedPolygon(const JointBounds& bounds, Vertices given);

  /// Takes other vertices, and times them.
  void assign(Vertices others);
  /// The index of the last vertex.
  int last() const { return static_cast<int>(vertices.rows()) - 1; }

  Window inner() const { return {1, last() - 1}; }

  /// Gives the edges the least times that the joints' velocities and accelerations allow.
  void retime();
  /// As last timed.
  double seconds() const { return seconds_; }
  double secondsOfEdge(int edge) const { return 1 / rates_[edge]; }
  /// When the motion passes nearest to a vertex.
  double timeOf(int vertex) const { return corners_[vertex].begins + corners_[vertex].seconds / 2; }
  /// Adds the times of vertices that would lie evenly between two, at most `seconds` apart.
  void addTimesBetween(int from, int to, double seconds, std::vector<double>& times) const;
  /// The spline of any coordinates of the vertices, at rising times.
  Vertices at(const Vertices& coordinates, std::span<const double> times) const;

  /// Velocities count to the power 2^`doublings`, and accelerations to half of that.
  /// A low power finds the rough shape in few steps, and a high one is nearer to what the timing goes by.
  void setSharpness(int doublings) { doublings_ = doublings; }
  /// All of a joint's strain that depends on the window.
  double strain(int joint, Window window) const;
  /// The same, and sets one of `terms` for each vertex of the window.
  double expand(int joint, Window window, std::vector<StrainTerms>& terms) const;

  /// The curvature of a spring that ties a joint to a vertex, with `stiffness` times the weight of one acceleration.
  double springAt(int joint, int vertex, double stiffness) const;

  Vertices vertices;

 private:
  /// At a vertex, the acceleration is `out` times the edge that leaves it, less `in` times the edge that arrives.
  struct Corner {
    double in;
    double out;
    double begins;
    double seconds;
  };

  const JointBounds* bounds_;
  std::vector<double> rates_;  // of each edge: 1 over its time
  std::vector<Corner> corners_;
  double seconds_ = 0;
  int doublings_ = 3;
};

/// Vertices at even times, at most `seconds` apart, whose spline is nearly that of `coordinates` on `polygon`. Those
/// that are `fixed` stay, and so do the two ends.
Vertices respaced(const TimedPolygon& polygon, const Vertices& coordinates, const std::vector<bool>& fixed,
                  double seconds);

/// The same polygon, with each edge that takes much longer than `seconds` cut into equal parts.
Vertices subdivided(const TimedPolygon& polygon, const Vertices& coordinates, double seconds);

}  // namespace ompl::bimanual::detail
