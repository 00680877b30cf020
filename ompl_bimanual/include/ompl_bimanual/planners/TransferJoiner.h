#pragma once

#include "ompl_bimanual/cell/Cell.h"

namespace ompl::bimanual {

/// Finishes the paths of a multi-modal planner of your own, between two states in which the object rests.
///
/// Use it from one thread at a time. It keeps what it has found out about the two ends.
class TransferJoiner {
 public:
  TransferJoiner(const CellPtr& cell, const Configuration& start, const Configuration& goal, unsigned seed);
  TransferJoiner(const TransferJoiner&) = delete;
  TransferJoiner& operator=(const TransferJoiner&) = delete;
  ~TransferJoiner();

  /// Takes transfers, each of which begins with the object where the one before left it. Merges those that one grasp
  /// can do, chooses holds that are near each other, and joins them by transits. Empty if that fails.
  std::vector<Configuration> join(const std::vector<std::vector<Configuration>>& transfers);

 private:
  class Work;
  std::unique_ptr<Work> work_;
};

}  // namespace ompl::bimanual
