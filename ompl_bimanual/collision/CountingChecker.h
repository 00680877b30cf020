#pragma once

#include <atomic>

#include "ompl_bimanual/collision/CollisionChecker.h"

namespace ompl::bimanual::detail {

/// Counts the states, lines and paths that another checker is asked about.
class CountingChecker final : public CollisionChecker {
 public:
  CountingChecker(const CollisionChecker& checker, std::shared_ptr<std::atomic<std::uint64_t>> count)
      : checker_(checker), count_(std::move(count)) {}

  bool isFree(const Configuration& state, const Scope& scope) const override {
    count_->fetch_add(1, std::memory_order_relaxed);
    return checker_.isFree(state, scope);
  }

  std::optional<int> collidingFrame(const Configuration& state, const Scope& scope) const override {
    count_->fetch_add(1, std::memory_order_relaxed);
    return checker_.collidingFrame(state, scope);
  }

  bool isFree(const Configuration& from, const Configuration& to, const Scope& scope) const override {
    count_->fetch_add(1, std::memory_order_relaxed);
    return checker_.isFree(from, to, scope);
  }

  bool isFreePath(std::span<const Configuration> path, const Scope& scope) const override {
    count_->fetch_add(1, std::memory_order_relaxed);
    return checker_.isFreePath(path, scope);
  }

 private:
  const CollisionChecker& checker_;
  std::shared_ptr<std::atomic<std::uint64_t>> count_;
};

}  // namespace ompl::bimanual::detail
