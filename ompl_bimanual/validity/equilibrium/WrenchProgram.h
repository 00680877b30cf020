#pragma once

#include <optional>

#include "ompl_bimanual/base/geometry/PoseMath.h"

namespace ompl::bimanual::detail {

/// How hard the fingers must press to exert a wrench.
struct Demand {
  /// Of the most that they can; infinite if no force would do.
  double share = INFINITY;
  /// Any wrench `w` takes at least `facet.dot(w)`, and this one just that. So `facet.dot(w) <= 1` is one inequality
  /// of the polytope whose vertices the contact cones give.
  Vector6 facet = Vector6::Zero();
};

/// Adds up non-negative amounts of some wrenches to a target, so that the greatest total in any of four groups (the
/// fingers) is least.
///
/// This is the dual simplex method on ten rows. It is written out because a plan solves thousands of these, each a
/// pivot or two from the last, and a general solver spends longer setting one up. The tests compare it with GLPK.
///
/// Each of `Limits` further rows is a weighted sum of the amounts, which counts like a group's total.
template <int Limits>
class BasicWrenchProgram {
 public:
  static constexpr int kGroups = 4;
  static constexpr int kUnlimited = -1;

  BasicWrenchProgram();

  int size() const { return size_; }
  void add(const Vector6& wrench, int group);
  /// Forgets all that was added since size() was `count`.
  void truncate(int count);
  /// Takes the wrenches of a program, and has no limits yet.
  void assign(const BasicWrenchProgram<0>& plain);
  /// Makes a further row `row.dot(the wrench of one gripper)`: of groups 0 and 1, or of 2 and 3; or of all four.
  void limit(int index, std::optional<int> gripper, const Vector6& row);

  /// Errs upwards. Stops early, with a share that is too low, once that is known to be above `enough`.
  Demand demand(const Vector6& target, double enough = INFINITY);
  bool reaches(const Vector6& target) { return demand(target, 1).share <= 1; }

  /// After a demand that was met: what each gripper exerts.
  std::array<Vector6, 2> split(const Vector6& target) const;
  /// And how much of the share is owed to a further row.
  double priceOf(int index) const { return -prices_[6 + kGroups + index]; }

 private:
  template <int>
  friend class BasicWrenchProgram;

  static constexpr int kTotals = kGroups + Limits;
  static constexpr int kRows = 6 + kTotals;
  static constexpr int kMostColumns = 280;
  static constexpr int kMostPivots = 200;
  static constexpr int kNoBasis = -1;
  using Column = Eigen::Matrix<double, kRows, 1>;

  void restart(double nudge);
  /// From the basis as it stands. Nothing if there is no solution, or rounding got in the way.
  std::optional<Demand> solve(const Vector6& target, double enough);
  /// Brings a column into the basis, so that `row`'s variable, which is now at `value`, gets to zero.
  bool pivot(int row, double value);

  Eigen::Matrix<double, kMostColumns, kRows> columns_;  ///< One in each row.
  int size_ = 0;
  Eigen::Matrix<double, kRows, kRows> basis_;
  Eigen::Matrix<double, kRows, kRows> inverse_;
  std::array<bool, kRows> artificial_{};
  Column prices_;
  Eigen::Matrix<double, kMostColumns, 1> reducedCosts_;
  int pivots_ = kNoBasis;
};

constexpr int kMostBindingLimits = 8;
using WrenchProgram = BasicWrenchProgram<0>;
using LimitedWrenchProgram = BasicWrenchProgram<kMostBindingLimits>;

}  // namespace ompl::bimanual::detail
