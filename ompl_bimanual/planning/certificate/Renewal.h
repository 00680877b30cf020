#pragma once

#include "ompl_bimanual/planning/certificate/CertificateData.h"
#include "ompl_bimanual/planning/certificate/Survey.h"

namespace ompl::bimanual::detail {

// Bringing a certificate up to date with rules, grasps and solvers that may have changed since it was made.

/// Takes out each stored motion that the cell's validator refuses, and returns how many. A patch that loses a slide
/// falls into two. The certificate's grasps become `listed`, and those of its own that its patches still use.
int dropInvalidMotions(const CellModel& cell, const GraspSet& listed, CertificateData& data);

/// Makes its graspable points those of a survey on its grid, and those that its patches reach.
void takePointsOf(const Survey& survey, const CellModel& cell, CertificateData& data);

}  // namespace ompl::bimanual::detail
