#pragma once

#include "ompl_bimanual/io/certificates/CertificateFields.h"
#include "ompl_bimanual/planning/certificate/Survey.h"

namespace ompl::bimanual::detail {

// Format 1 has components and Type B transfers, but no slides or transits.

/// `data` has its grid. Throws InputError.
void readFormer(const CellModel& cell, const JsonField& root, CertificateData& data);

/// With no stored slides to replay, the points of each component are joined again by search. Empty if they all are.
std::string formerComponentsFault(const Search& search, const CertificateData& data, const Survey& survey);

/// Format 1 lists only the placements that need no overhang to be stable.
bool standsOnVertices(const CellModel& cell, const Pose& pose);

}  // namespace ompl::bimanual::detail
