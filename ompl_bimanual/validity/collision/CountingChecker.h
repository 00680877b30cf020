#pragma once

#include <atomic>

#include "ompl_bimanual/validity/collision/CollisionChecker.h"

namespace ompl::bimanual::detail {

/// Counts the states, lines and paths that another checker is asked about.
class CountingChecker final : public CollisionChecker {
 public:
  CountingChecker(const CollisionChecker& checker, std::shared_ptr<std::atomic<std::uint64_t>> count)
      : checker_(checker), count_(std::move(count)) {}

  bool allAreFree(std::span<const Line> lines, const Scope& scope) const override {
    count_->fetch_add(1, std::memory_order_relaxed);
    return checker_.allAreFree(lines, scope);
  }

  BatchMask whichAreFree(std::span<const Line> lines, const Scope& scope) const override {
    count_->fetch_add(lines.size(), std::memory_order_relaxed);
    return checker_.whichAreFree(lines, scope);
  }

 private:
  const CollisionChecker& checker_;
  std::shared_ptr<std::atomic<std::uint64_t>> count_;
};

}  // namespace ompl::bimanual::detail
