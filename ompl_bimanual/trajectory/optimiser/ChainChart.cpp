#include "ompl_bimanual/trajectory/optimiser/ChainChart.h"

#include <Eigen/LU>

namespace ompl::bimanual::detail {

ChainChart::ChainChart(const ClosedChain& chain, std::vector<int> axes)
    : chain_(chain), cell_(chain.cell()), axes_(std::move(axes)) {
  for (int a = 0; a < 2; ++a)
    for (int j = cell_.robot.sharedJoints(); j < cell_.arm(a).size(); ++j)
      if (!cell_.arm(a).joints[j].isHeld()) own_[a].push_back(j);
}

int ChainChart::freedoms() const {
  return static_cast<int>(axes_.size() + own_[0].size() + own_[1].size()) - 12 + cell_.robot.sharedJoints();
}

Vertices ChainChart::coordinatesOf(const Waypoints& states) const {
  const auto joints = joined(states.front().arms).size();
  Vertices coordinates(states.size(), joints + 7);
  coordinates.leftCols(joints) = verticesOf(states);
  Eigen::Vector4d last = Eigen::Vector4d::Ones();
  for (int i = 0; i < coordinates.rows(); ++i) {
    const Eigen::Vector4d turn = Eigen::Quaterniond(states[i].object.linear()).coeffs();
    last = turn.dot(last) < 0 ? Eigen::Vector4d(-turn) : turn;
    coordinates.row(i).segment<3>(joints) = apply(states[i].object, cell_.object.load.com);
    coordinates.row(i).tail<4>() = last;
  }
  return coordinates;
}

std::optional<Waypoints> ChainChart::statesOf(const Vertices& coordinates, const Waypoints& like) const {
  const auto joints = coordinates.cols() - 7;
  Waypoints states(coordinates.rows(), like.front());
  states.back() = like.back();
  for (int i = 1; i + 1 < coordinates.rows(); ++i) {
    const Eigen::Vector4d turn = coordinates.row(i).tail<4>().normalized();
    const Matrix3 rotation = Eigen::Quaterniond(turn).toRotationMatrix();
    const Vector3 com = coordinates.row(i).segment<3>(joints);
    states[i].object = poseOf(rotation, com - rotation * cell_.object.load.com);
    states[i].arms = parted(cell_.robot, coordinates.row(i).head(joints).transpose());
  }
  if (!chain_.projectAll(std::span(states).subspan(1, states.size() - 2))) return std::nullopt;
  return states;
}

// With J for an arm's own joints and S for the shared ones, J dq + S ds is the object's twist. So dq is J⁺ times the
// twist less S ds, plus any motion that J takes to nothing. The columns of 1 - J⁺ J span those.
Tangents ChainChart::tangentsAt(const Configuration& state) const {
  using Matrix6 = Eigen::Matrix<double, 6, 6>;
  using Square = Eigen::Matrix<double, Eigen::Dynamic, Eigen::Dynamic, Eigen::DontAlign, kMaxJoints, kMaxJoints>;
  Tangents tangents = Tangents::Zero(freedoms(), cell_.arm(0).size() + cell_.arm(1).size());
  const int shared = cell_.robot.sharedJoints();
  const int axes = static_cast<int>(axes_.size());
  int spare = axes + shared;
  for (int a = 0; a < 2; ++a) {
    const int offset = a * cell_.arm(0).size();
    Jacobian all;
    const Vector3 lever =
        cell_.arm(a).jacobian(state.arms[a], all).translation() - apply(state.object, cell_.object.load.com);
    for (int j = 0; j < all.cols(); ++j) all.col(j).head<3>() -= all.col(j).tail<3>().cross(lever);
    const auto count = std::ssize(own_[a]);
    Jacobian own(6, count);
    for (int k = 0; k < count; ++k) own.col(k) = all.col(own_[a][k]);
    const Matrix6 gram = own.lazyProduct(own.transpose());
    const Jacobian inverse = Matrix6(gram.inverse()).lazyProduct(own);  // J⁺, transposed
    for (int k = 0; k < count; ++k) {
      auto column = tangents.col(offset + own_[a][k]);
      for (int axis = 0; axis < axes; ++axis) column[axis] = inverse(axes_[axis], k);
      for (int j = 0; j < shared; ++j) column[axes + j] = -inverse.col(k).dot(all.col(j));
    }
    for (int j = 0; j < shared; ++j) tangents(axes + j, offset + j) = 1;
    if (count == 6) continue;
    Square idle = Square::Identity(count, count) - inverse.transpose().lazyProduct(own);
    for (auto left = count - 6; left > 0; --left, ++spare) {
      int most = 0;
      idle.diagonal().maxCoeff(&most);
      const Joints way = idle.col(most).normalized();
      idle -= way.lazyProduct(way.transpose());
      for (int k = 0; k < count; ++k) tangents(spare, offset + own_[a][k]) = way[k];
    }
  }
  return tangents;
}

Freedoms ChainChart::riseOf(const Vector3& point, const Pose& object) const {
  const Vector3 lever = object.linear() * (point - cell_.object.load.com);
  const std::array all{0.0, 0.0, 1.0, lever.y(), -lever.x(), 0.0};
  Freedoms rise = Freedoms::Zero(freedoms());
  for (int axis = 0; axis < std::ssize(axes_); ++axis) rise[axis] = all[axes_[axis]];
  return rise;
}

Configuration ChainChart::moved(const Configuration& state, const Tangents& tangents, const Freedoms& by) const {
  const Vector3& com = cell_.object.load.com;
  Vector6 twist = Vector6::Zero();
  for (int axis = 0; axis < std::ssize(axes_); ++axis) twist[axes_[axis]] = by[axis];
  const Matrix3 rotation = rotationAbout(twist.tail<3>().normalized(), twist.tail<3>().norm()) * state.object.linear();
  return {poseOf(rotation, apply(state.object, com) + twist.head<3>() - rotation * com),
          parted(cell_.robot, joined(state.arms) + tangents.transpose().lazyProduct(by)), state.grippers};
}

}  // namespace ompl::bimanual::detail
