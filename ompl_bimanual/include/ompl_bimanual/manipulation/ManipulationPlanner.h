#pragma once

#include "ompl_bimanual/certificate/Certificate.h"
#include "ompl_bimanual/planners/CCPlanner.h"
#include "ompl_bimanual/planners/InPlacementPlanner.h"
#include "ompl_bimanual/planners/PlannerBase.h"
#include "ompl_bimanual/trajectory/Plan.h"

namespace ompl::bimanual {

/// The meta-planner: from one pose to another, by slides, flips and regrasps. At each end the object rests, or is held:
/// in a state of a closed chain, or at a PlacementGoal that says so.
///
/// It searches one graph lazily: the certificate's roadmap, and new motions that are only proposed. Each new slide
/// comes from an InPlacementPlanner and each new carry or flip from a CCPlanner, whose parameters are this planner's
/// `in_placement.NAME` and `closed_chain.NAME`. Without a certificate it computes one, but only if a search of a few
/// transfers finds nothing.
///
/// The cost of a plan is its duration, or what the problem's OptimizationObjective says of its path.
class ManipulationPlanner : public PlannerBase {
 public:
  /// Throws InputError if the certificate is for another cell.
  explicit ManipulationPlanner(const base::SpaceInformationPtr& information,
                               std::optional<Certificate> certificate = {});

  ~ManipulationPlanner() override;

  /// Forgets a certificate that it computed itself, and keeps one that it was given.
  void clear() override;
  void clearQuery() override;

  /// The last solution, and beside it the graph of the last search and the trees that were grown for that. Its edges
  /// are weighed in seconds, and include those that were proposed and never built.
  void getPlannerData(base::PlannerData& data) const override;

  /// The last solution, timed: what makePlan() gives for its path. Throws InputError if there is none.
  Plan getPlan() const;
  /// Its Plan::guaranteeHeld, without the work of timing it.
  std::optional<bool> guaranteeHeld() const;

  /// Passes of improvement in each call of solve(), rounded up; 0 returns the first plan. With one seed, more never
  /// give a higher cost. Unless it is set, there is one pass; but with an OptimizationObjective, they go on until that
  /// is satisfied or they bring nothing more. Throws InputError if it is negative.
  void setEffort(double effort);
  double getEffort() const { return effort_.value_or(1); }
  /// Other planners, as in PlannerRoles. Calls for these two come one at a time. A certificate that this planner
  /// computes uses them too.
  void setInPlacementPlanner(base::PlannerAllocator allocator) { inPlacement_ = std::move(allocator); }
  void setClosedChainPlanner(base::PlannerAllocator allocator) { closedChain_ = std::move(allocator); }

  /// With false, plans are the certificate's own motions and what attaches the ends to them, unimproved.
  void setShortRoutes(bool enabled) { shortRoutes_ = enabled; }
  bool getShortRoutes() const { return shortRoutes_; }

  /// Gives up after this many rounds, each searching harder. 0, the default, goes on until the termination condition.
  void setMaxRounds(unsigned count) { maxRounds_ = count; }
  unsigned getMaxRounds() const { return maxRounds_; }

  /// Hears how a certificate that it has to compute is coming along.
  void setProgress(std::function<void(const std::string&)> progress) { progress_ = std::move(progress); }

 protected:
  detail::Outcome plan(detail::Problem& problem) override;

 private:
  struct Solution;
  struct Explored;
  class Run;

  std::optional<Certificate> given_;
  std::optional<Certificate> computed_;
  std::function<void(const std::string&)> progress_;
  bool shortRoutes_ = true;
  unsigned maxRounds_ = 0;
  std::optional<double> effort_;
  base::PlannerAllocator inPlacement_;
  base::PlannerAllocator closedChain_;
  InPlacementPlanner inPlacementSettings_;
  CCPlanner closedChainSettings_;
  std::shared_ptr<Solution> best_;
  std::unique_ptr<Explored> explored_;
  std::atomic<double> bestCost_ = INFINITY;
};

}  // namespace ompl::bimanual
