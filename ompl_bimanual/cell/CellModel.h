#pragma once

#include <mutex>

#include "ompl_bimanual/cell/Cell.h"
#include "ompl_bimanual/cell/Pace.h"
#include "ompl_bimanual/collision/ExactChecker.h"
#include "ompl_bimanual/collision/Solids.h"
#include "ompl_bimanual/grasping/Equilibrium.h"
#include "ompl_bimanual/grasping/Gripper.h"
#include "ompl_bimanual/placement/Resting.h"

namespace ompl::bimanual::detail {

inline bool never() { return false; }

/// All that the layers below derive from a scene. The grasps and the exact checker are built when first asked for.
class CellModel {
 public:
  enum class Spacing : std::uint8_t { Usual, Fine };

  /// `source` must be valid.
  CellModel(Scene source, CellOptions chosen);

  const Arm& arm(int index) const { return *scene.arms[index]; }
  const InverseKinematics& solver(int index) const { return *solvers_[index]; }
  /// Closed-form solvers take a microsecond where others take tens, so searches can afford to look at more.
  bool hasQuickSolvers() const { return solver(0).isExhaustive() && solver(1).isExhaustive(); }
  bool limitsLoad() const { return arm(0).limitsLoad() || arm(1).limitsLoad(); }
  /// Names a joint that could not keep its arm up; empty if there is none.
  std::string droop(const Configuration& state) const;
  double beat() const { return std::max(paces[0].beat(), paces[1].beat()); }
  /// The checker that the options chose.
  const CollisionChecker& checker() const { return *checker_; }
  const ExactChecker& exact() const;

  /// Null if `stop` fired first. The fine set is for poses at which the usual one has nothing.
  const GraspSet* grasps(Spacing spacing = Spacing::Usual, const StopCondition& stop = never) const;
  /// Takes `known` for the usual set, unless that is already there.
  void adoptGrasps(const std::shared_ptr<const GraspSet>& known) const;
  double graspSpacing(int index) const;

  Configuration home(const Pose& object) const;
  /// The shorter arm's reach: the length by which steps and lifts are scaled.
  double reach() const { return std::min(arm(0).reach.radius, arm(1).reach.radius); }
  /// A box that holds the centre of mass wherever both arms can hold the object.
  Eigen::AlignedBox3d workspace() const;
  /// How far an arm's shoulder can be from a point that its pads touch.
  double touchRange(int index) const;

  const Scene scene;
  const std::shared_ptr<const Mesh> surface;
  const Hull hull;
  const Load load;
  const double objectRadius;  ///< About the centre of mass.
  const Resting resting;
  const FastChecker fast;
  const Solids solids;
  const Material material;
  const std::array<Gripper, 2> grippers;
  const std::array<Pace, 2> paces;
  const CellOptions options;

 private:
  void requireFreeHome() const;

  std::array<std::shared_ptr<const InverseKinematics>, 2> solvers_;
  const CollisionChecker* checker_;
  std::unique_ptr<const CollisionChecker> counting_;
  mutable std::once_flag exactBuilt_;
  mutable std::unique_ptr<const ExactChecker> exact_;
  mutable std::mutex graspsLock_;
  mutable std::array<std::shared_ptr<const GraspSet>, 2> grasps_;
};

}  // namespace ompl::bimanual::detail
