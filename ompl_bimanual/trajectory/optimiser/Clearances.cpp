#include "ompl_bimanual/trajectory/optimiser/Clearances.h"

#include <boost/container/small_vector.hpp>

namespace ompl::bimanual::detail {
namespace {

constexpr std::array kClearances{2e-3, 0.8e-3, kPlanningMargin};
constexpr int kLeastLevel = kClearances.size() - 1;

}  // namespace

Scope Clearances::scopeOf(int level) const {
  Scope scope = scope_;
  scope.margin = kClearances[level] * (level == kLeastLevel ? 1 : scale_);
  return scope;
}

template <typename Asks, typename Tell>
void Clearances::judge(const Waypoints& states, Window window, int level, Asks asks, Tell tell) const {
  for (int next = window.first - 1; next <= window.last;) {
    Batch<Line> lines;
    Batch<int> edges;
    for (; next <= window.last && lines.size() < kBatchLimit; ++next) {
      if (!asks(levels_[next])) continue;
      lines.push_back({&states[next], &states[next + 1]});
      edges.push_back(next);
    }
    const BatchMask valid = lines.empty() ? 0 : validator_->whichAreValid(spanOf(lines), scopeOf(level));
    for (std::size_t i = 0; i < edges.size(); ++i) tell(edges[i], hasBit(valid, i));
  }
}

void Clearances::measure(const Waypoints& states, double scale) {
  scale_ = scale;
  levels_.assign(states.size() - 1, kLeastLevel);
  widen(states, {1, static_cast<int>(states.size()) - 2});
}

void Clearances::widen(const Waypoints& states, Window window) {
  for (int level = 0; level < kLeastLevel; ++level)
    judge(
        states, window, level, [&](int own) { return own > level; },
        [&](int edge, bool isValid) {
          if (isValid) levels_[edge] = level;
        });
}

bool Clearances::areKept(const Waypoints& states, Window window) const {
  for (int level = kLeastLevel; level >= 0; --level) {
    boost::container::small_vector<Line, kBatchLimit> lines;
    for (int i = window.first - 1; i <= window.last; ++i)
      if (levels_[i] == level) lines.push_back({&states[i], &states[i + 1]});
    if (!lines.empty() && !validator_->allAreValid(spanOf(lines), scopeOf(level))) return false;
  }
  return true;
}

std::vector<int> Clearances::whichAreLost(const Waypoints& states, Window window) const {
  std::vector<int> lost;
  for (int level = 0; level <= kLeastLevel; ++level)
    judge(
        states, window, level, [&](int own) { return own == level; },
        [&](int edge, bool isValid) {
          if (!isValid) lost.push_back(edge);
        });
  return lost;
}

}  // namespace ompl::bimanual::detail
