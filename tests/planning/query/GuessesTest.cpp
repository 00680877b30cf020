#include "ompl_bimanual/planning/query/Guesses.h"

#include "ompl_bimanual/planning/query/QuerySearch.h"
#include "tests/support/Support.h"

namespace ompl::bimanual::test {
namespace {

/// The route of one search with guesses alone: no roadmap, and no later round to fall back on.
std::optional<Route> guessedRoute(const CellPtr& cell, const Pose& from, const Pose& to,
                                  const SearchSettings& settings) {
  SearchMemory memory{Random(1)};
  const Problem problem{cell, cell->home(from), cell->home(to), {}, false, never, memory};
  Search search = problem.searchOn(*problem.grasps());
  const LocalPlanners planners(cell, {}, never);
  const Objective duration(problem, nullptr);
  const Ends ends = End::of(problem);
  return QuerySearch({ends, search, planners, duration, settings}, {}, Random(1)).findFirst();
}

std::ptrdiff_t transfersOf(const Route& route) {
  return std::ranges::count_if(route.untimed(), [](const Motion& motion) { return motion.mode.isTransfer(); });
}

}  // namespace

TEST_CASE("one guess finds a slide, and turning the stool over takes a landing", "[query]") {
  const CellPtr cell = modelCell("stool");
  // The first of these is the expansion that adds the guess between the two ends.
  const SearchSettings oneGuess{.guesses = 2};
  const auto slide = guessedRoute(cell, Pose::Identity(), makePose({0.1, 0, 0}), oneGuess);
  REQUIRE(slide);
  CHECK(transfersOf(*slide) == 1);

  const Pose from = makePose({0.55, 0.1, 0}, {0, 0, 1});
  const Pose to = makePose({-0.55, -0.03, 0.45}, {kPi, 0, 0.5});
  CHECK(!guessedRoute(cell, from, to, oneGuess));
  const auto turn = guessedRoute(cell, from, to, {.expansions = 0});
  REQUIRE(turn);
  CHECK(transfersOf(*turn) == 2);
  // The modes that were carried along are those that the geometry shows.
  const Motions carried = turn->untimed();
  const Motions measured = motionsAlong(cell->model(), turn->path());
  REQUIRE(carried.size() == measured.size());
  for (std::size_t i = 0; i < carried.size(); ++i) {
    CHECK(carried[i].mode.kind() == measured[i].mode.kind());
    if (const auto chain = ClosedChain::of(cell->model(), carried[i].mode)) CHECK(chain->allows(carried[i].path));
  }
}

TEST_CASE("a search that runs out of time says which end it could not leave, and why", "[query]") {
  // A lid over the stool, which can then only slide, and kerbs round it, so that it cannot.
  Scene scene = modelScene("stool");
  scene.obstacles.push_back({"lid", Shape::box({0.5, 0.2, 0.01}, makePose({0, 0, 0.465}))});
  for (const double x : {-0.19, 0.19})
    scene.obstacles.push_back({x < 0 ? "back" : "front", Shape::box({0.02, 0.4, 0.03}, makePose({x, 0, 0.015}))});
  const auto cell = std::make_shared<Cell>(scene);
  const bool isAtStart = GENERATE(true, false);
  Query query{Pose::Identity(), makePose({0.5, 0, 0})};
  if (!isAtStart) std::swap(query.from, query.to);
  // Time runs out as the search turns to a certificate.
  std::atomic<bool> isOver = false;
  const Answer answer = solve(
      cell, query, {}, {.stop = [&] { return isOver.load(); }, .progress = [&](const std::string&) { isOver = true; }});
  REQUIRE(answer.verdict == Answer::Verdict::Undecided);
  CHECK_THAT(answer.reason, Contains("time ran out") && Contains("the object itself has no clear way") &&
                                Contains(isAtStart ? "at the start" : "at the goal") &&
                                !Contains(isAtStart ? "at the goal" : "at the start"));
}

TEST_CASE("with stops, more effort gives no longer a plan, and one certificate serves all legs", "[query]") {
  const auto cell = std::make_shared<Cell>(loadScene(sourceFile("tests/formats/scene_1.yaml")));
  Query query;
  query.via = {shifted(query.from, {0.15, 0, 0}), shifted(query.from, {-0.1, 0.05, 0})};
  std::vector<double> durations;
  for (const double effort : {0, 1, 2}) {
    query.effort = effort;
    durations.push_back(validPlan(cell, query).duration());
  }
  CHECK(std::ranges::is_sorted(durations, std::greater{}));

  int surveys = 0;
  query.route = Query::Route::Certified;
  validPlan(cell, query, {},
            {.progress = [&](const std::string& line) { surveys += line.starts_with("grasps:") ? 1 : 0; }});
  CHECK(surveys == 1);
}

TEST_CASE("a held goal at which an arm has no hold is given up at once", "[query]") {
  // The right arm's fingers could touch the nearest leg, so nothing is proved.
  const Answer answer =
      solve(modelCell("stool"), {.to = makePose({0, 0.35, 0.75}), .toHeld = true}, {}, {.timeLimit = 1e4});
  CHECK(answer.verdict == Answer::Verdict::Undecided);
  CHECK_THAT(answer.reason, Contains("at the goal, right can use none of its"));
}

}  // namespace ompl::bimanual::test
