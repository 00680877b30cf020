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

/// Throws InputError if writeAtomically() is bound to fail, so that long work need not start.
void requireWritable(const std::filesystem::path& file);

/// Whatever happens, `file` holds either its old contents or all of the new ones. A model file is never replaced.
void writeAtomically(const std::filesystem::path& file, std::string_view contents);

}  // namespace ompl::bimanual::detail
