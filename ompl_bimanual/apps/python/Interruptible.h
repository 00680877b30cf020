#pragma once

#include <nanobind/nanobind.h>

#include <optional>

#include "ompl_bimanual/util/Work.h"

namespace ompl::bimanual::python {

using Progress = std::optional<nanobind::typed<nanobind::callable, nanobind::object(std::string)>>;

/// Runs `work` on a thread of its own, without the GIL. Meanwhile the calling thread handles signals and calls
/// `progress`. If either raises, as Ctrl-C does, the work is stopped, and the exception goes on once it has ended.
/// It also polls `stop`, and ends the work as if time had run out once that returns true.
void runInterruptibly(WorkOptions options, const Progress& progress,
                      const std::function<void(const WorkOptions&)>& work, const std::function<bool()>& stop = {});

}  // namespace ompl::bimanual::python
