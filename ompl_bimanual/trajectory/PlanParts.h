#pragma once

#include <span>

#include "ompl_bimanual/trajectory/Plan.h"

namespace ompl::bimanual::detail {

/// Their times go on from the plan's end.
void appendSegments(Plan& plan, std::span<const Segment> segments);

/// A plan from rest to rest, cut where the grippers first hold the object and where they last do. The arms stand still
/// there, so each part may be exchanged for another with the same ends.
struct PlanParts {
  /// For a plan that moves the object. One that starts held has an empty approach.
  explicit PlanParts(const Plan& whole);

  /// One plan again, from the first state of the approach to the last of the retreat.
  Plan joined() const;

  Plan approach;
  Plan carry;
  Plan retreat;
};

}  // namespace ompl::bimanual::detail
