#pragma once

#include "ompl_bimanual/model/object/Resting.h"
#include "ompl_bimanual/model/robot/Robot.h"
#include "ompl_bimanual/model/robot/Stances.h"
#include "ompl_bimanual/model/tools/Grasping.h"
#include "ompl_bimanual/validity/CarryRules.h"
#include "ompl_bimanual/validity/Validator.h"
#include "ompl_bimanual/validity/collision/ExactChecker.h"
#include "ompl_bimanual/validity/collision/FastChecker.h"
#include "ompl_bimanual/validity/collision/Solids.h"
#include "ompl_bimanual/validity/equilibrium/Equilibrium.h"

namespace ompl::bimanual::detail {

/// A cell as a query sees it, in three layers, of which variants share the lower ones: the parts that never change,
/// the surroundings with the query's additions, and the validator with the user's hooks.
///
/// Only what needs the surroundings takes this. Other functions take the robot or the object.
class CellModel {
  struct FixedParts;
  struct QueryParts;
  std::shared_ptr<const QueryParts> parts_;

 public:
  /// `source` must be valid.
  CellModel(const Scene& source, const CellOptions& chosen);
  /// With these in place of those of `other`.
  CellModel(const CellModel& other, Additions additions);
  CellModel(const CellModel& other, UserHooks hooks) : CellModel(other.parts_, std::move(hooks)) {}
  CellModel(const CellModel&) = delete;
  CellModel& operator=(const CellModel&) = delete;

  const Arm& arm(int index) const { return robot.arm(index); }
  Configuration home(const Pose& pose) const { return robot.home(pose); }

  /// The checker that the options chose. It knows only collisions, so planners ask `validator`.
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

  const Scene& scene;
  const Resting& resting;
  const CarryRules& rules;
  const FastChecker& fast;
  const Solids& solids;

  const Validator validator;

 private:
  CellModel(std::shared_ptr<const QueryParts> parts, UserHooks hooks);

  const CollisionChecker* checker_;
};

/// The same cell, whose validator also asks these hooks; `cell` itself if there are none.
CellPtr withHooks(const CellPtr& cell, UserHooks hooks);

}  // namespace ompl::bimanual::detail
