#pragma once

#include "ompl_bimanual/geometry/PoseMath.h"

namespace ompl::bimanual::detail {

/// Asks whether non-negative amounts of some wrenches add up to a target, when the amounts in each of four groups
/// (the fingers) may total at most 1.
///
/// This is phase one of the simplex method on ten rows. It is written out because a plan solves thousands of these,
/// and a general solver spends longer setting one up than this takes to solve it. The tests compare it with GLPK.
class WrenchProgram {
 public:
  static constexpr int kGroups = 4;
  static constexpr int kUnlimited = -1;
  static constexpr int kMostWrenches = 200;

  int size() const { return size_; }
  void add(const Vector6& wrench, int group);
  /// Forgets all but the first `count` wrenches.
  void truncate(int count) { size_ = count; }

  /// Errs towards false.
  bool reaches(const Vector6& target) const;

 private:
  Eigen::Matrix<double, kMostWrenches, 6> wrenches_;
  std::array<int, kMostWrenches> groups_{};
  int size_ = 0;
};

}  // namespace ompl::bimanual::detail
