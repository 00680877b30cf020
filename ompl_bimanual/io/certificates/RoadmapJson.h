#pragma once

#include "ompl_bimanual/io/certificates/CertificateFields.h"

namespace ompl::bimanual::detail {

// The grasps and the roadmap from format 2 on; docs/certificate-format.md has the columns.

/// Adds them to `root`.
void writeRoadmap(const CertificateData& data, Json& root);

/// `data` has its grid. Returns whether all levels were kept; see LevelReader. Throws InputError.
bool readRoadmap(const CellModel& cell, const JsonField& root, CertificateData& data);

}  // namespace ompl::bimanual::detail
