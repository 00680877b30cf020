#pragma once

#include <boost/container/static_vector.hpp>
#include <span>

#include "ompl_bimanual/base/geometry/Polygon.h"

namespace ompl::bimanual::detail {

/// Where a flat pad meets a surface that curves away from it: a line on a tube, and a point on a ball.
///
/// A pad gives a little, so all the surface that near it counts as pressed. That is right for a flat face that lies a
/// little askew. On a round one it would grant the pad a width, and so a torque about the tube's axis, that it lacks.
///
/// All is in the tool's frame.
class Crest {
 public:
  /// Of the `pieces` of a surface, those within `give` of the pad that presses at `y = face`. `side` is the sign of y
  /// towards that pad.
  Crest(std::span<const Polygon> pieces, double face, double side, double give);

  /// The nearest point of the line; `point` itself on a surface that is flat or hollow.
  Vector3 nearestTo(const Vector3& point) const;
  /// Does the pad meet only the flank of a round surface, from which it would squeeze the object out?
  bool isOnFlank() const { return isOnFlank_; }

 private:
  Vector3 top_ = Vector3::Zero();
  /// The directions, across the pad, in which the surface curves away.
  boost::container::static_vector<Vector3, 2> curved_;
  bool isOnFlank_ = false;
};

}  // namespace ompl::bimanual::detail
