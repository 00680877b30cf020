#pragma once

#include <filesystem>

#include "ompl_bimanual/apps/python/ReleasedGil.h"
#include "ompl_bimanual/base/Warnings.h"

namespace ompl::bimanual::python {

/// Throws if Python's filters make it an error.
void raiseInputWarning(const std::string& text);

/// Runs `work` without the GIL, and gives its warnings to Python's `warnings`.
template <typename Work>
auto withWarnings(const Work& work) {
  detail::WarningScope warnings;
  auto result = [&] {
    const ReleasedGil released;
    return work();
  }();
  for (const std::string& text : warnings.take()) raiseInputWarning(text);
  return result;
}

/// The same for a function that reads a file.
template <typename Result>
auto readerWithWarnings(Result (*read)(const std::filesystem::path&)) {
  return [read](const std::filesystem::path& file) { return withWarnings([&] { return read(file); }); };
}

}  // namespace ompl::bimanual::python
