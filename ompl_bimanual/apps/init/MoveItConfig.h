#pragma once

#include <optional>
#include "ompl_bimanual/io/robots/Srdf.h"
#include "ompl_bimanual/robot/ArmDescription.h"

namespace ompl::bimanual::detail {

struct MoveItConfig {
  std::filesystem::path srdfFile;
  Srdf srdf;
  std::filesystem::path limitsFile;  ///< Empty if there is none.
};

/// The config package in `folder`, or without one, a package within reach that has "moveit" in its name and an SRDF for
/// this robot. Throws InputError if `folder` has no SRDF.
std::optional<MoveItConfig> findMoveItConfig(const std::filesystem::path& folder, const std::string& robot,
                                             const SearchPath& searchPath);

}  // namespace ompl::bimanual::detail
