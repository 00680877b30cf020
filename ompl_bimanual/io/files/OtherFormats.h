#pragma once

#include <filesystem>

namespace ompl::bimanual::detail {

/// Throws InputError, with the format's name and what to give in its place, for a simulator's model: MJCF, SDF or USD.
void refuseSimulatorFormats(const std::filesystem::path& file);

}  // namespace ompl::bimanual::detail
