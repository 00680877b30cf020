#pragma once

// What the library and its STEP plugin, in step/, know of each other.

#include <array>
#include <string>
#include <vector>

namespace ompl::bimanual::detail {

/// Lengths are in metres.
struct StepRequest {
  std::string file;  ///< Absolute, or the files that it names are not found.
  double error = 0;  ///< How far a triangle should be from its surface at most.
  std::size_t mostTriangles = 0;
};

struct StepSurface {
  std::vector<std::array<double, 3>> corners;  ///< Three to a triangle, anticlockwise from outside.
  double error = 0;                            ///< As measured.
  std::string fault;                           ///< With its remedy. Empty if all of the file's surfaces are here.
};

}  // namespace ompl::bimanual::detail

/// It sets OpenCASCADE's global options, and may crash on a damaged file: call it in a process of its own.
extern "C" void bimanualTessellateStep(const ompl::bimanual::detail::StepRequest& request,
                                       ompl::bimanual::detail::StepSurface& surface);
