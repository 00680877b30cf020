#include "ompl_bimanual/base/geometry/Angle.h"

namespace ompl::bimanual::detail {

const std::array<Angle, Angle::kSteps> Angle::kAroundTheCircle = []() noexcept {
  std::array<Angle, kSteps> table;
  for (unsigned step = 0; step < kSteps; ++step)
    table[step] = {std::cos(kTurn * step / kSteps), std::sin(kTurn * step / kSteps)};
  return table;
}();

const std::array<std::array<double, 2>, Angle::kSines> Angle::kArcSines = []() noexcept {
  std::array<std::array<double, 2>, kSines> table{};
  for (unsigned step = 0; step < kSines; ++step) {
    const double angle = std::asin(static_cast<double>(step) / kSines);
    table[step] = {angle, std::cos(angle)};
  }
  return table;
}();

}  // namespace ompl::bimanual::detail
