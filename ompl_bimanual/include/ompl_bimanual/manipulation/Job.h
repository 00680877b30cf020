#pragma once

#include <filesystem>
#include <optional>
#include <string>
#include <vector>

#include "ompl_bimanual/manipulation/Query.h"

namespace ompl::bimanual {

/// What follows a move of a job.
struct AfterMove {
  /// The object remains for all later moves, to be avoided and to be stacked on. Otherwise it is gone, unless the next
  /// move starts there.
  bool stays = false;
  /// The move ends with both arms outside this box.
  std::optional<Shape> waitOutside{};
};

/// One object's way from a placement to another. The object is in the cell from the start of the move.
struct JobMove {
  Pose from = Pose::Identity();
  Pose to = Pose::Identity();
  std::optional<Region> toRegion{};  ///< In place of `to`.
  AfterMove after{};
};

/// Moves that follow each other, with no trip `home` between. The first starts at `home`, and the last ends there.
struct Job {
  std::vector<JobMove> moves;
  /// In place of `home`, the last move ends where the first starts.
  bool repeat = false;
};

struct PlannedMove {
  /// Valid by itself in cellOfMove(). It starts at the joint values where the one before ends.
  Plan plan;
  AfterMove after{};
};

struct JobPlan {
  double duration() const;

  std::vector<PlannedMove> moves;
  bool repeat = false;
};

struct JobAnswer {
  /// `Infeasible` proves that one move has no plan, given where the earlier ones left their objects.
  Answer::Verdict verdict = Answer::Verdict::Undecided;
  std::string reason;
  JobPlan plan;  ///< Empty unless solved.
};

/// Reads a job file, whose names are those of the scene's placements, nests and regions. Throws InputError.
Job loadJob(const Scene& scene, const std::filesystem::path& file);

/// One certificate serves all the moves. `effort` is a Query's, for each move. Throws InputError for a job that makes
/// no sense.
JobAnswer solveJob(const CellPtr& cell, const Job& job, const std::optional<Certificate>& certificate = {},
                   double effort = 1, const WorkOptions& options = {});

/// The cell as the move with this index finds it: with the objects that have stayed as supports and obstacles.
CellPtr cellOfMove(const CellPtr& cell, const JobPlan& plan, std::size_t index);

/// checkPlan() for each move, and that they join as the job says. Returns the first fault.
std::optional<std::string> checkJob(const CellPtr& cell, const JobPlan& plan,
                                    const WorkOptions& options = {.timeLimit = INFINITY});

/// Writes move n, counted from 1, as `n.json`, and last `job.json`, which lists them. The plans of an earlier job in
/// the folder are removed. Throws InputError.
void saveJobPlan(const JobPlan& plan, const std::filesystem::path& folder);

/// Reads such a folder, without judging the plans. Throws InputError.
JobPlan loadJobPlan(const std::filesystem::path& folder);

}  // namespace ompl::bimanual
