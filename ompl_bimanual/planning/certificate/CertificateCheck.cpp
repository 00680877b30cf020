#include "ompl_bimanual/base/Deadline.h"
#include "ompl_bimanual/base/Parallel.h"
#include "ompl_bimanual/motion/chain/Motion.h"
#include "ompl_bimanual/planning/certificate/CertificateData.h"
#include "ompl_bimanual/planning/certificate/Renewal.h"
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

/// The replay grants all that a support might do. A query asks more of a stored motion, and takes none
/// that fails this.
std::string plannersFault(const CellModel& cell, const Motion& motion) {
  if (motion.mode.kind() == Segment::Kind::Regrasp)
    return keepsAlone(cell, motion.path.front(), motion.mode.holding())
               ? ""
               : "one gripper cannot be relied on to keep the object";
  const auto chain = ClosedChain::at(cell, motion.path.front());
  if (!chain) return "its grasps do not hold the object";
  if (!cell.validator.allAreRegular(motion.path)) return "an arm is too near a singularity";
  return chain->validator(1).keepsHold(motion.path)
             ? ""
             : "its grasps cannot be relied on to move the object, so no plan could use it";
}

std::string replayFault(const CellModel& cell, const std::optional<Waypoints>& path, bool isTransfer) {
  if (!path) return "its holds cannot be followed";
  if (!cell.resting.isStable(path->back().object)) return "it ends where the object is not stable";
  Replay replay(cell, path->front());
  std::string fault = replay.begin(Segment::Kind::Transit);
  for (const Motion& motion : motionsAlong(cell, *path)) {
    const Waypoints& waypoints = motion.path;
    Segment::Kind kind = motion.mode.kind();
    if (kind != Segment::Kind::Regrasp) kind = isTransfer ? Segment::Kind::Transfer : Segment::Kind::Transit;
    if (fault.empty()) fault = replay.begin(kind, motion.mode.holding());
    for (std::size_t i = 0; i < waypoints.size() && fault.empty(); ++i) {
      fault = replay.moveTo(waypoints[i]);
      if (fault.empty() && i > 0) fault = replay.returnFault(waypoints[i - 1]);
    }
    if (fault.empty() && kind != Segment::Kind::Transit) fault = plannersFault(cell, motion);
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

/// It may have been made with a weaker solver than the arm allows, but with no stronger one.
std::string solverFault(const CellModel& cell, const CertificateData& data) {
  for (int a = 0; a < 2; ++a)
    if (const std::string own = cell.robot.solver(a).name();
        data.solvers[a].starts_with("closed form") && data.solvers[a] != own && !cell.options.solvers[a] &&
        cell.options.kinematics == CellOptions::Kinematics::Automatic)
      return fmt::format("it assumes other inverse kinematics than those of {}, which are: {}", cell.arm(a).name, own);
  return {};
}

std::string certificateFault(const CellModel& cell, const CertificateData& data, const StopCondition& stop) {
  if (const std::string changes = changesSince(data.dependencies, cell); !changes.empty())
    return "it is for another cell: changed are " + changes;
  GraspSet grasps = *data.grasps;
  const Search search{cell, grasps, stop};
  std::string fault = regrasp(cell, grasps);
  if (fault.empty()) fault = motionsFault(search, data);
  if (fault.empty()) fault = solverFault(cell, data);
  if (fault.empty() && data.surveyed) fault = gridFault(data.graspable.grid, gridFor(cell));
  if (fault.empty() && !data.surveyed && !data.roadmap.levels.empty())
    fault = "it has graspable sets, and says that it was not surveyed";
  return fault.empty() ? data.misstatement : fault;
}

/// Coverage is a share of all graspable points, whichever of them the file lists.
Certificate resurveyed(const CellModel& cell, const Certificate& certificate, const Progress& progress,
                       const StopCondition& stop) {
  const GraspSet* grasps = certificate.data().surveyed ? cell.grasping.grasps(GraspSpacing::Usual, stop) : nullptr;
  const auto survey =
      grasps != nullptr ? surveyGrid({cell, *grasps, stop}, certificate.data().graspable.grid, progress) : std::nullopt;
  if (!survey) return certificate;
  const auto data = std::make_shared<CertificateData>(certificate.data());
  takePointsOf(*survey, cell, *data);
  return Certificate(data);
}

}  // namespace

CertificateVerdict verifyCertificate(const Cell& cell, const Certificate& certificate, const WorkOptions& options) {
  requireNoClutter(cell.scene());
  return runWithin(options, [&](const StopCondition& stop) {
    const std::string fault = certificateFault(cell.model(), certificate.data(), stop);
    CertificateVerdict verdict{fault, certificate};
    if (fault.empty()) verdict = {std::nullopt, resurveyed(cell.model(), certificate, options.progress, stop)};
    if (stop()) throw OutOfTime("time ran out before the certificate was verified");
    return verdict;
  });
}

std::optional<std::string> checkCertificate(const Cell& cell, const Certificate& certificate,
                                            const WorkOptions& options) {
  const auto [fault, measured] = verifyCertificate(cell, certificate, options);
  if (fault || measured.isComplete() || !certificate.isComplete()) return fault;
  return "its motions are valid, but with the graspable points that it does not list, " + measured.whyIncomplete();
}

}  // namespace ompl::bimanual
