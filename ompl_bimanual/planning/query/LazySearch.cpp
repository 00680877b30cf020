#include "ompl_bimanual/planning/query/LazySearch.h"

#include <algorithm>

#include "ompl_bimanual/base/Parallel.h"

namespace ompl::bimanual::detail {
namespace {

using Stage = Edge::Stage;

/// It does not depend on the threads, so that results do not.
constexpr int kGuessesAtOnce = 2;

}  // namespace

std::optional<Way> LazySearch::findWay(int start, int mostFailures) {
  for (int failures = 0; failures < mostFailures; ++failures)
    if (auto way = nextWay(start); !way || build(*way)) return way;
  return std::nullopt;
}

std::optional<Way> LazySearch::nextWay(int start) {
  while (!options_.stop()) {
    auto way = graph_.quickestWay(start, guessesLeft_ > 0 ? Stage::Expansion : Stage::Proposed);
    if (!way || std::ranges::all_of(*way, [&](int arc) { return graph_.stageOf(arc / 2) <= Stage::Proposed; }))
      return way;
    buildGuesses(start, std::move(*way));
  }
  return std::nullopt;
}

/// A second guess on one way gains by knowing what the first found, so another thread takes one of the next quickest
/// way. An expansion waits until a way has no guess beside it, and is built alone.
void LazySearch::buildGuesses(int start, Way way) {
  const auto isAt = [&](Stage stage) { return [this, stage](int arc) { return graph_.stageOf(arc / 2) == stage; }; };
  std::vector<int> edges;
  const auto take = [&](int arc) {
    graph_.remove(arc / 2);
    graph_.edge(arc / 2).removeDuplicates();
    edges.push_back(arc / 2);
    --guessesLeft_;
  };
  if (std::ranges::none_of(way, isAt(Stage::Guess))) take(*std::ranges::find_if(way, isAt(Stage::Expansion)));
  while (std::erase_if(way, std::not_fn(isAt(Stage::Guess))), !way.empty()) {
    take(std::ranges::max(way, {}, [&](int arc) { return graph_.edge(arc / 2).risk(); }));
    if (guessesLeft_ <= 0 || std::ssize(edges) == kGuessesAtOnce) break;
    way = graph_.quickestWay(start, Stage::Expansion).value_or(Way());
  }
  buildAtOnce(edges);
}

bool LazySearch::build(const Way& way) {
  std::vector<int> edges;
  for (const int arc : way)
    if (graph_.stageOf(arc / 2) == Stage::Proposed) edges.push_back(arc / 2);
  buildAtOnce(edges);
  bool isWhole = true;
  for (const int edge : edges) {
    const bool fails = graph_.edge(edge).motions.empty();
    fails ? graph_.remove(edge) : graph_.setBuilt(edge);
    isWhole = isWhole && !fails;
  }
  // Other holds are needed in place of those that failed.
  if (!isWhole) guessesLeft_ += 3 * kGuessesAtOnce;
  return isWhole;
}

void LazySearch::buildAtOnce(const std::vector<int>& edges) {
  std::vector<Edge*> own;
  own.reserve(edges.size());
  for (const int edge : edges) own.push_back(&graph_.edge(edge));
  const auto buildOne = [&, seed = random_.seed()](std::size_t i) {
    Random random(seed, i);
    own[i]->build(random);
  };
  if (options_.isParallel)
    parallelFor(own.size(), buildOne);
  else
    for (std::size_t i = 0; i < own.size(); ++i) buildOne(i);
  for (Edge* edge : own) edge->followUp();
}

}  // namespace ompl::bimanual::detail
