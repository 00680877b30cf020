#pragma once

#include <span>

#include <memory>
#include "ompl_bimanual/base/Batch.h"
#include "ompl_bimanual/robot/InverseKinematics.h"

namespace ompl::bimanual::detail {

/// Inverse kinematics for many poses in one call. This base class asks its solver about one at a time.
class BatchSolver {
 public:
  struct Solution {
    int tool;  ///< Its index in the batch.
    int branch;
    Joints q;
  };
  struct Target {
    Pose tool;
    int branch = 0;
    Joints* q = nullptr;
  };

  /// `solver` must outlive this.
  explicit BatchSolver(const InverseKinematics& solver) : solver_(solver) {}
  virtual ~BatchSolver() = default;

  /// How many poses cost little more than one. A search that may need only the first should ask for no more.
  virtual int width() const { return 1; }
  /// Appends the solutions of each tool in turn. It may leave out those that no whole turns bring within the limits.
  virtual void solve(std::span<const Pose> tools, std::vector<Solution>& solutions) const;
  /// InverseKinematics::follow() for at most kBatchLimit targets. Returns a bit for each that was reached.
  virtual BatchMask follow(std::span<const Target> targets) const;

 private:
  const InverseKinematics& solver_;
};

/// `solver` itself if it works in batches. It must outlive the result.
std::shared_ptr<const BatchSolver> batchSolverOf(const InverseKinematics& solver);

}  // namespace ompl::bimanual::detail
