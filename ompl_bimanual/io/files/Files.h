#pragma once

#include <cstddef>
#include <filesystem>
#include <string>
#include <string_view>

namespace ompl::bimanual::detail {

/// Throws InputError unless `file` is a regular file of at most `limitMiB`.
void requireReadable(const std::filesystem::path& file, std::size_t limitMiB);

std::string readBytes(const std::filesystem::path& file, std::size_t limitMiB);

/// The text as UTF-8 with "\n" line ends. UTF-16 and byte-order marks are recognised.
std::string readText(const std::filesystem::path& file, std::size_t limitMiB);

/// The same for bytes that were read from `file`.
std::string decodeText(std::string bytes, const std::filesystem::path& file);

/// False, with `errno` set, if that fails.
bool writeAll(int descriptor, std::string_view contents);

/// The suffix, in lower case and without its dot.
std::string formatOf(const std::filesystem::path& file);

/// The remedy for a path at which there is nothing.
std::string remedyForMissing(const std::filesystem::path& file);

}  // namespace ompl::bimanual::detail
