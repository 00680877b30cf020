#pragma once

#include "ompl_bimanual/planning/certificate/CertificateData.h"

namespace ompl::bimanual::detail {

/// Works out from the roadmap all that follows from it: the components, their groups, the coverage and the graph.
void regroup(const CellModel& cell, CertificateData& data);

/// The components of each group, without the specks. The group with the most points comes first.
std::vector<std::vector<int>> groupsOf(const CertificateData& data);

/// The levels that have graspable points, of which none is in group 0.
std::vector<Level> unreachedLevels(const CertificateData& data);

/// Is a tenth or more of the graspable points cut off, and most of that in large components? Joining specks then brings
/// the end no nearer.
bool lacksLargeParts(const CertificateData& data);

bool isJoinedToHome(const CertificateData& data);

/// Does any of its motions?
bool movesObject(const CertificateData& data);

/// Empty for a complete certificate.
std::string whyIncomplete(const CertificateData& data);

}  // namespace ompl::bimanual::detail
