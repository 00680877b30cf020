#pragma once

#include "ompl_bimanual/apps/python/ReleasedGil.h"

namespace ompl::bimanual::python {

namespace nb = nanobind;

// In the order of their calls: a default argument needs its type to be bound already.
void bindErrors(nb::module_& module);
void bindGeometry(nb::module_& module);
void bindArms(nb::module_& module);
void bindScene(nb::module_& module);
void bindPlan(nb::module_& module);
void bindJob(nb::module_& module);
void bindPage(nb::module_& module);
void bindCell(nb::module_& module);
void bindStates(nb::module_& module);
void bindBench(nb::module_& module);
void bindInit(nb::module_& module);

}  // namespace ompl::bimanual::python
