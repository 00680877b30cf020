#include "ompl_bimanual/base/Deadline.h"
#include "ompl_bimanual/base/Parallel.h"
#include "ompl_bimanual/io/certificates/FormerFormat.h"
#include "ompl_bimanual/model/kinematics/NumericalIk.h"
#include "ompl_bimanual/motion/chain/Cover.h"
#include "ompl_bimanual/planning/certificate/CertificateData.h"
#include "ompl_bimanual/trajectory/Timing.h"
#include "ompl_bimanual/validity/equilibrium/OneHand.h"
#include "ompl_bimanual/validity/replay/CarryFault.h"
#include "ompl_bimanual/validity/replay/Replay.h"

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

/// The replay grants all that any model of the contacts might. A query asks more of a stored motion, and takes none
/// that fails this.
std::string plannersFault(const CellModel& cell, const Stretch& stretch) {
  if (stretch.kind == Segment::Kind::Regrasp)
    return keepsAlone(cell, stretch.path.front(), stretch.holding)
               ? ""
               : "one gripper cannot be relied on to keep the object";
  const auto chain = ClosedChain::at(cell, stretch.path.front());
  if (!chain) return "its grasps do not hold the object";
  if (!cell.validator.allAreRegular(stretch.path)) return "an arm is too near a singularity";
  return chain->validator(1).keepsHold(stretch.path)
             ? ""
             : "its grasps cannot be relied on to move the object, so no plan could use it";
}

std::string replayFault(const CellModel& cell, const std::optional<Waypoints>& path, bool isTransfer) {
  if (!path) return "its holds cannot be followed";
  if (!cell.resting.isStable(path->back().object)) return "it ends where the object is not stable";
  Replay replay(cell, path->front());
  std::string fault = replay.begin(Segment::Kind::Transit);
  for (Stretch& stretch : stretchesOf(cell, *path)) {
    auto& [kind, waypoints, holding] = stretch;
    if (kind != Segment::Kind::Regrasp) kind = isTransfer ? Segment::Kind::Transfer : Segment::Kind::Transit;
    if (fault.empty()) fault = replay.begin(kind, holding);
    for (std::size_t i = 0; i < waypoints.size() && fault.empty(); ++i) {
      fault = replay.moveTo(waypoints[i]);
      if (fault.empty() && i > 0) fault = replay.returnFault(waypoints[i - 1]);
    }
    if (fault.empty() && kind != Segment::Kind::Transit) fault = plannersFault(cell, stretch);
  }
  std::vector<Pose> poses;
  if (isTransfer) std::ranges::transform(*path, std::back_inserter(poses), &Configuration::object);
  if (fault.empty()) fault = carryFault(cell, poses, {true, true});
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

/// Coverage means what the scene says only on a grid that is as fine and as wide as the scene's.
std::string gridFault(const PlacementGrid& own, const PlacementGrid& wanted) {
  constexpr double kRounding = 1e-6;
  const auto boxOf = [](const PlacementGrid& grid) {
    return Eigen::AlignedBox2d(grid.origin,
                               grid.origin + grid.step * (grid.size.head<2>() - 1).cast<double>().matrix());
  };
  const Vector2 slack = Vector2::Constant(own.step * (1 - kRounding));
  const bool spans = wanted.points() == 0 ||
                     Eigen::AlignedBox2d(boxOf(own).min() - slack, boxOf(own).max() + slack).contains(boxOf(wanted));
  if (spans && own.step <= wanted.step * (1 + kRounding) && own.size.z() >= wanted.size.z()) return {};
  return fmt::format("its grid has {} points for each class and height, where the scene's has {}", own.points(),
                     wanted.points());
}

/// Coverage is a share of the graspable points, so the file must list them. A few may differ between machines.
/// So may those whose own search gives up, and that only a neighbour's holds happen to reach.
std::string leftOutFault(const Search& search, const CertificateData& data, const Survey& survey) {
  const CellModel& cell = search.cell;
  double listedInAll = 0;
  double missingInAll = 0;
  for (const Component& component : data.graspable.components)
    listedInAll += static_cast<double>(component.points.size());
  for (const auto& [level, witnesses] : survey.levels) {
    const std::vector<int> listed = data.graspable.pointsOn(level);
    const auto missing = std::ranges::count_if(witnesses, [&, on = level](const auto& witness) {
      const Pose pose = cell.resting.poseAt(on, data.graspable.grid.coordinates(witness.first));
      return !std::ranges::binary_search(listed, witness.first) && (!data.isFormer() || standsOnVertices(cell, pose)) &&
             findHolds(search, pose);
    });
    if (missing >= (listed.empty() ? 1 : GraspableSet::kLeastPoints))
      return fmt::format("{} graspable points of {} are left out", missing, describe(data, level));
    missingInAll += static_cast<double>(missing);
  }
  const double coverage = data.coverage * listedInAll / (listedInAll + missingInAll);
  if (data.isFormer() || data.coverage < kLeastCoverage || coverage >= kLeastCoverage) return {};
  return fmt::format("{} graspable points are left out, with which its coverage is {:.3f}", missingInAll, coverage);
}

/// It may have been made with a weaker solver than the arm allows, but with no stronger one.
std::string solverFault(const CellModel& cell, const CertificateData& data) {
  for (int a = 0; a < 2; ++a)
    if (const std::string own = cell.robot.solver(a).name();
        data.solvers[a].starts_with("closed form") && data.solvers[a] != own && !cell.options.solvers[a] &&
        cell.options.kinematics == CellOptions::Kinematics::Automatic)
      return fmt::format("it assumes other inverse kinematics than those of {}, which are: {}", cell.arm(a).name, own);
  return {};
}

std::string surveyFault(const Search& stored, const CertificateData& data, const Progress& progress) {
  const CellModel& cell = stored.cell;
  if (std::string fault = gridFault(data.graspable.grid, gridFor(cell)); !fault.empty()) return fault;
  // A certificate claims only what its own solver finds.
  CellOptions own = cell.options;
  for (int a = 0; a < 2; ++a)
    if (data.solvers[a] == "numerical" && !cell.robot.solver(a).isExhaustive() && !own.solvers[a])
      own.solvers[a] = std::make_shared<NumericalIk>(cell.robot.heldArm(a));
  const auto asMade = own.solvers == cell.options.solvers ? nullptr : std::make_unique<CellModel>(cell.scene, own);
  const GraspSet* grasps = cell.grasping.grasps(GraspSpacing::Usual, stored.stop);
  if (grasps == nullptr) return {};
  GraspSet claimed = *grasps;
  for (std::vector<Grasp>& ofArm : claimed)
    std::erase_if(ofArm, [&](const Grasp& grasp) { return data.format < 3 && grasp.spansHollow; });
  const Search search{asMade ? *asMade : cell, claimed, stored.stop};
  const auto survey = surveyGrid(search, data.graspable.grid, progress);
  if (!survey) return {};
  if (std::string fault = data.isFormer() ? formerComponentsFault({cell, *grasps, stored.stop}, data, *survey) : "";
      !fault.empty())
    return fault;
  return leftOutFault(search, data, *survey);
}

std::string certificateFault(const CellModel& cell, const CertificateData& data, const WorkOptions& options,
                             const StopCondition& stop) {
  if (const std::string changes = changesSince(data.dependencies, cell); !changes.empty())
    return "it is for another cell: changed are " + changes;
  GraspSet grasps = *data.grasps;
  const Search search{cell, grasps, stop};
  std::string fault = regrasp(cell, grasps);
  if (fault.empty()) fault = motionsFault(search, data);
  if (fault.empty()) fault = solverFault(cell, data);
  if (fault.empty() && data.surveyed) fault = surveyFault(search, data, options.progress);
  if (fault.empty() && !data.surveyed && !data.roadmap.levels.empty())
    fault = "it has graspable sets, and says that it was not surveyed";
  return fault.empty() ? data.misstatement : fault;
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
