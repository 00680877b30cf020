#pragma once

#include "ompl_bimanual/certificate/Certificate.h"
#include "ompl_bimanual/planning/certificate/GraspableSet.h"
#include "ompl_bimanual/planning/certificate/RoadmapGraph.h"
#include "ompl_bimanual/validity/equilibrium/QuasiStaticCheck.h"

namespace ompl::bimanual::detail {

/// A certificate is complete only if its motions join this share of the graspable points.
constexpr double kLeastCoverage = 0.99;

/// The hash of each part of a cell that a certificate depends on, by the name that an error gives it.
using Dependencies = std::map<std::string, std::string>;

struct CertificateData {
  Dependencies dependencies;
  Settings settings;
  double weightReserve = kWeightReserve;
  std::array<std::string, 2> solvers;
  /// The names of those that its motions may move.
  std::vector<std::string> sharedJoints;
  std::vector<Vector3> classDowns;
  /// For messages: one of the scene's placements in each class, or nothing. Not saved.
  std::vector<std::string> classNames;
  std::vector<std::string> nestNames;

  std::shared_ptr<const GraspSet> grasps;
  /// False if time ran out before the graspable sets were known; they are then empty.
  bool surveyed = false;
  Roadmap roadmap;
  /// The whole rounds of search so far. A resumed run goes on from here, and so tries new queries. With none, it
  /// first judges the motions and surveys the grid again, since an older release may have made them.
  int rounds = 0;
  bool ranOutOfTime = false;
  /// What would join the parts that it leaves cut off, if that was looked for.
  std::string remedy;
  /// Something that the file says of itself and that is not so, for `check` to report. Nothing else goes by it.
  std::string misstatement;

  // What follows from the roadmap; see regroup(). Only the grid is saved.
  GraspableSet graspable;
  RoadmapGraph graph;
  std::vector<NodeId> mainPatches;  ///< Those of group 0.
  double coverage = 0;

  /// Where the time of the run that made this went. Not saved, so that the file is the same every time.
  struct Seconds {
    double grasps = 0;
    double graspableSets = 0;
    double transfers = 0;
    double patches = 0;
  } seconds;
};

/// A certificate of this cell with nothing in it yet, not even a grid.
CertificateData emptyCertificate(const CellModel& cell);

void requireNoClutter(const Scene& scene);
/// With `settings` in place of the scene's.
Dependencies dependenciesOf(const CellModel& cell, const Settings& settings);
inline Dependencies dependenciesOf(const CellModel& cell) { return dependenciesOf(cell, cell.scene.settings); }
/// Names the parts of the cell that differ from what the certificate was made for; empty if none do.
std::string changesBetween(const Dependencies& dependencies, const Dependencies& now);
inline std::string changesSince(const Dependencies& dependencies, const CellModel& cell) {
  return changesBetween(dependencies, dependenciesOf(cell));
}

/// For a person: "'on_back' (class 2) at z = 0.1".
std::string describe(const CertificateData& data, const Level& level);

}  // namespace ompl::bimanual::detail
