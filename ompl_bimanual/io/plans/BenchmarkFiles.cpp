#include <fmt/ranges.h>

#include "ompl_bimanual/base/Errors.h"
#include "ompl_bimanual/benchmark/Queries.h"
#include "ompl_bimanual/io/files/Output.h"
#include "ompl_bimanual/io/plans/PlanJson.h"
#include "ompl_bimanual/spaces/ClosedChainStateSpace.h"

namespace ompl::bimanual {
namespace detail {
namespace {

/// A quaternion changes in its last bits on the way to a matrix and back. This rounds it until it no longer does.
Json repeatableJson(const Pose& pose) {
  constexpr int kMostRoundings = 20;
  constexpr double kPerUnit = 1e13;
  const auto rounded = [&](const Pose& exact) {
    Json json = toJson(exact);
    for (Json& part : json["quat_xyzw"]) part = std::round(part.get<double>() * kPerUnit) / kPerUnit + 0.0;
    return json;
  };
  Json json = rounded(pose);
  for (int rounding = 0; rounding < kMostRoundings; ++rounding) json = rounded(poseFrom({json, ""}));
  return json;
}

Json queryEndJson(const Configuration& end) {
  const auto listOf = [](const Joints& q) { return std::vector(q.begin(), q.end()); };
  return {{"arms", Json::array({listOf(end.arms[0]), listOf(end.arms[1])})},
          {"grippers", end.grippers},
          {"object", repeatableJson(end.object)}};
}

Configuration queryEndFrom(const JsonField& field, const Cell& cell) {
  if (field.value().is_string()) {
    try {
      return cell.home(placementOf(cell.scene(), field.text()));
    } catch (const InputError& error) {
      field.expected(fmt::format("a placement ({})", error.what()));
    }
  }
  Configuration end = cell.home(Pose::Identity());
  end.object = poseFrom(field["object"]);
  std::ranges::copy(field["grippers"].numbers(2), end.grippers.begin());
  const auto arms = field["arms"].items(2);
  for (int a = 0; a < 2; ++a) std::ranges::copy(arms[a].numbers(end.arms[a].size()), end.arms[a].begin());
  return end;
}

void requireFeasibleEnds(const JsonField& field, const BenchmarkQuery& query, const CellPtr& cell) {
  std::unique_ptr<BimanualStateSpace> space;
  try {
    space = query.suite == Suite::ClosedChain ? std::make_unique<ClosedChainStateSpace>(cell, query.start)
                                              : std::make_unique<BimanualStateSpace>(cell);
  } catch (const InputError&) {
    field["from"].expected("a state in which both grippers hold the object, as the closed-chain suite has");
  }
  if (!space->isFeasible(query.start)) field["from"].expected("an end that is feasible in this scene");
  if (!space->isFeasible(query.goal))
    field["to"].expected(query.suite == Suite::ClosedChain ? "a feasible state on the grasp of \"from\""
                                                           : "an end that is feasible in this scene");
}

BenchmarkQuery benchmarkQueryFrom(const JsonField& field, const CellPtr& cell) {
  const std::vector<std::string> keys{"suite", "hard", "from", "to"};
  BenchmarkQuery query{.start = queryEndFrom(field["from"], *cell), .goal = queryEndFrom(field["to"], *cell)};
  for (const auto& entry : field.value().items())
    if (std::ranges::count(keys, entry.key()) == 0)
      field[entry.key()].expected("no such key; " + suggest(entry.key(), keys));
  if (const auto suite = field.find("suite")) {
    if (std::ranges::count(kSuiteNames, suite->text()) == 0)
      suite->expected(fmt::format("one of {}", fmt::join(kSuiteNames, ", ")));
    query.suite = suiteNamed(suite->text());
  }
  if (const auto hard = field.find("hard")) {
    if (!hard->value().is_boolean()) hard->expected("true or false");
    query.hard = hard->value() == true;
  }
  requireFeasibleEnds(field, query, cell);
  return query;
}

}  // namespace
}  // namespace detail

Suite suiteNamed(const std::string& name) {
  const auto* found = std::ranges::find(kSuiteNames, name);
  if (found == kSuiteNames.end())
    detail::reject("there is no suite '{}'; give one of {}", name, fmt::join(kSuiteNames, ", "));
  return static_cast<Suite>(found - kSuiteNames.begin());
}

std::vector<BenchmarkQuery> loadQueries(const CellPtr& cell, const std::filesystem::path& file) {
  const detail::Json document = detail::readJson(file);
  const detail::JsonField root(document, file.string() + ": ");
  if (root["format"].number() != 1) root["format"].expected("1; a later format needs a later ompl_bimanual");
  std::vector<BenchmarkQuery> queries;
  for (const detail::JsonField& field : root["queries"].items())
    queries.push_back(detail::benchmarkQueryFrom(field, cell));
  if (queries.empty()) root["queries"].expected("at least one query");
  return queries;
}

void saveQueries(const std::vector<BenchmarkQuery>& queries, const std::filesystem::path& file) {
  std::vector<std::string> lines;
  lines.reserve(queries.size());
  for (const BenchmarkQuery& query : queries)
    lines.push_back(detail::toText({{"suite", nameOf(query.suite)},
                                    {"hard", query.hard},
                                    {"from", detail::queryEndJson(query.start)},
                                    {"to", detail::queryEndJson(query.goal)}}));
  detail::writeAtomically(file, detail::OutputKind::Queries,
                          fmt::format("{{\"format\":1,\"queries\":[\n{}\n]}}\n", fmt::join(lines, ",\n")));
}

void saveBenchmarkLog(const std::string& log, const std::filesystem::path& file) {
  detail::writeAtomically(file, detail::OutputKind::Log, log);
}

}  // namespace ompl::bimanual
