#pragma once

#include "ompl_bimanual/motion/holds/ObjectPath.h"

namespace ompl::bimanual::detail {

// The paper's way to make a Type B query that is likely to be solvable. Placements are (x, y, θ). `spread`, from 0
// to 1, is how far to perturb them.

/// A placement on the midline between the robots, turned so that tipping onto the face of `target` is a flip about
/// the axis between them. `shared` has the values of the joints that they share.
Vector3 takeOffOfFlip(const CellModel& cell, const Joints& shared, int placementClass, int target, double spread,
                      Random& random);

/// Where the object comes to lie if it is tipped from `from` onto the face of `target`.
Vector3 landingOfFlip(const CellModel& cell, const Pose& from, int target, double spread, Random& random);

/// The simple ways from one resting pose to another on which the object hits nothing: sliding, carrying and, if asked
/// for, tipping.
std::vector<ObjectPath> straightTransfers(const CellModel& cell, const Pose& from, const Pose& to, bool tipping);

}  // namespace ompl::bimanual::detail
