#include "ompl_bimanual/grasping/WrenchProgram.h"

namespace ompl::bimanual::detail {
namespace {

constexpr int kRows = 6 + WrenchProgram::kGroups;
using Column = Eigen::Matrix<double, kRows, 1>;

/// The basis starts as an artificial variable for each row of the wrench, and each group's slack.
struct Basis {
  explicit Basis(const Vector6& target) {
    for (int row = 0; row < 6; ++row) {
      // Unequal nudges keep the pivots from cycling on the target's zeros.
      values[row] = std::abs(target[row]) + 1e-9 * (1 + 0.37 * row);
      inverse(row, row) = target[row] < 0 ? -1 : 1;
      costs[row] = 1;
    }
  }

  bool enter(const Column& column) {
    const Column direction = inverse.lazyProduct(column);
    int leaving = -1;
    for (int row = 0; row < kRows; ++row)
      if (direction[row] > 1e-9 && (leaving < 0 || values[row] * direction[leaving] < values[leaving] * direction[row]))
        leaving = row;
    if (leaving < 0) return false;
    Column change = direction / direction[leaving];
    change[leaving] -= 1 / direction[leaving];
    values = (values - values[leaving] * change).cwiseMax(0).eval();
    for (int k = 0; k < kRows; ++k) inverse.col(k) -= double{inverse(leaving, k)} * change;
    costs[leaving] = 0;
    return true;
  }

  Eigen::Matrix<double, kRows, kRows> inverse = Eigen::Matrix<double, kRows, kRows>::Identity();
  Column values = Column::Ones();
  Column costs = Column::Zero();
};

}  // namespace

void WrenchProgram::add(const Vector6& wrench, int group) {
  wrenches_.row(size_) = wrench;
  groups_.at(size_++) = group;
}

bool WrenchProgram::reaches(const Vector6& target) const {
  constexpr int kMostPivots = 100;
  Basis basis(target);
  Eigen::Matrix<double, Eigen::Dynamic, 1, 0, kMostWrenches> gains(size_);
  for (int pivot = 0; pivot < kMostPivots; ++pivot) {
    if (basis.costs.dot(basis.values) < 1e-7) return true;
    const Column prices = basis.inverse.transpose().lazyProduct(basis.costs);
    const auto column = [&](int k) { return prices[k] * wrenches_.col(k).head(size_); };
    gains = column(0) + column(1) + column(2) + column(3) + column(4) + column(5);

    int slack = 0;
    double best = prices.tail<kGroups>().maxCoeff(&slack);
    int chosen = -1;
    for (int i = 0; i < size_; ++i) {
      const double gain = gains[i] + (groups_[i] == kUnlimited ? 0 : prices[6 + groups_[i]]);
      if (gain > best) std::tie(best, chosen) = std::pair(gain, i);
    }
    Column entering = Column::Zero();
    if (chosen >= 0) entering.head<6>() = wrenches_.row(chosen);
    if (const int group = chosen >= 0 ? groups_[chosen] : slack; group != kUnlimited) entering[6 + group] = 1;
    if (best < 1e-9 || !basis.enter(entering)) return false;
  }
  return false;
}

}  // namespace ompl::bimanual::detail
