#pragma once

#include "ompl_bimanual/certificate/CertificateData.h"

namespace ompl::bimanual::detail {

/// certify(), inside a task arena and a stop condition that the caller has set up.
Certificate certifyUntil(const CellPtr& cell, const WorkOptions& options, const std::optional<Certificate>& earlier,
                         const StopCondition& stop);

}  // namespace ompl::bimanual::detail
