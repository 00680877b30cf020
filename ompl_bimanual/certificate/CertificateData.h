#pragma once

#include "ompl_bimanual/certificate/Certificate.h"
#include "ompl_bimanual/chain/GraspableSet.h"
#include "ompl_bimanual/chain/QuasiStaticCheck.h"

namespace ompl::bimanual::detail {

/// A Type B transfer between grid cells of two components. It may be run in either direction.
struct StoredTransfer {
  std::array<int, 2> components;
  std::array<int, 2> cells;
  Waypoints motion;
};

/// The hash of each part of a cell that a certificate depends on, by the name that an error gives it.
using Dependencies = std::map<std::string, std::string>;

struct CertificateData {
  Dependencies dependencies;
  Settings settings;
  double weightReserve = kWeightReserve;
  std::array<std::string, 2> solvers;
  std::vector<Vector3> classDowns;
  std::shared_ptr<const GraspSet> grasps;
  /// False if time ran out before the graspable sets were known; they are then empty.
  bool surveyed = false;
  GraspableSet graspable;
  std::vector<StoredTransfer> transfers;
  /// The whole rounds of search so far. A resumed run goes on from here, and so tries new queries.
  int rounds = 0;
  bool ranOutOfTime = false;

  /// Where the time of the run that made this went. Not saved, so that the file is the same every time.
  struct Seconds {
    double grasps = 0;
    double graspableSets = 0;
    double transfers = 0;
  } seconds;
};

Dependencies dependenciesOf(const CellModel& cell);

/// Names the parts of the cell that differ from what the certificate was made for; empty if none do.
std::string changesSince(const Dependencies& dependencies, const CellModel& cell);

/// For a person: "class 2 at z = 0.1".
std::string describe(const Component& component);

}  // namespace ompl::bimanual::detail
