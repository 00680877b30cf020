#pragma once

#include "ompl_bimanual/cell/Cell.h"

namespace ompl::bimanual::python {

/// Python's `Cell`. Planners share the pointer without involving Python, so they never need the GIL.
struct SharedCell {
  CellPtr cell;
};

}  // namespace ompl::bimanual::python
