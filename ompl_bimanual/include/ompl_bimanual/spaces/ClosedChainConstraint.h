#pragma once

#include <ompl/base/Constraint.h>

#include "ompl_bimanual/cell/Cell.h"

namespace ompl::bimanual {

/// The closed chain as a constraint on x = (q1, q2), for OMPL's projected, atlas and tangent-bundle spaces.
///
/// Each arm's tool implies a pose of the object. F(x) is the difference of the two: of their positions at the point
/// midway between the grippers, and of their orientations as a rotation vector. Joints that both arms share are read
/// from q1 alone.
class ClosedChainConstraint : public base::Constraint {
 public:
  /// Takes the grasp from `held`. Throws InputError unless both grippers hold the object there.
  ClosedChainConstraint(CellPtr cell, const Configuration& held, double tolerance = 1e-4);

  /// A real vector space over x, with the joint limits for bounds.
  base::StateSpacePtr makeAmbientSpace() const;

  Eigen::VectorXd coordinates(const Configuration& configuration) const;
  /// With the object where the first arm holds it.
  Configuration configuration(const Eigen::Ref<const Eigen::VectorXd>& x) const;

  void function(const Eigen::Ref<const Eigen::VectorXd>& x, Eigen::Ref<Eigen::VectorXd> out) const override;
  /// Analytic.
  void jacobian(const Eigen::Ref<const Eigen::VectorXd>& x, Eigen::Ref<Eigen::MatrixXd> out) const override;
  /// Damped Newton steps that keep the joint limits, so that a projected sample is not then clamped off the chain.
  bool project(Eigen::Ref<Eigen::VectorXd> x) const override;
  using Constraint::function;
  using Constraint::jacobian;
  using Constraint::project;

 private:
  Joints jointsOf(const Eigen::Ref<const Eigen::VectorXd>& x, int arm) const;

  CellPtr cell_;
  std::array<double, 2> grippers_;
  std::array<Pose, 2> middleInTool_;
  Pose objectInFirstTool_;
};

}  // namespace ompl::bimanual
