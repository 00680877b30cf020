#pragma once

#include <span>
#include <vector>

namespace ompl::bimanual::detail {

/// A symmetric, positive definite system of equations whose entries all lie near the diagonal. Solving it takes time in
/// proportion to its size; Eigen has no solver for bands, and its sparse ones allocate.
class BandedSystem {
 public:
  /// All zero, with `below` entries under each of the diagonal's.
  void reset(int size, int below);

  /// In the lower half: `column <= row <= column + below`.
  double& at(int row, int column) { return entries_[column * width_ + row - column]; }
  double& right(int row) { return right_[row]; }

  /// By Cholesky's method, which uses up the entries. Empty if they are not positive definite.
  std::span<const double> solve();

 private:
  int size_ = 0;
  int width_ = 1;
  std::vector<double> entries_;
  std::vector<double> right_;
};

}  // namespace ompl::bimanual::detail
