#pragma once

#include <filesystem>
#include <vector>

#include "ompl_bimanual/geometry/Surface.h"

namespace ompl::bimanual::detail {

constexpr std::size_t kMeshLimitMiB = 256;
constexpr std::size_t kMostTriangles = 1'000'000;

// The readers behind loadMesh(). Each throws InputError.

std::vector<Triangle> readWithAssimp(const std::filesystem::path& file);
/// In metres.
std::vector<Triangle> read3mf(const std::filesystem::path& file);
/// In metres. `scale` is what they will be multiplied by, which the error of the tessellation must allow for.
std::vector<Triangle> readStep(const std::filesystem::path& file, double scale);

[[noreturn]] void rejectTriangleCount(const std::filesystem::path& file);

/// For the way out of an isolated reader, and back.
std::string bytesOf(const std::vector<Triangle>& triangles);
std::vector<Triangle> trianglesIn(const std::string& bytes);

}  // namespace ompl::bimanual::detail
