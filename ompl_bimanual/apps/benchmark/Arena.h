#pragma once

#include "ompl_bimanual/benchmark/Campaign.h"

namespace ompl::bimanual::detail {

/// What all the runs of a campaign share: the cell, its certificate and the queries.
class Arena {
 public:
  /// The campaign must outlive this. Throws InputError.
  Arena(const Scene& scene, const Campaign& campaign);

  const CellPtr& cell() const { return cell_; }
  std::atomic<std::uint64_t>& collisionChecks() const { return *collisionChecks_; }
  /// Computed when it is first needed, unless the campaign has one.
  const Certificate& certificate();
  /// The query of one run. Nothing if the suite has none.
  const std::optional<BenchmarkQuery>& query(Suite suite, int index);

 private:
  const Campaign& campaign_;
  std::shared_ptr<std::atomic<std::uint64_t>> collisionChecks_ = std::make_shared<std::atomic<std::uint64_t>>();
  CellPtr cell_;
  std::optional<Certificate> certificate_;
  std::map<std::pair<Suite, int>, std::optional<BenchmarkQuery>> queries_;
};

}  // namespace ompl::bimanual::detail
