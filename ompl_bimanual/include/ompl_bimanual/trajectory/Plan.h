#pragma once

#include <ompl/geometric/PathGeometric.h>

#include <filesystem>

#include "ompl_bimanual/cell/Cell.h"
#include "ompl_bimanual/util/Work.h"

namespace ompl::bimanual {

struct Waypoint {
  double time = 0;  ///< Seconds from the start of the plan.
  Configuration configuration;
  /// Of each arm's joints. Both are empty in a plan from a file that gives none.
  std::array<Joints, 2> velocities{};
  std::array<Joints, 2> accelerations{};  ///< Just after `time`.
};

/// Its first waypoint repeats the last one before it.
struct Segment {
  enum class Kind : std::uint8_t {
    Transit,
    Transfer,
    Regrasp,  ///< The object and the arm `holding` stand still. Only with `settings.one_arm_regrasp`.
  };

  Kind kind = Kind::Transit;
  std::vector<Waypoint> waypoints;
  int holding = 0;
};

/// An obstacle, a support or a nest that was added to the cell for one query.
struct PlanAddition {
  enum class Kind : std::uint8_t { Obstacle, Support, Nest };

  Kind kind = Kind::Obstacle;
  std::string name;  ///< For messages. It may have another when the plan is checked.
  /// "box", "sphere" or "cylinder", or a hash of a mesh or a cloud in its own frame. Empty for a nest.
  std::string shape;
  Pose pose = Pose::Identity();
  Vector3 size = Vector3::Zero();  ///< Of a primitive.
};

/// A timed manipulation path. Between its waypoints it is safe to follow in straight joint lines, or on the quintics
/// that meet their velocities and accelerations, which also keep the limits of acceleration, jerk and torque.
struct Plan {
  std::array<std::vector<std::string>, 2> jointNames;
  std::vector<Segment> segments;
  /// The joint values that the query gave for the start and the end, in place of `home`.
  std::optional<std::array<Joints, 2>> fromArms;
  std::optional<std::array<Joints, 2>> toArms;
  /// How the ends of the query were adjusted, for a person to read.
  std::vector<std::string> adjustments{};

  /// At such an end the object is in both grippers, and need not rest.
  bool fromHeld = false;
  bool toHeld = false;
  /// Set if there was clutter, and a certificate: did its own motions still join the two ends? Not saved.
  std::optional<bool> guaranteeHeld{};
  /// The plan is valid only in a cell that has all of these, in its scene or added to it.
  std::vector<PlanAddition> madeWith{};

  int transfers() const;
  double duration() const;
  /// The length of both arms' paths in joint space.
  double jointTravel() const;
};

/// Splits a path in a BimanualStateSpace or a ClosedChainStateSpace into transits and transfers, rounds its corners,
/// and gives it the least times that the joints and the grasps allow.
/// Throws InputError if the path is empty, or a motion of it on a closed chain is not feasible.
Plan makePlan(const geometric::PathGeometric& path);

/// Writes the file atomically. Throws InputError.
void savePlan(const Plan& plan, const std::filesystem::path& file);
/// Reads the file, without judging the plan. Throws InputError.
Plan loadPlan(const std::filesystem::path& file);

/// What a plan was meant to do, as far as it is known.
struct PlanPurpose {
  std::optional<Pose> from{};
  std::optional<Pose> to{};          ///< Or what the object's symmetry makes of it.
  std::optional<Region> toRegion{};  ///< In place of `to`.
  std::vector<Pose> via{};
};

/// Replays a plan on the exact geometry, every 0.004 rad, and returns its first fault against the rules of
/// docs/plans.md, which include the cell's limits of speed. It shares no collision, tracking or timing code with the
/// planner's fast path.
std::optional<std::string> checkPlan(const Cell& cell, const Plan& plan, const PlanPurpose& purpose = {});
/// The same on the threads of `options`. Throws std::runtime_error if time runs out first.
std::optional<std::string> checkPlan(const Cell& cell, const Plan& plan, const PlanPurpose& purpose,
                                     const WorkOptions& options);

struct LeastGap {
  double metres;
  double time;
  std::string between;
  /// The point of each body that is nearest to the other: in the world, and in the order of `between`.
  std::array<Vector3, 2> points{Vector3::Zero(), Vector3::Zero()};
};

/// The closest that two bodies which must keep `settings.tolerance` come, measured every 0.01 rad. Nothing if none come
/// within 50 mm. Throws InputError if the plan is for other arms.
std::optional<LeastGap> leastGap(const Cell& cell, const Plan& plan);

struct LeastCarry {
  double weights;
  double time;
};

/// How many times the object's weight the grippers could bear, where that is least while it is off the supports. It
/// goes by the planner's model of the pads. Nothing if the object is never in the air. Throws InputError if the plan is
/// for other arms.
std::optional<LeastCarry> leastCarry(const Cell& cell, const Plan& plan);

}  // namespace ompl::bimanual
