#pragma once

#include "ompl_bimanual/planning/certificate/CertificateData.h"
#include "ompl_bimanual/planning/certificate/PatchDraft.h"
#include "ompl_bimanual/planning/planners/LocalPlanners.h"

namespace ompl::bimanual::detail {

/// A transfer that is ready to be stored, with a patch of one node at each of its ends.
struct TypeBEdge {
  std::array<Level, 2> levels;
  std::array<std::unique_ptr<PatchDraft>, 2> ends;
  Waypoints motion;
  std::vector<float> packed;
};

/// One round of search for transfers between components of different groups.
///
/// The first round joins all neighbours, since more transfers give shorter plans. Later ones try only what the
/// certificate still lacks, with more queries, with tipping, and with CCPlanner's trees.
std::vector<TypeBEdge> findTypeBEdges(const StoredMotions& motions, const LocalPlanners& planners,
                                      const CertificateData& data, Random random);

/// Nothing unless the motion runs between grid points, on listed grasps, and is still valid as it would be stored.
std::optional<TypeBEdge> edgeAlong(const StoredMotions& motions, const Waypoints& motion);

}  // namespace ompl::bimanual::detail
