#pragma once

#include "ompl_bimanual/planning/certificate/CertificateData.h"
#include "ompl_bimanual/planning/planners/LocalPlanners.h"

namespace ompl::bimanual::detail {

/// certify(), inside a task arena and a stop condition that the caller has set up.
Certificate certifyUntil(const CellPtr& cell, const WorkOptions& options, const std::optional<Certificate>& earlier,
                         const Roles& roles, const StopCondition& stop);

/// A new certificate that has each of these transfers, if it is valid and joins two points of the grid.
Certificate certifyAround(const CellPtr& cell, const std::vector<Waypoints>& transfers);

}  // namespace ompl::bimanual::detail
