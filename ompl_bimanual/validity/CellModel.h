#pragma once

#include <mutex>

#include "ompl_bimanual/model/object/Resting.h"
#include "ompl_bimanual/model/robot/Robot.h"
#include "ompl_bimanual/model/robot/Stances.h"
#include "ompl_bimanual/model/tools/Grasping.h"
#include "ompl_bimanual/validity/CarryRules.h"
#include "ompl_bimanual/validity/collision/ExactChecker.h"
#include "ompl_bimanual/validity/collision/FastChecker.h"
#include "ompl_bimanual/validity/collision/Solids.h"
#include "ompl_bimanual/validity/equilibrium/Equilibrium.h"

namespace ompl::bimanual::detail {

/// A cell as a query sees it: the parts that never change, which all its variants share, and the query's additions.
///
/// Only what needs the surroundings takes this. Other functions take the robot or the object.
class CellModel {
  struct FixedParts;
  std::shared_ptr<const FixedParts> fixed_;

 public:
  /// `source` must be valid.
  CellModel(const Scene& source, const CellOptions& chosen);
  /// With these in place of those of `other`.
  CellModel(const CellModel& other, Additions additions);

  const Arm& arm(int index) const { return robot.arm(index); }
  Configuration home(const Pose& pose) const { return robot.home(pose); }

  /// The checker that the options chose.
  const CollisionChecker& checker() const { return *checker_; }
  /// Built when first asked for.
  const ExactChecker& exact() const;

  /// A box that holds the centre of mass wherever both arms can hold the object.
  Eigen::AlignedBox3d workspace() const;

  const Robot& robot;
  const ObjectModel& object;
  const Grasping& grasping;
  const Stances& stances;
  const CellOptions& options;

  const Scene scene;
  const Resting resting;
  const CarryRules rules;
  const FastChecker fast;
  const Solids solids;

 private:
  CellModel(std::shared_ptr<const FixedParts> fixed, Additions additions);

  const CollisionChecker* checker_;
  std::unique_ptr<const CollisionChecker> counting_;
  mutable std::once_flag exactBuilt_;
  mutable std::unique_ptr<const ExactChecker> exact_;
};

}  // namespace ompl::bimanual::detail
