#pragma once

#include "ompl_bimanual/certificate/Certificate.h"
#include "ompl_bimanual/trajectory/Plan.h"

namespace ompl::bimanual {

/// Move the object from one pose to another.
struct Query {
  enum class Route : std::uint8_t {
    Improved,
    Certified,  ///< Only the certificate's own motions, and what attaches the two ends to them.
  };

  Pose from = Pose::Identity();
  Pose to = Pose::Identity();
  /// In place of `to`: anywhere in this one of Cell::placementClasses().
  std::optional<int> toClass{};
  /// In place of `home`. A value up to 0.002 past a limit, or off a shared joint's `home`, means the nearest allowed
  /// one.
  std::optional<std::array<Joints, 2>> fromArms{};
  std::optional<std::array<Joints, 2>> toArms{};
  /// Work spent on a shorter motion, roughly in proportion. 0 takes the first plan. More never gives a longer one.
  double effort = 1;
  Route route = Route::Improved;
  /// Each pose was measured, and means the nearest stable placement within 20 mm and 0.1 rad.
  bool snap = false;
  /// In place of `from` and `fromArms`: a state in which both grippers hold the object, such as the last of a plan.
  std::optional<Configuration> fromHeld{};
  /// The plan ends with the object in both grippers at `to`, which need not be a placement. `toArms` then chooses the
  /// grasps and the elbows.
  bool toHeld = false;

  /// In place of `to`: anywhere in this region.
  std::optional<Region> toRegion{};
  /// Placements at which the object rests on the way, in this order, with both grippers off it.
  std::vector<Pose> via{};
};

/// For `fromHeld`: the state of a robot that was stopped in one of a plan's carries, at the measured joint values.
/// Those are moved the least that closes the chain on the plan's grasps. Throws InputError if the object may have
/// slipped.
Configuration heldStateAt(const Cell& cell, const Plan& stopped, const std::array<Joints, 2>& measured);

struct Answer {
  enum class Verdict : std::uint8_t {
    Solved,
    Infeasible,  ///< No plan exists, and `reason` can be checked.
    Undecided,   ///< None was found.
  };

  Verdict verdict = Verdict::Undecided;
  std::string reason;
  Plan plan;  ///< Empty unless solved.
};

/// Answers a query with ManipulationPlanner, and times the result. Throws InputError for a query that makes no sense.
Answer solve(const CellPtr& cell, const Query& query, const std::optional<Certificate>& certificate = {},
             const WorkOptions& options = {});

/// Answers one query after another in a cell, and keeps its spaces and its planner between them.
///
/// Each answer is the one that solve() gives, whatever was asked before. Use it from one thread at a time.
class QuerySolver {
 public:
  /// Throws InputError if the certificate is for another cell.
  explicit QuerySolver(CellPtr cell, std::optional<Certificate> certificate = {});
  QuerySolver(QuerySolver&&) noexcept;
  QuerySolver& operator=(QuerySolver&&) noexcept;
  ~QuerySolver();

  Answer solve(const Query& query, const WorkOptions& options = {});

 private:
  struct Kept;
  std::unique_ptr<Kept> kept_;
};

}  // namespace ompl::bimanual
