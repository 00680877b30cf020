#pragma once

#include "ompl_bimanual/base/Random.h"
#include "ompl_bimanual/motion/chain/Cover.h"
#include "ompl_bimanual/motion/chain/Transfer.h"
#include "ompl_bimanual/motion/holds/SearchBudget.h"

namespace ompl::bimanual::detail {

struct SlideOptions {
  /// As in HoldOptions.
  const Configuration* before = nullptr;
  const Configuration* after = nullptr;
  SearchBudget budget{};
  double range = 0.8;
};

/// The Type A transfers between two placements of one level: straight, or else on a path that is searched for.
std::optional<Transfers> planSlide(const Search& search, const Pose& from, const Pose& to, const SlideOptions& options,
                                   Random& random);

}  // namespace ompl::bimanual::detail
