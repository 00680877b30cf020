#pragma once

#include <ompl/base/objectives/PathLengthOptimizationObjective.h>

namespace ompl::bimanual {

/// OMPL's path length, with an informed sampler for our spaces. BIT*, AIT*, Informed RRT* and their kin need it, since
/// OMPL's own sampler throws in any space but a vector space, SE(2) and SE(3).
///
/// The sampler draws only states through which a shorter path could lead. It can draw any of them, but not uniformly.
class PathLength : public base::PathLengthOptimizationObjective {
 public:
  using PathLengthOptimizationObjective::PathLengthOptimizationObjective;

  base::InformedSamplerPtr allocInformedStateSampler(const base::ProblemDefinitionPtr& problem,
                                                     unsigned int mostDraws) const override;
};

}  // namespace ompl::bimanual
