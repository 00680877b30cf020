#pragma once

#include <cstdint>
#include <filesystem>
#include <string_view>

namespace ompl::bimanual::detail {

/// What we write. An output replaces only an empty file, or one of its own kind.
enum class OutputKind : std::uint8_t { Plan, Certificate, Table, Steps, Page, Log, Queries, Scene, Job };

/// Throws InputError if writeAtomically() is bound to fail, so that long work need not start.
void requireWritable(const std::filesystem::path& file, OutputKind kind);

/// Whatever happens, `file` holds either its old contents or all of the new ones, with the permissions that it had.
void writeAtomically(const std::filesystem::path& file, OutputKind kind, std::string_view contents);

/// Removes the file if it is of this kind. Throws InputError if that fails.
void removeOutput(const std::filesystem::path& file, OutputKind kind);

}  // namespace ompl::bimanual::detail
