#include "ompl_bimanual/grasping/WrenchProgram.h"

namespace ompl::bimanual::detail {

// The first column is the share, which is minimised; the next are the groups' slacks.
WrenchProgram::WrenchProgram() {
  columns_.row(size_++) << Vector6::Zero().transpose(), -Eigen::RowVector4d::Ones();
  for (int group = 0; group < kGroups; ++group) add(Vector6::Zero(), group);
}

void WrenchProgram::add(const Vector6& wrench, int group) {
  if (size_ == kMostColumns) throw std::length_error("too many wrenches");
  columns_.row(size_) << wrench.transpose(), Eigen::RowVector4d::Zero();
  if (group != kUnlimited) columns_(size_, 6 + group) = 1;
  ++size_;
  pivots_ = kNoBasis;
}

void WrenchProgram::truncate(int count) {
  if (std::exchange(size_, count) != count) pivots_ = kNoBasis;
}

void WrenchProgram::restart() {
  basis_.setIdentity();
  inverse_.setIdentity();
  artificial_.fill(true);
  prices_ << Vector6::Zero(), Eigen::Vector4d::Constant(-1.0 / kGroups);
  // Unequal nudges keep the pivots from cycling among the ties of a symmetric grasp.
  for (int i = 1; i < size_; ++i)
    reducedCosts_[i] = 1e-9 * (1 + i * 37 % 101) + columns_.row(i).tail<kGroups>().sum() / kGroups;
  reducedCosts_[0] = 0;
  pivots_ = 0;
}

bool WrenchProgram::pivot(int row, double value) {
  constexpr double kSmallestPivot = 1e-7;
  const Column way = std::copysign(1.0, value) * inverse_.row(row);
  const auto part = [&](int k) { return way[k] * columns_.col(k).head(size_); };
  const Eigen::Matrix<double, Eigen::Dynamic, 1, 0, kMostColumns> gains =
      part(0) + part(1) + part(2) + part(3) + part(4) + part(5) + part(6) + part(7) + part(8) + part(9);
  int entering = -1;
  double step = 1e300;
  for (int i = 0; i < size_; ++i) {
    const double cost = reducedCosts_[i] + 1e-11;  // so that of equal steps, the firmest pivot wins
    if (cost < step * gains[i] && gains[i] > kSmallestPivot) std::tie(entering, step) = std::pair(i, cost / gains[i]);
  }
  if (entering < 0) return false;

  step = reducedCosts_[entering] / gains[entering];
  reducedCosts_.head(size_) = (reducedCosts_.head(size_) - step * gains).cwiseMax(0);
  prices_ += step * way;
  basis_.col(row) = columns_.row(entering);
  const Column direction = inverse_.lazyProduct(basis_.col(row));
  Column change = direction / direction[row];
  change[row] -= 1 / direction[row];
  for (int k = 0; k < kRows; ++k) inverse_.col(k) -= double{inverse_(row, k)} * change;
  artificial_[row] = false;
  ++pivots_;
  return true;
}

Demand WrenchProgram::demand(const Vector6& target, double enough) {
  constexpr int kMostPivots = 200;
  if (pivots_ == kNoBasis || pivots_ > kMostPivots) restart();  // before rounding builds up in the inverse
  const double tolerance = 1e-8 * (1e-3 + target.norm());
  for (int round = 0; round < kMostPivots; ++round) {
    const Demand bound{prices_.head<6>().dot(target), prices_.head<6>()};
    if (bound.share > enough) return bound;
    const Column values = inverse_.leftCols<6>().lazyProduct(target);
    int worst = -1;
    double most = tolerance;
    for (int row = 0; row < kRows; ++row)
      if (const double excess = artificial_[row] ? std::abs(values[row]) : -values[row]; excess > most)
        std::tie(worst, most) = std::pair(row, excess);
    if (worst < 0) {
      Column residual = basis_.lazyProduct(values);
      residual.head<6>() -= target;
      if (residual.norm() < 100 * tolerance) return bound;
    }
    if (worst < 0 || !pivot(worst, values[worst])) break;
  }
  pivots_ = kNoBasis;
  return {};
}

}  // namespace ompl::bimanual::detail
