#pragma once

#include <sys/types.h>

#include <functional>
#include <optional>
#include <string>
#include <vector>

namespace ompl::bimanual::detail {

/// What a child process writes to a pipe, which this closes. Nothing if the child fails; if it takes too long or writes
/// too much, it is killed.
std::optional<std::string> outputOf(pid_t child, int pipe, double mostSeconds, std::size_t mostBytes);

/// Runs `work` in a copy of this process, for a library that may crash, hang or take all memory on a damaged file.
/// Returns its result, or nothing if that happens. An InputError of `work` is thrown again here.
std::optional<std::vector<std::string>> runIsolated(const std::function<std::vector<std::string>()>& work,
                                                    double mostSeconds, std::size_t mostMiB);

}  // namespace ompl::bimanual::detail
