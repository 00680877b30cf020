#include "ompl_bimanual/apps/benchmark/Arena.h"

#include "ompl_bimanual/util/InputError.h"

namespace ompl::bimanual::detail {

Arena::Arena(const Scene& scene, const Campaign& campaign) : campaign_(campaign), certificate_(campaign.certificate) {
  for (const auto* obstacles : {&scene.obstacles, &scene.clutter})
    for (const Obstacle& obstacle : *obstacles)
      if (obstacle.shape.mesh && obstacle.shape.mesh->awaitsStart)
        throw InputError("the cloud '" + obstacle.name +
                         "' has `remove_known`, so it differs from query to query; leave that key out for a benchmark");
  CellOptions options = campaign.cell;
  options.collisionChecks = collisionChecks_;
  cell_ = std::make_shared<Cell>(scene, options);
}

const Certificate& Arena::certificate() {
  constexpr double kCertifySeconds = 3600;
  if (certificate_) return *certificate_;
  // The queries come from the certificate, so it is made the quick way whatever way is being measured.
  const WorkOptions& work = campaign_.work;
  const auto quick = std::make_shared<Cell>(cell_->scene(), CellOptions{.solvers = campaign_.cell.solvers});
  return certificate_.emplace(certify(quick, {work.seed, 0, kCertifySeconds, work.stop, work.progress}));
}

const std::optional<BenchmarkQuery>& Arena::query(Suite suite, int index) {
  const auto [entry, isNew] = queries_.try_emplace({suite, index});
  if (!isNew) return entry->second;
  if (campaign_.queries.empty())
    return entry->second = drawQuery(*cell_, certificate(), suite, campaign_.work.seed, index);
  std::vector<const BenchmarkQuery*> given;
  for (const BenchmarkQuery& each : campaign_.queries)
    if (each.suite == suite) given.push_back(&each);
  if (!given.empty()) entry->second = *given[index % given.size()];
  return entry->second;
}

}  // namespace ompl::bimanual::detail
