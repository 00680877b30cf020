// What the library and its reader programs, in readers/, know of each other.
//
// assimp and OpenCASCADE may crash, hang or take all memory on a damaged file, so each runs in a program of its own.
// That program answers for each file in turn on its standard output, and ends at the first that it cannot read.

#pragma once

#include <array>
#include <cstdint>
#include <filesystem>

namespace ompl::bimanual::detail {

constexpr std::size_t kMeshLimitMiB = 256;
constexpr std::size_t kMostTriangles = 1'000'000;

/// In the file's own unit, or in metres if it states one. Three make a triangle.
using Corner = std::array<double, 3>;

/// So many corners follow it, and then so many bytes of a fault with its remedy.
struct ReaderAnswer {
  std::uint64_t corners = 0;
  std::uint64_t faultBytes = 0;
  double error = 0;  ///< How far the triangles are from the file's curved surfaces at most.
};

struct ReaderLimits {
  double seconds;
  std::size_t memoryMiB;
};

constexpr ReaderLimits kStepLimits{600, 16'384};

/// A sound file is read at tens of MiB a second, in some ten times its size.
inline ReaderLimits assimpLimitsOf(const std::filesystem::path& file) {
  std::error_code error;
  const std::size_t mebibytes = std::filesystem::file_size(file, error) >> 20U;
  return error ? ReaderLimits{20, 1024} : ReaderLimits{20 + static_cast<double>(mebibytes), 1024 + 100 * mebibytes};
}

}  // namespace ompl::bimanual::detail
