#pragma once

#include "ompl_bimanual/planners/PlannerBase.h"

namespace ompl::bimanual::baselines {

/// Random-MMP: a multi-modal RRT-Connect that draws placements and grasps at random.
///
/// It has our grasps, inverse kinematics, checker and local planners. What it lacks is the cover, the graspable sets
/// and the certificate. Transits are planned only for a whole candidate path. The trees keep those that were found,
/// and lose only what lies beyond one that failed.
class RandomMmp final : public PlannerBase {
 public:
  explicit RandomMmp(const base::SpaceInformationPtr& information);

  void setup() override;

 protected:
  detail::Outcome plan(detail::Problem& problem) override;

 private:
  class Run;

  // These defaults did best in sweep_parameters.cfg.
  unsigned graspSamples_ = 300;
  double range_ = 3;
  /// With a time, each path gets our merging of transfers, choice of holds and curved transits, and it draws paths
  /// until that has passed. The quickest is kept.
  double improveSeconds_ = 0;
};

}  // namespace ompl::bimanual::baselines
