#include "ompl_bimanual/validity/equilibrium/WrenchProgram.h"

#include <utility>

#include "ompl_bimanual/validity/equilibrium/RatioTest.h"

namespace ompl::bimanual::detail {

// The first column is the share, which is minimised; the next are the groups' slacks.
template <int Limits>
BasicWrenchProgram<Limits>::BasicWrenchProgram() {
  columns_.row(size_++) << Vector6::Zero().transpose(), -Eigen::Matrix<double, 1, kTotals>::Ones();
  for (int total = 0; total < kTotals; ++total) add(Vector6::Zero(), total);
}

template <int Limits>
void BasicWrenchProgram<Limits>::add(const Vector6& wrench, int group) {
  if (size_ == kMostColumns) throw std::length_error("too many wrenches");
  columns_.row(size_) << wrench.transpose(), Eigen::Matrix<double, 1, kTotals>::Zero();
  if (group != kUnlimited) columns_(size_, 6 + group) = 1;
  ++size_;
  pivots_ = kNoBasis;
}

template <int Limits>
void BasicWrenchProgram<Limits>::assign(const BasicWrenchProgram<0>& plain) {
  const int count = plain.size_ - 1 - kGroups;
  columns_.block(1 + kTotals, 0, count, 6 + kGroups) = plain.columns_.middleRows(1 + kGroups, count);
  columns_.block(1 + kTotals, 6 + kGroups, count, Limits).setZero();
  size_ = 1 + kTotals + count;
  pivots_ = kNoBasis;
}

template <int Limits>
void BasicWrenchProgram<Limits>::limit(int index, std::optional<int> gripper, const Vector6& row) {
  for (int i = 1 + kTotals; i < size_; ++i)
    columns_(i, 6 + kGroups + index) =
        columns_.row(i).segment(6 + 2 * gripper.value_or(0), gripper ? 2 : kGroups).sum() *
        columns_.row(i).template head<6>().dot(row);
  pivots_ = kNoBasis;
}

template <int Limits>
std::array<Vector6, 2> BasicWrenchProgram<Limits>::split(const Vector6& target) const {
  const Column values = inverse_.template leftCols<6>().lazyProduct(target);
  std::array<Vector6, 2> wrenches{Vector6::Zero(), Vector6::Zero()};
  for (int k = 0; k < kRows; ++k)
    for (int gripper = 0; gripper < 2; ++gripper)
      wrenches[gripper] +=
          (basis_(6 + 2 * gripper, k) + basis_(7 + 2 * gripper, k)) * values[k] * basis_.col(k).template head<6>();
  return wrenches;
}

template <int Limits>
void BasicWrenchProgram<Limits>::truncate(int count) {
  if (std::exchange(size_, count) != count) pivots_ = kNoBasis;
}

template <int Limits>
void BasicWrenchProgram<Limits>::restart(double nudge) {
  basis_.setIdentity();
  inverse_.setIdentity();
  artificial_.fill(true);
  prices_.setZero();
  prices_.template segment<kGroups>(6).setConstant(-1.0 / kGroups);
  // Unequal nudges keep the pivots from cycling among the ties of a symmetric grasp.
  for (int i = 1; i < size_; ++i)
    reducedCosts_[i] = nudge * (1 + i * 37 % 101) + columns_.row(i).template segment<kGroups>(6).sum() / kGroups;
  reducedCosts_[0] = 0;
  static_assert(kMostColumns % kColumnPadding == 0);
  const int padding = -size_ & (kColumnPadding - 1);
  columns_.middleRows(size_, padding).setZero();
  reducedCosts_.segment(size_, padding).setZero();
  pivots_ = 0;
}

template <int Limits>
bool BasicWrenchProgram<Limits>::pivot(int row, double value) {
  const Column way = std::copysign(1.0, value) * inverse_.row(row);
  Eigen::Matrix<double, kMostColumns, 1> gains;
  const auto [entering, step] =
      takeDualStep({columns_.data(), kMostColumns, kRows, size_, reducedCosts_.data()}, way.data(), gains.data());
  if (entering < 0) return false;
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

template <int Limits>
Demand BasicWrenchProgram<Limits>::demand(const Vector6& target, double enough) {
  for (const double nudge : {1e-7, 2e-6}) {
    if (pivots_ == kNoBasis || pivots_ > kMostPivots) restart(nudge);  // before rounding builds up in the inverse
    if (const auto found = solve(target, enough)) return *found;
    pivots_ = kNoBasis;
  }
  return {};
}

template <int Limits>
std::optional<Demand> BasicWrenchProgram<Limits>::solve(const Vector6& target, double enough) {
  const double tolerance = 1e-8 * (1e-3 + target.norm());
  for (int round = 0; round < kMostPivots; ++round) {
    Demand bound{prices_.template head<6>().dot(target), prices_.template head<6>()};
    if (bound.share > enough) return bound;
    const Column values = inverse_.template leftCols<6>().lazyProduct(target);
    int worst = -1;
    double most = tolerance;
    for (int row = 0; row < kRows; ++row)
      if (const double excess = artificial_[row] ? std::abs(values[row]) : -values[row]; excess > most)
        std::tie(worst, most) = std::pair(row, excess);
    if (worst < 0) {
      Column residual = basis_.lazyProduct(values);
      residual.template head<6>() -= target;
      if (residual.norm() < 100 * tolerance) return bound;
    }
    if (worst < 0 || !pivot(worst, values[worst])) break;
  }
  return std::nullopt;
}

template class BasicWrenchProgram<0>;
template class BasicWrenchProgram<kMostBindingLimits>;

}  // namespace ompl::bimanual::detail
