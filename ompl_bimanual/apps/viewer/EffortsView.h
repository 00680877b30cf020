#pragma once

#include <array>
#include <vector>

#include "ompl_bimanual/io/files/JsonField.h"
#include "ompl_bimanual/trajectory/Plan.h"
#include "ompl_bimanual/validity/CellModel.h"

namespace ompl::bimanual::detail {

struct EffortSample {
  double time;
  std::array<Joints, 2> efforts;
};

/// Of a playable plan, with `start` added to its times. Empty if no joint has a limit.
std::vector<EffortSample> effortsOf(const CellModel& cell, const Plan& plan, double start = 0);

/// `Efforts` in web/data.d.ts, or null for no samples. Of more than a plot can show, it keeps the peaks.
Json effortsView(const CellModel& cell, const std::vector<EffortSample>& samples);

}  // namespace ompl::bimanual::detail
