#pragma once

#include "ompl_bimanual/planning/certificate/CertificateData.h"

namespace ompl::bimanual::detail {

/// What would join the largest part that a certificate leaves cut off, in a user's words. Empty if nothing is cut off.
///
/// It is found by trial: the search for a way out is run again in cells that each lack one possible cause.
std::string findRemedy(const Cell& cell, const CertificateData& data, const StopCondition& stop);

}  // namespace ompl::bimanual::detail
