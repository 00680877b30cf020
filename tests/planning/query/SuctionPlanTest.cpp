#include "tests/support/Support.h"

namespace ompl::bimanual::test {

TEST_CASE("cups turn a closed carton over, with the vacuum only on or off", "[query]") {
  const CellPtr cell = modelCell("carton");
  CHECK(modelCertificate("carton").whyIncomplete().empty());
  Query query{placement(cell, "upright"), placement(cell, "upside_down")};
  query.route = GENERATE(Query::Route::Certified, Query::Route::Improved);
  Plan plan = validPlan(cell, query, modelCertificate("carton"));
  for (Segment& segment : plan.segments) {
    for (Waypoint& waypoint : segment.waypoints) {
      for (const double vacuum : waypoint.configuration.grippers) REQUIRE((vacuum == 0 || vacuum == 1));
      waypoint.configuration.grippers[1] = 0;
    }
  }
  CHECK_THAT(checkPlan(*cell, plan).value_or(""), Contains("right does not have its vacuum on"));
}

TEST_CASE("one arm has jaws, and the other cups", "[query]") {
  Scene scene = modelScene("tote");
  scene.arms[1] = modelScene("carton").arms[1];
  const auto cell = std::make_shared<Cell>(scene);
  CHECK(validPlan(cell, {placement(cell, "on_table"), makePose({-0.05, 0, 0}, {0, 0, 0.2})}).transfers() >= 1);
}

}  // namespace ompl::bimanual::test
