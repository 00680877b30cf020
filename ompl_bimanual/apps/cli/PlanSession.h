#pragma once

#include "ompl_bimanual/apps/cli/Command.h"
#include "ompl_bimanual/manipulation/Query.h"

namespace ompl::bimanual::cli {

/// A cell and its certificate, read once for any number of queries.
class PlanSession {
 public:
  PlanSession(const Common& common, const std::string& certificateFile);

  /// Started once the scene's files had been read.
  const detail::Stopwatch& stopwatch() const { return session_->stopwatch; }

  /// Plans, and writes the plan. Obstacles that `common` names are read now, since their file may have
  /// been written anew. Throws InputError.
  Report answer(const Common& common, const PlanArguments& arguments, const detail::Stopwatch& stopwatch);

 private:
  std::optional<Session> session_;
  std::optional<Certificate> certificate_;
  std::optional<QuerySolver> solver_;
};

}  // namespace ompl::bimanual::cli
