#pragma once

#include <filesystem>

namespace ompl::bimanual::detail {

/// Throws InputError if saveJobPlan() is bound to fail for a job of so many moves, so that long work need not start.
void requireWritableJob(const std::filesystem::path& folder, std::size_t moves);

}  // namespace ompl::bimanual::detail
