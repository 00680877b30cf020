#include "ompl_bimanual/certificate/CertificateData.h"
#include "ompl_bimanual/certificate/FormerFormat.h"
#include "ompl_bimanual/chain/Cover.h"
#include "ompl_bimanual/robot/NumericalIk.h"
#include "ompl_bimanual/timing/Timing.h"
#include "ompl_bimanual/trajectory/Replay.h"
#include "ompl_bimanual/util/Deadline.h"
#include "ompl_bimanual/util/Parallel.h"

namespace ompl::bimanual {
namespace {

using namespace detail;

/// Each grasp is closed again where the file puts it; what that gives takes the place of the file's.
std::string regrasp(const CellModel& cell, GraspSet& grasps) {
  for (int a = 0; a < 2; ++a) {
    for (std::size_t i = 0; i < grasps[a].size(); ++i) {
      auto held = cell.grasping.gripper(a).holding(grasps[a][i].tool, grasps[a][i].grip);
      if (!held) return fmt::format("grasp {} of {} does not hold the object", i, cell.arm(a).name);
      grasps[a][i].contacts = held->contacts;
    }
  }
  return {};
}

std::string replayFault(const CellModel& cell, const std::optional<Waypoints>& path, bool isTransfer) {
  if (!path) return "its holds cannot be followed";
  Replay replay(cell, path->front());
  std::string fault = replay.begin(Segment::Kind::Transit);
  for (auto [kind, waypoints, holding] : stretchesOf(cell, *path)) {
    if (kind != Segment::Kind::Regrasp) kind = isTransfer ? Segment::Kind::Transfer : Segment::Kind::Transit;
    if (fault.empty()) fault = replay.begin(kind, holding);
    for (std::size_t i = 0; i < waypoints.size() && fault.empty(); ++i) fault = replay.moveTo(waypoints[i]);
  }
  return fault.empty() ? replay.begin(Segment::Kind::Transit) : fault;
}

std::string patchFault(const StoredMotions& motions, const Level& level, const Patch& patch) {
  const auto root = motions.stateAt(level, patch, 0);
  std::string fault = root ? motions.search().cell.solids.enclosure(*root) : "";
  for (int node = 0; node < std::ssize(patch.nodes) && fault.empty() && !motions.search().stop(); ++node)
    fault = replayFault(motions.search().cell, motions.slide(level, patch, std::max(0, patch.nodes[node].parent), node),
                        true);
  return fault;
}

std::string motionsFault(const Search& search, const CertificateData& data) {
  const Roadmap& roadmap = data.roadmap;
  const StoredMotions motions(search, data.graspable.grid);
  std::vector<std::pair<std::string, std::function<std::string()>>> replays;
  replays.reserve(roadmap.transfers.size());
  for (std::size_t i = 0; i < roadmap.transfers.size(); ++i)
    replays.emplace_back(fmt::format("transfer {}", i),
                         [&, i] { return replayFault(search.cell, roadmap.transfers[i].motion, true); });
  for (const LevelRoadmap& level : roadmap.levels) {
    const std::string name = describe(data, level.level);
    for (std::size_t i = 0; i < level.transits.size(); ++i)
      replays.emplace_back(fmt::format("transit {} of {}", i, name), [&, i] {
        return replayFault(search.cell, motions.transit(roadmap, level.transits[i]), false);
      });
    for (std::size_t i = 0; i < level.patches.size(); ++i)
      replays.emplace_back(fmt::format("patch {} of {}", i, name),
                           [&, i] { return patchFault(motions, level.level, level.patches[i]); });
  }
  std::vector<std::string> faults(replays.size());
  const int first = parallelFindFirst(static_cast<int>(replays.size()), [&](int i) {
    if (!search.stop()) faults[i] = replays[i].second();
    return !faults[i].empty();
  });
  return first == std::ssize(replays) ? "" : fmt::format("{}: {}", replays[first].first, faults[first]);
}

/// Coverage is a share of the graspable cells, so the file must list them. A few may differ between machines.
/// So may those whose own search gives up, and that only a neighbour's holds happen to reach.
std::string leftOutFault(const Search& search, const CertificateData& data, const Survey& survey) {
  const CellModel& cell = search.cell;
  for (const auto& [level, witnesses] : survey.levels) {
    const std::vector<int> listed = data.graspable.cellsOn(level);
    const auto missing = std::ranges::count_if(witnesses, [&, on = level](const auto& witness) {
      const Pose pose = cell.resting.poseAt(on, data.graspable.grid.coordinates(witness.first));
      return !std::ranges::binary_search(listed, witness.first) && (!data.isFormer() || standsOnVertices(cell, pose)) &&
             findHolds(search, pose);
    });
    if (missing >= (listed.empty() ? 1 : GraspableSet::kLeastCells))
      return fmt::format("{} graspable cells of {} are left out", missing, describe(data, level));
  }
  return {};
}

std::string certificateFault(const CellModel& cell, const CertificateData& data, const WorkOptions& options,
                             const StopCondition& stop) {
  if (const std::string changes = changesSince(data.dependencies, cell); !changes.empty())
    return "it is for another cell: changed are " + changes;
  if (!data.surveyed) return {};
  GraspSet grasps = *data.grasps;
  if (std::string fault = regrasp(cell, grasps); !fault.empty()) return fault;
  const Search search{cell, grasps, stop};
  if (std::string fault = motionsFault(search, data); !fault.empty()) return fault;
  // A certificate claims only what its own solver finds.
  CellOptions own = cell.options;
  for (int a = 0; a < 2; ++a)
    if (data.solvers[a] == "numerical" && !cell.robot.solver(a).isExhaustive() && !own.solvers[a])
      own.solvers[a] = std::make_shared<NumericalIk>(cell.arm(a));
  const auto asMade = own.solvers == cell.options.solvers ? nullptr : std::make_unique<CellModel>(cell.scene, own);
  const Search surveyor{asMade ? *asMade : cell, grasps, stop};
  const auto survey = surveyGrid(surveyor, data.graspable.grid, options.progress);
  if (!survey) return {};
  if (std::string fault = data.isFormer() ? formerComponentsFault(search, data, *survey) : ""; !fault.empty())
    return fault;
  return leftOutFault(surveyor, data, *survey);
}

}  // namespace

std::optional<std::string> checkCertificate(const Cell& cell, const Certificate& certificate,
                                            const WorkOptions& options) {
  requireNoClutter(cell.scene());
  return runWithin(options, [&](const StopCondition& stop) {
    const std::string fault = certificateFault(cell.model(), certificate.data(), options, stop);
    if (stop()) throw OutOfTime("time ran out before the certificate was verified");
    return fault.empty() ? std::nullopt : std::optional(fault);
  });
}

}  // namespace ompl::bimanual
