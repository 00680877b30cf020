#pragma once

#include "ompl_bimanual/scene/Scene.h"
#include "ompl_bimanual/util/Work.h"

namespace ompl::bimanual::detail {

/// Where the arms and a table stand, with placements between which plans were found.
struct Layout {
  struct Placement {
    std::string name;
    Vector3 down;
    Vector3 at;  ///< x, y and θ.
  };

  /// Of the first arm's base along y, and of the second's against it. 0 for one robot.
  double offset = 0;
  Support table;
  std::vector<Placement> placements;
  int classes = 0;
  /// Empty unless no layout gave a plan. The placements are then only guesses.
  std::string trouble;
};

/// Tries layouts that suit the arms' reach and the object's size, and keeps the one that joins most of its sides.
/// `scene` has the arms, anywhere, the object and the settings. Throws InputError if no layout makes a valid cell.
/// If time runs out, it keeps the best so far.
Layout findLayout(const Scene& scene, const WorkOptions& options);

}  // namespace ompl::bimanual::detail
