#include "ompl_bimanual/grasping/EvenLoad.h"
#include <Eigen/Cholesky>

namespace ompl::bimanual::detail {

EvenLoad::EvenLoad(const Vector3& com, const std::array<const GripperDescription*, 2>& grippers, const Grasp& first,
                   const Grasp& second)
    : grippers_(grippers) {
  Eigen::Matrix<double, 48, 6> wrenches;
  for (int corner = 0; corner < 16; ++corner) {
    const Grasp& grasp = corner < 8 ? first : second;
    const int pad = corner / 4 % 2;
    const Matrix3 axes = grasp.tool.linear();
    const std::array<Vector3, 3> forces{(pad == 0 ? 1 : -1) * axes.col(1), axes.col(0), axes.col(2)};
    for (int k = 0; k < 3; ++k)
      wrenches.row(16 * k + corner) << forces[k].transpose(),
          (grasp.contacts[pad][corner % 4] - com).cross(forces[k]).transpose();
  }
  using Matrix6 = Eigen::Matrix<double, 6, 6>;
  const Matrix6 gram = wrenches.transpose().lazyProduct(wrenches);
  const Matrix6 inverse = gram.llt().solve(Matrix6::Identity());
  isExact_ = gram.lazyProduct(inverse).isIdentity(1e-8);
  spread_ = wrenches.lazyProduct(inverse);
  for (int gripper = 0; gripper < 2; ++gripper) {
    squeezes_[gripper].setZero();
    squeezes_[gripper].segment<8>(8L * gripper).setConstant(0.25);
    squeezes_[gripper] -= spread_.lazyProduct(Vector6(wrenches.transpose().lazyProduct(squeezes_[gripper])));
  }
}

bool EvenLoad::bears(const Vector6& wrench, double share) const {
  // The circle inside the eight edges that the linear program has for a cone.
  constexpr double kInside = 0.92;
  Forces forces = spread_.lazyProduct(wrench);
  const auto hardestPush = [&](int gripper) {
    return std::max(forces.segment<4>(8L * gripper).sum(), forces.segment<4>(8L * gripper + 4).sum());
  };
  const auto left = [&](int gripper) { return 0.97 * share * grippers_[gripper]->force - hardestPush(gripper); };
  forces += left(0) * squeezes_[0] + left(1) * squeezes_[1];
  for (int gripper = 0; gripper < 2; ++gripper) {
    const auto part = [&](int k) { return forces.segment<8>(16L * k + 8L * gripper).array(); };
    const double friction = kInside * grippers_[gripper]->friction;
    if (!(hardestPush(gripper) <= share * grippers_[gripper]->force) || !(part(0) >= 0).all() ||
        !(part(1).square() + part(2).square() <= (friction * part(0)).square()).all())
      return false;
  }
  return isExact_;
}

}  // namespace ompl::bimanual::detail
