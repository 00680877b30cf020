#pragma once

#include "ompl_bimanual/planning/certificate/CertificateData.h"
#include "ompl_bimanual/planning/planners/LocalPlanners.h"

namespace ompl::bimanual::detail {

// The search for parts that the usual rounds leave cut off. It starts from many of their points, each time on a random
// sample of the refined grasps, and lands anywhere in another group.

/// Tries so many take-offs from each component. Returns transfers between grid points, a few at most for each.
///
/// `search` has the refined grasps. Its cell may differ from that of `set` in all but the object's shape.
std::vector<Waypoints> findWaysOut(const Search& search, const LocalPlanners& planners, const GraspableSet& set,
                                   const std::vector<std::pair<const Component*, int>>& takeOffs, Random random);

/// The components that keep a certificate from being complete.
std::vector<const Component*> cutOffComponents(const CertificateData& data);

/// One round of that search, shared out among those. The transfers' grasps are added to `grasps`, if they are new.
std::vector<Waypoints> findRefinedTransfers(const Search& search, const LocalPlanners& planners,
                                            const CertificateData& data, GraspSet& grasps, Random random);

}  // namespace ompl::bimanual::detail
