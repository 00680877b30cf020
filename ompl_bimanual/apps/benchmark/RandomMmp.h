#pragma once

#include <ompl/base/Planner.h>

#include "ompl_bimanual/spaces/BimanualStateSpace.h"

namespace ompl::bimanual::baselines {

/// Random-MMP: a multi-modal RRT-Connect that draws placements and grasps at random. It needs only public headers.
///
/// It has our grasps, inverse kinematics, checker and local planners. What it lacks is the cover, the graspable sets
/// and the certificate. Transits are planned only for a whole candidate path. The trees keep those that were found,
/// and lose only what lies beyond one that failed.
class RandomMmp final : public base::Planner {
 public:
  using Path = std::vector<Configuration>;

  /// Helps with `improve_seconds`.
  class Finisher {
   public:
    virtual ~Finisher() = default;
    /// Makes the transfers into a path that is quick to run. Empty if that fails.
    virtual Path finish(const std::vector<Path>& transfers) = 0;
  };
  using FinisherAllocator = std::function<std::unique_ptr<Finisher>(const CellPtr&, const Configuration& start,
                                                                    const Configuration& goal, unsigned seed)>;

  explicit RandomMmp(const base::SpaceInformationPtr& information, FinisherAllocator finisher = {});

  void setup() override;
  base::PlannerStatus solve(const base::PlannerTerminationCondition& condition) override;

 private:
  class Run;

  FinisherAllocator finisher_;
  unsigned seed_ = 0;
  // These defaults did best in sweep_parameters.cfg.
  unsigned graspSamples_ = 300;
  double range_ = 3;
  /// With a time, it draws paths until that has passed, and keeps the quickest.
  double improveSeconds_ = 0;
};

}  // namespace ompl::bimanual::baselines
