#include "ompl_bimanual/validity/equilibrium/RatioTest.h"

#include "ompl_bimanual/base/Dispatch.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "ompl_bimanual/validity/equilibrium/RatioTest.cpp"
#include <hwy/foreach_target.h>
// foreach_target.h must come first.
#include "ompl_bimanual/base/geometry/Lanes.h"

HWY_BEFORE_NAMESPACE();
namespace ompl::bimanual::detail::HWY_NAMESPACE {
namespace {

static_assert(kColumnPadding % Doubles::kCount == 0);

Entering stepKernel(const ProgramColumns& columns, const double* way, double* gains) {
  constexpr double kSmallestPivot = 1e-7;
  constexpr double kSlack = 1e-6;
  constexpr double kFar = 1e300;
  const auto [entries, stride, rows, count, costs] = columns;
  Doubles shortest = kFar;
  for (int i = 0; i < count; i += Doubles::kCount) {
    Doubles gain = 0.0;
    for (const double* row = entries + i; const double part : std::span(way, rows)) {
      gain = gain + part * Doubles::load(row);
      row += stride;
    }
    gain.store(gains + i);
    shortest = min(shortest, ifBelow(kSmallestPivot, gain, (Doubles::load(costs + i) + kSlack) / gain, kFar));
  }
  const Doubles step = hn::MinOfLanes(Doubles::Tag(), shortest.raw);
  Entering entering;
  double firmest = kSmallestPivot;
  for (int i = 0; i < count; i += Doubles::kCount) {
    const Doubles gain = Doubles::load(gains + i);
    for (LaneMask lanes = (gain > firmest) & ~(Doubles::load(costs + i) > step * gain); lanes != 0;)
      if (const int column = i + takeBit(lanes); gains[column] > firmest) firmest = gains[entering.column = column];
  }
  if (entering.column < 0) return entering;
  entering.step = costs[entering.column] / firmest;
  for (int i = 0; i < count; i += Doubles::kCount)
    max(Doubles::load(costs + i) - entering.step * Doubles::load(gains + i), 0.0).store(costs + i);
  return entering;
}

}  // namespace
}  // namespace ompl::bimanual::detail::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace ompl::bimanual::detail {

Entering takeDualStep(const ProgramColumns& columns, const double* way, double* gains) {
  return BIMANUAL_DISPATCH(stepKernel)(columns, way, gains);
}

}  // namespace ompl::bimanual::detail
#endif
