#pragma once

#include <functional>
#include <vector>

#include "ompl_bimanual/io/meshes/ReaderProtocol.h"

namespace ompl::bimanual::detail {

struct Tessellation {
  std::vector<Corner> corners;
  double error = 0;
};

/// Runs `read` within the limits, and writes its result or its InputError as the protocol has it. Returns whether the
/// program may go on to another file: a damaged one may have damaged its memory too.
bool serve(const ReaderLimits& limits, const std::function<Tessellation()>& read);

}  // namespace ompl::bimanual::detail
