#pragma once

#include <ompl/base/Planner.h>

#include "ompl_bimanual/spaces/BimanualStateSpace.h"

namespace ompl::bimanual {

namespace detail {
struct Problem;
struct Outcome;
class Pairings;
class LocalPlanners;
struct Grasp;
}  // namespace detail

/// What the arms do with the object in a state. The vertices of getPlannerData() have these as their tags, but for
/// the trees of a CCPlanner that is run alone, which have 1 and 2 as in OMPL.
enum class Mode : std::uint8_t {
  Free = 3,  ///< The object rests, and a gripper is off it.
  Grasped,   ///< It rests, and both grippers are on it.
  Carried,   ///< It does not rest.
};

/// What our planners share. They take any number of starts, and for a goal a PlacementGoal or any that can be sampled.
///
/// solve() returns an exact solution or none. Called again with the same ends, it goes on from where it stopped.
/// Do not derive from this class.
class PlannerBase : public base::Planner {
 public:
  base::PlannerStatus solve(const base::PlannerTerminationCondition& condition) final;
  using Planner::solve;

  ~PlannerBase() override;

  void clear() override;
  /// Forgets the query, and keeps what holds for all: the certificate.
  void clearQuery() override;
  /// The last solution, as a chain of vertices.
  void getPlannerData(base::PlannerData& data) const override;

  /// 0, the default, draws a seed from OMPL's generator for each call of solve().
  void setSeed(unsigned seed) { seed_ = seed; }
  unsigned getSeed() const { return seed_; }

  /// Another planner for transits, as in PlannerRoles.
  void setTransitPlanner(base::PlannerAllocator allocator) { transitPlanner_ = std::move(allocator); }

  /// Why the last call of solve() found no plan.
  const std::string& getReason() const { return reason_; }
  /// Did it prove that there is none?
  bool isProvedInfeasible() const { return infeasible_; }

 protected:
  /// Throws InputError unless the space is a BimanualStateSpace.
  PlannerBase(const base::SpaceInformationPtr& information, const std::string& name);

  virtual detail::Outcome plan(detail::Problem& problem) = 0;

  base::PathPtr pathOf(const std::vector<Configuration>& waypoints) const;
  /// With its Mode for a tag.
  base::PlannerDataVertex vertexOf(const Configuration& configuration) const;
  /// A state that lives until clear(), for getPlannerData().
  const base::State* keep(const Configuration& configuration) const;

  const BimanualStateSpace& space_;
  /// Grasps to use in place of the cell's usual ones. They must outlive the planner.
  const std::array<std::vector<detail::Grasp>, 2>* knownGrasps_ = nullptr;
  base::PlannerAllocator transitPlanner_;

 private:
  friend class detail::LocalPlanners;

  detail::Outcome attempt(const base::PlannerTerminationCondition& condition);

  unsigned seed_ = 0;
  RNG rng_;
  std::string reason_;
  bool infeasible_ = false;
  std::vector<Configuration> solution_;
  base::PathPtr solutionPath_;
  std::unique_ptr<detail::Pairings> pairings_;
  mutable std::vector<std::shared_ptr<base::State>> kept_;
};

}  // namespace ompl::bimanual
