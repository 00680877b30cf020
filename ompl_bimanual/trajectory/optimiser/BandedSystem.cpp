#include "ompl_bimanual/trajectory/optimiser/BandedSystem.h"

#include <algorithm>

namespace ompl::bimanual::detail {

void BandedSystem::reset(int size, int below) {
  size_ = size;
  width_ = below + 1;
  entries_.assign(static_cast<std::size_t>(size) * width_, 0);
  right_.assign(size, 0);
}

// As L D Lᵀ, which needs no square roots. Each column ends up with 1 / D on the diagonal, and L D below it.
std::span<const double> BandedSystem::solve() {
  for (int column = 0; column < size_; ++column) {
    double* const own = &at(column, column);
    if (!(own[0] > 0)) return {};
    own[0] = 1 / own[0];
    const int width = std::min(width_, size_ - column);
    for (int k = 1; k < width; ++k) {
      const double factor = own[k] * own[0];
      double* const later = &at(column + k, column + k);
      for (int row = k; row < width; ++row) later[row - k] -= factor * own[row];
      right_[column + k] -= factor * right_[column];
    }
  }
  for (int column = size_; column-- > 0;) {
    const double* const own = &at(column, column);
    double left = right_[column];
    for (int k = std::min(width_, size_ - column); --k > 0;) left -= own[k] * right_[column + k];
    right_[column] = left * own[0];
  }
  return right_;
}

}  // namespace ompl::bimanual::detail
