#include "ompl_bimanual/validity/equilibrium/EvenLoad.h"
#include <Eigen/Cholesky>

#include "ompl_bimanual/model/tools/Tool.h"

namespace ompl::bimanual::detail {

EvenLoad::EvenLoad(const Vector3& com, const std::array<const GripperDescription*, 2>& grippers, const Grasp& first,
                   const Grasp& second)
    : grippers_(grippers) {
  if (!Tool::of(*grippers[0]).squeezes() || !Tool::of(*grippers[1]).squeezes()) return;
  for (int corner = 0; corner < 16; ++corner) {
    const Grasp& grasp = corner < 8 ? first : second;
    const int pad = corner / 4 % 2;
    const Matrix3 axes = grasp.tool.linear();
    const std::array<Vector3, 3> forces{(pad == 0 ? 1 : -1) * axes.col(1), axes.col(0), axes.col(2)};
    for (int k = 0; k < 3; ++k)
      wrenches_.row(16 * k + corner) << forces[k].transpose(),
          (grasp.contacts[pad][corner % 4] - com).cross(forces[k]).transpose();
  }
  using Matrix6 = Eigen::Matrix<double, 6, 6>;
  const Matrix6 gram = wrenches_.transpose().lazyProduct(wrenches_);
  const Matrix6 inverse = gram.llt().solve(Matrix6::Identity());
  isExact_ = gram.lazyProduct(inverse).isIdentity(1e-8);
  spread_ = wrenches_.lazyProduct(inverse);
  for (int gripper = 0; gripper < 2; ++gripper) {
    squeezes_[gripper].setZero();
    squeezes_[gripper].segment<8>(8L * gripper).setConstant(0.25);
    squeezes_[gripper] -= spread_.lazyProduct(Vector6(wrenches_.transpose().lazyProduct(squeezes_[gripper])));
  }
}

namespace {

double hardestPush(const Eigen::Matrix<double, 48, 1>& forces, int gripper) {
  return std::max(forces.segment<4>(8L * gripper).sum(), forces.segment<4>(8L * gripper + 4).sum());
}

}  // namespace

EvenLoad::Forces EvenLoad::forcesFor(const Vector6& wrench, double share) const {
  const Forces forces = spread_.lazyProduct(wrench);
  const auto left = [&](int gripper) {
    return 0.97 * share * grippers_[gripper]->force - hardestPush(forces, gripper);
  };
  return forces + left(0) * squeezes_[0] + left(1) * squeezes_[1];
}

std::array<Vector6, 2> EvenLoad::split(const Vector6& wrench, double share) const {
  const Forces forces = forcesFor(wrench, share);
  Vector6 first = Vector6::Zero();
  for (long k = 0; k < 3; ++k)
    first += wrenches_.middleRows<8>(16 * k).transpose().lazyProduct(forces.segment<8>(16 * k));
  return {first, wrench - first};
}

bool EvenLoad::bears(const Vector6& wrench, double share) const {
  // The circle inside the eight edges that the linear program has for a cone.
  constexpr double kInside = 0.92;
  if (!isExact_) return false;
  const Forces forces = forcesFor(wrench, share);
  for (int gripper = 0; gripper < 2; ++gripper) {
    const auto part = [&](int k) { return forces.segment<8>(16L * k + 8L * gripper).array(); };
    const double friction = kInside * grippers_[gripper]->friction;
    if (!(hardestPush(forces, gripper) <= share * grippers_[gripper]->force) || !(part(0) >= 0).all() ||
        !(part(1).square() + part(2).square() <= (friction * part(0)).square()).all())
      return false;
  }
  return true;
}

}  // namespace ompl::bimanual::detail
