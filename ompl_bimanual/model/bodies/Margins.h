#pragma once

namespace ompl::bimanual::detail {

/// How far the object may sink into a support, or hover over it, and still rest on it.
constexpr double kRestingTolerance = 1e-3;

/// The clearance that planners keep, so that a later check of any part of their motions agrees with them.
constexpr double kPlanningMargin = 1e-4;

/// A finger this near to the object touches it. Jaws that close on a wall of no thickness cannot get any nearer.
constexpr double kTouchingGap = 5e-5;

}  // namespace ompl::bimanual::detail
