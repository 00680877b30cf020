#pragma once

#include "ompl_bimanual/benchmark/Campaign.h"
#include "ompl_bimanual/certificate/CertificateData.h"

namespace ompl::bimanual::detail {

struct BenchmarkQuery {
  Configuration start;
  Configuration goal;
  /// On a closed chain: no straight flip solves it. Otherwise: no pair of holds fits both ends.
  bool hard;
};

/// Query `index` of a suite. It is solvable by construction, not because some planner has solved it.
///
/// Every other closed-chain query is hard, and all those of the other suites, if the scene has any such.
std::optional<BenchmarkQuery> drawQuery(const CellModel& cell, const CertificateData& data, Campaign::Suite suite,
                                        std::uint32_t seed, int index);

}  // namespace ompl::bimanual::detail
