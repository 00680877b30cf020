#pragma once

#include "ompl_bimanual/base/geometry/Hull.h"
#include "ompl_bimanual/geometry/PlacementClass.h"

namespace ompl::bimanual::detail {

/// A pose this near to a stable placement means that placement.
constexpr double kSnapMetres = 2e-3;
constexpr double kSnapRadians = 0.01;

/// How near its support a foot must be for the planner to count on it: a little less than the rule allows.
constexpr double kFootTolerance = 0.85e-3;

/// Is `down`, in the object's frame, within 20° of one of the sides on which it must not rest?
bool isForbiddenSide(const Vector3& down, const std::vector<Vector3>& forbidden);

/// The stable faces, largest first. Faces that are all but level with each other count as one. A facet of a round
/// side is none, since the object that it stands for rolls.
std::vector<PlacementClass> findPlacementClasses(const Hull& hull, const Vector3& com, double margin,
                                                 const std::vector<Vector3>& forbidden);

/// Is the side towards `down` curved about the centre of mass, as a pipe's or a ball's is?
bool isRound(const Hull& hull, const Vector3& com, const Vector3& down);

}  // namespace ompl::bimanual::detail
