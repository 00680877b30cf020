#pragma once

#include "ompl_bimanual/benchmark/Campaign.h"
#include "ompl_bimanual/planning/certificate/CertificateData.h"

namespace ompl::bimanual::detail {

struct BenchmarkQuery {
  Configuration start;
  Configuration goal;
  /// On a closed chain: no straight flip solves it. Otherwise: no pair of holds fits both ends.
  bool hard;
};

/// Query `index` of a suite. No planner is asked whether it is solvable. A closed-chain query is so by
/// construction; the ends of another lie anywhere in the joined graspable sets, and can be grasped from `home`.
///
/// Every other closed-chain query is hard, and all those of the other suites, if the scene has any such.
std::optional<BenchmarkQuery> drawQuery(const CellModel& cell, const CertificateData& data, Campaign::Suite suite,
                                        std::uint32_t seed, int index);

}  // namespace ompl::bimanual::detail
