#pragma once

#include "ompl_bimanual/trajectory/Plan.h"

namespace ompl::bimanual::detail {

struct PlanFault {
  std::string reason;
  double time = 0;  ///< Of the first state that shows it.
};

/// checkPlan(), which also tells when the fault is.
std::optional<PlanFault> findFault(const Cell& cell, const Plan& plan, const PlanPurpose& purpose,
                                   const WorkOptions& options);

}  // namespace ompl::bimanual::detail
