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

void WrenchProgram::restart(double nudge) {
  basis_.setIdentity();
  inverse_.setIdentity();
  artificial_.fill(true);
  prices_ << Vector6::Zero(), Eigen::Vector4d::Constant(-1.0 / kGroups);
  // Unequal nudges keep the pivots from cycling among the ties of a symmetric grasp.
  for (int i = 1; i < size_; ++i)
    reducedCosts_[i] = nudge * (1 + i * 37 % 101) + columns_.row(i).tail<kGroups>().sum() / kGroups;
  reducedCosts_[0] = 0;
  pivots_ = 0;
}

bool WrenchProgram::pivot(int row, double value) {
  constexpr double kSmallestPivot = 1e-7;
  constexpr double kSlack = 1e-6;
  const Column way = std::copysign(1.0, value) * inverse_.row(row);
  const auto part = [&](int k) { return way[k] * columns_.col(k).head(size_); };
  const Eigen::Matrix<double, Eigen::Dynamic, 1, 0, kMostColumns> gains =
      part(0) + part(1) + part(2) + part(3) + part(4) + part(5) + part(6) + part(7) + part(8) + part(9);
  // Harris's ratio test: of the steps that are all but the shortest, the firmest pivot wins. Two grippers that are
  // almost in line offer many tiny ones, which would ruin the inverse.
  double step = 1e300;
  for (int i = 0; i < size_; ++i)
    if (const double cost = reducedCosts_[i] + kSlack; cost < step * gains[i] && gains[i] > kSmallestPivot)
      step = cost / gains[i];
  int entering = -1;
  double firmest = kSmallestPivot;
  for (int i = 0; i < size_; ++i)
    if (gains[i] > firmest && reducedCosts_[i] <= step * gains[i]) std::tie(entering, firmest) = std::pair(i, gains[i]);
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
  for (const double nudge : {1e-7, 2e-6}) {
    if (pivots_ == kNoBasis || pivots_ > kMostPivots) restart(nudge);  // before rounding builds up in the inverse
    if (const auto found = solve(target, enough)) return *found;
    pivots_ = kNoBasis;
  }
  return {};
}

std::optional<Demand> WrenchProgram::solve(const Vector6& target, double enough) {
  const double tolerance = 1e-8 * (1e-3 + target.norm());
  for (int round = 0; round < kMostPivots; ++round) {
    Demand bound{prices_.head<6>().dot(target), prices_.head<6>()};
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
  return std::nullopt;
}

}  // namespace ompl::bimanual::detail
