#pragma once

#include "ompl_bimanual/chain/GraspableSet.h"
#include "ompl_bimanual/chain/Transfer.h"

namespace ompl::bimanual::detail {

struct SlideOptions {
  /// As in LegOptions.
  const Configuration* before = nullptr;
  const Configuration* after = nullptr;
  /// If known, the object's path is looked for on its grid, where one must exist inside a component.
  const GraspableSet* graspable = nullptr;
  SearchBudget budget{};
  double range = 0.8;
};

/// The Type A transfers between two placements of one level: straight, or else on a path that is searched for.
std::optional<Transfers> planSlide(const Search& search, const Pose& from, const Pose& to, const SlideOptions& options,
                                   Random& random);

}  // namespace ompl::bimanual::detail
