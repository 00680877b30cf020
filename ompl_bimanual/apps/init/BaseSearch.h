#pragma once

#include <array>
#include <filesystem>
#include <optional>
#include <string>
#include <vector>

#include "ompl_bimanual/io/scenes/SceneEdits.h"
#include "ompl_bimanual/manipulation/Job.h"

namespace ompl::bimanual::detail {

/// One layout that was tried.
struct BaseTrial {
  ArmEdits edits;
  std::optional<double> seconds;  ///< Of the job's first plans. Nothing if it has none there.
};

struct BaseSearch {
  Scene scene;                    ///< As it was given.
  std::vector<BaseTrial> trials;  ///< The first changes nothing.
  ArmEdits best;
  /// The job's durations at the effort that was asked for: as given, and with `best`.
  std::optional<double> before;
  std::optional<double> after;
  std::string reason;  ///< Why the job has no plan as given, if it has none.
};

/// Searches where the bases should stand, each within so many metres of where it does and at its height, and then
/// `home`, for the job's shortest time. If time runs out, it has the best so far. Throws InputError.
BaseSearch searchBases(const std::filesystem::path& sceneFile, const std::filesystem::path& jobFile, double within,
                       double effort, const WorkOptions& options);

/// A web page that maps the job's time over the floor.
std::string mapPageOf(const BaseSearch& search, double within);

}  // namespace ompl::bimanual::detail
