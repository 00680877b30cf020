#pragma once

#include <ompl/base/Planner.h>

#include "ompl_bimanual/spaces/BimanualStateSpace.h"

namespace ompl::bimanual::baselines {

/// Random-MMP: a multi-modal RRT-Connect that draws placements and grasps at random.
///
/// It has our grasps, inverse kinematics, checker and local planners. What it lacks is the cover, the graspable sets
/// and the certificate. Transits are planned only for a whole candidate path. The trees keep those that were found,
/// and lose only what lies beyond one that failed.
class RandomMmp final : public base::Planner {
 public:
  using Path = std::vector<Configuration>;

  explicit RandomMmp(const base::SpaceInformationPtr& information);

  void setup() override;
  base::PlannerStatus solve(const base::PlannerTerminationCondition& condition) override;

 private:
  class Run;

  unsigned seed_ = 0;
  // These defaults did best in sweep_parameters.cfg.
  unsigned graspSamples_ = 300;
  double range_ = 3;
  /// With a time, it draws paths until that has passed, and keeps the quickest. It then has our merging of transfers,
  /// choice of holds and curved transits too, which are not what it is compared for.
  double improveSeconds_ = 0;
};

}  // namespace ompl::bimanual::baselines
