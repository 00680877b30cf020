#include "ompl_bimanual/spaces/ClosedChainConstraint.h"

#include <ompl/base/spaces/RealVectorStateSpace.h>

#include <Eigen/Cholesky>

#include "ompl_bimanual/motion/chain/ClosedChain.h"

namespace ompl::bimanual {
namespace {

using namespace detail;

Matrix3 crossMatrix(const Vector3& v) { return Matrix3{{0, -v.z(), v.y()}, {v.z(), 0, -v.x()}, {-v.y(), v.x(), 0}}; }

/// Maps an angular velocity in the world to the rate of the rotation vector.
Matrix3 inverseLeftJacobian(const Vector3& turn) {
  const double angle = turn.norm();
  const double bend = angle < 1e-4 ? 1.0 / 12 : (1 - angle / 2 / std::tan(angle / 2)) / (angle * angle);
  const Matrix3 cross = crossMatrix(turn);
  return Matrix3::Identity() - cross / 2 + bend * cross * cross;
}

}  // namespace

ClosedChainConstraint::ClosedChainConstraint(CellPtr cell, const Configuration& held, double tolerance)
    : Constraint(cell->model().arm(0).size() + cell->model().arm(1).size(), 6, tolerance),
      cell_(std::move(cell)),
      grippers_(held.grippers) {
  const ClosedChain chain = requireChain(cell_->model(), held);
  const Pose middle =
      poseOf(Matrix3::Identity(), (chain.grasp(0).tool.translation() + chain.grasp(1).tool.translation()) / 2);
  for (int a = 0; a < 2; ++a) middleInTool_[a] = relative(chain.grasp(a).tool, middle);
  objectInFirstTool_ = chain.grasp(0).tool.inverse();
}

base::StateSpacePtr ClosedChainConstraint::makeAmbientSpace() const {
  auto space = std::make_shared<base::RealVectorStateSpace>();
  for (const auto& arm : cell_->scene().arms)
    for (const Joint& joint : arm->joints) space->addDimension(arm->name + "/" + joint.name, joint.lower, joint.upper);
  return space;
}

Joints ClosedChainConstraint::jointsOf(const Eigen::Ref<const Eigen::VectorXd>& x, int arm) const {
  const int size = cell_->model().arm(arm).size();
  const int shared = cell_->model().robot.sharedJoints();
  Joints q = arm == 0 ? x.head(size) : x.tail(size);
  q.head(shared) = x.head(shared);
  return q;
}

Eigen::VectorXd ClosedChainConstraint::coordinates(const Configuration& configuration) const {
  Eigen::VectorXd x(n_);
  x << configuration.arms[0], configuration.arms[1];
  return x;
}

Configuration ClosedChainConstraint::configuration(const Eigen::Ref<const Eigen::VectorXd>& x) const {
  const Joints first = jointsOf(x, 0);
  return {compose(cell_->model().arm(0).toolPose(first), objectInFirstTool_), {first, jointsOf(x, 1)}, grippers_};
}

void ClosedChainConstraint::function(const Eigen::Ref<const Eigen::VectorXd>& x,
                                     Eigen::Ref<Eigen::VectorXd> out) const {
  const Pose first = compose(cell_->model().arm(0).toolPose(jointsOf(x, 0)), middleInTool_[0]);
  const Pose second = compose(cell_->model().arm(1).toolPose(jointsOf(x, 1)), middleInTool_[1]);
  out << first.translation() - second.translation(), rotationVector(first.linear() * second.linear().transpose());
}

bool ClosedChainConstraint::project(Eigen::Ref<Eigen::VectorXd> x) const {
  Vector6 error;
  Eigen::Matrix<double, 6, Eigen::Dynamic, 0, 6, 2 * kMaxJoints> columns(6, n_);
  const auto stepFor = [&] {
    const double damping = 0.02 * error.squaredNorm() + 1e-12;
    const Eigen::Matrix<double, 6, 6> gram =
        columns.lazyProduct(columns.transpose()) + damping * Eigen::Matrix<double, 6, 6>::Identity();
    return (-columns.transpose().lazyProduct(gram.llt().solve(error))).eval();
  };
  const Arm& first = cell_->model().arm(0);
  const auto jointAt = [&](int k) -> const Joint& {
    return k < first.size() ? first.joints[k] : cell_->model().arm(1).joints[k - first.size()];
  };
  for (unsigned iteration = 0; iteration < maxIterations_; ++iteration) {
    function(x, error);
    if (error.norm() <= tolerance_) return true;
    jacobian(x, columns);
    auto step = stepFor();
    // A joint that would pass its limit leaves the work to the others.
    bool blocked = false;
    for (int k = 0; k < x.size(); ++k) {
      if (x[k] + step[k] >= jointAt(k).lower && x[k] + step[k] <= jointAt(k).upper) continue;
      columns.col(k).setZero();
      blocked = true;
    }
    if (blocked) step = stepFor();
    for (int k = 0; k < x.size(); ++k) x[k] = std::clamp(x[k] + step[k], jointAt(k).lower, jointAt(k).upper);
  }
  return false;
}

void ClosedChainConstraint::jacobian(const Eigen::Ref<const Eigen::VectorXd>& x,
                                     Eigen::Ref<Eigen::MatrixXd> out) const {
  std::array<Jacobian, 2> jacobians;
  std::array<Pose, 2> tools;
  for (int a = 0; a < 2; ++a) tools[a] = cell_->model().arm(a).jacobian(jointsOf(x, a), jacobians[a]);
  const Vector3 turn = rotationVector(compose(tools[0], middleInTool_[0]).linear() *
                                      compose(tools[1], middleInTool_[1]).linear().transpose());
  for (int a = 0, column = 0; a < 2; ++a) {
    const double sign = a == 0 ? 1 : -1;
    const Vector3 lever = tools[a].linear() * middleInTool_[a].translation();
    const Matrix3 toRate = inverseLeftJacobian(sign * turn);
    for (int j = 0; j < jacobians[a].cols(); ++j, ++column) {
      const Vector3 spin = jacobians[a].col(j).tail<3>();
      out.col(column) << sign * (jacobians[a].col(j).head<3>() + spin.cross(lever)), sign * (toRate * spin);
    }
  }
  const int shared = cell_->model().robot.sharedJoints();
  auto copies = out.middleCols(jacobians[0].cols(), shared);
  out.leftCols(shared) += copies;
  copies.setZero();
}

}  // namespace ompl::bimanual
