#include "ompl_bimanual/certificate/CertificateData.h"
#include "ompl_bimanual/trajectory/Replay.h"
#include "ompl_bimanual/transit/Transit.h"
#include "ompl_bimanual/util/Deadline.h"
#include "ompl_bimanual/util/Parallel.h"

namespace ompl::bimanual {
namespace {

using namespace detail;

/// Each grasp is closed again where the file puts it; what that gives takes the place of the file's.
std::string regrasp(const CellModel& cell, GraspSet& grasps) {
  for (int a = 0; a < 2; ++a) {
    for (std::size_t i = 0; i < grasps[a].size(); ++i) {
      auto held = cell.grippers[a].holding(grasps[a][i].tool, grasps[a][i].grip);
      if (!held) return fmt::format("grasp {} of {} does not hold the object", i, cell.arm(a).name);
      grasps[a][i].contacts = held->contacts;
    }
  }
  return {};
}

/// Each component must lie inside one that a new survey finds, and none that is no speck may be missing.
std::string componentsFault(const GraspableSet& claimed, const GraspableSet& found) {
  const auto holds = [](const Component& whole, const Component& part) {
    return whole.level == part.level && std::ranges::includes(whole.cells, part.cells);
  };
  for (const Component& component : claimed.components)
    if (std::ranges::none_of(found.components, [&](const Component& other) { return holds(other, component); }))
      return fmt::format("{} is not graspable and connected throughout", describe(component));
  for (const Component& component : found.components) {
    const auto reports = [&](const Component& other) { return !other.isSpeck && holds(component, other); };
    if (!component.isSpeck && std::ranges::none_of(claimed.components, reports))
      return fmt::format("the component in {} is left out", describe(component));
  }
  return {};
}

std::string transferFault(const Search& search, const GraspableSet& set, const StoredTransfer& transfer,
                          Random random) {
  constexpr int kTransitEffort = 32;
  const CellModel& cell = search.cell;
  const Waypoints& motion = transfer.motion;
  for (int end = 0; end < 2; ++end)
    if (!isNear((end == 0 ? motion.front() : motion.back()).object,
                set.poseOf(cell, set.components[transfer.components[end]], transfer.cells[end]), 1e-6, 1e-6))
      return "it does not end in the cells that it names";
  Replay replay(cell, motion.front());
  std::string fault = replay.begin(true);
  for (std::size_t i = 0; i < motion.size() && fault.empty(); ++i) fault = replay.moveTo(motion[i]);
  if (fault.empty()) fault = replay.begin(false);
  for (const Configuration* end : {&motion.front(), &motion.back()})
    if (fault.empty() && planTransit(search, cell.home(end->object), *end, {kTransitEffort}, random).path.empty())
      fault = "no transit from home to one of its ends was found";
  return fault;
}

std::string certificateFault(const CellModel& cell, const CertificateData& data, const WorkOptions& options,
                             const StopCondition& stop) {
  if (const std::string changes = changesSince(data.dependencies, cell); !changes.empty())
    return "it is for another cell: changed are " + changes;
  if (!data.surveyed) return {};
  GraspSet grasps = *data.grasps;
  if (std::string fault = regrasp(cell, grasps); !fault.empty()) return fault;
  const Search search{cell, grasps, stop};
  std::vector<std::string> faults(data.transfers.size());
  parallelFor(faults.size(), [&](std::size_t i) {
    if (!stop()) faults[i] = transferFault(search, data.graspable, data.transfers[i], Random(options.seed, i));
  });
  for (std::size_t i = 0; i < faults.size(); ++i)
    if (!faults[i].empty()) return fmt::format("transfer {}: {}", i, faults[i]);
  const auto found = findGraspableSet(search, data.graspable.grid, options.progress);
  return found ? componentsFault(data.graspable, *found) : "";
}

}  // namespace

std::optional<std::string> checkCertificate(const Cell& cell, const Certificate& certificate,
                                            const WorkOptions& options) {
  return runWithin(options, [&](const StopCondition& stop) {
    const std::string fault = certificateFault(cell.model(), certificate.data(), options, stop);
    if (stop()) throw OutOfTime("time ran out before the certificate was verified");
    return fault.empty() ? std::nullopt : std::optional(fault);
  });
}

}  // namespace ompl::bimanual
