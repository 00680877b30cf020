#include "tests/support/Support.h"

namespace ompl::bimanual::test {

TEST_CASE("a panel is never left on its edge, unless the query asks for that", "[query]") {
  Scene scene = modelScene("panel");
  scene.object.noRest.clear();
  scene.supports.push_back({"stand", {0.3, 0.5, 0.25}, makePose({0.3, 0, 0.125})});
  const auto cell = std::make_shared<Cell>(scene);
  const Resting& resting = cell->model().resting;
  const Pose onEdge = makePose({0.3, 0, 0.43}, {0, kPi / 2, 0});
  // 9 mm from its edge, and 180 mm up.
  CHECK(resting.tippingAngle(onEdge) == Approx(std::atan(0.009 / 0.18)));

  const Certificate certificate = certify(cell, {.timeLimit = 1e4});
  for (std::uint32_t seed = 1; seed <= 3; ++seed) {
    const Plan plan =
        solve(cell, {placement(cell, "face_up"), placement(cell, "face_down")}, certificate, {.seed = seed}).plan;
    REQUIRE(!plan.segments.empty());
    for (const Segment& segment : plan.segments)
      if (segment.kind == Segment::Kind::Transit)
        CHECK(std::abs(segment.waypoints[0].configuration.object(2, 2)) > 0.99);
  }
  validPlan(cell, {placement(cell, "face_up"), onEdge}, certificate);
}

TEST_CASE("no end or stop may break no_rest, and a sunk pose is told its placement", "[query]") {
  const CellPtr cell = modelCell("panel");
  const Pose flat = placement(cell, "face_up");
  const Pose onEdge = makePose({0, 0, 0.43}, {0, kPi / 2, 0});
  for (const Query& query :
       {Query{flat, onEdge}, Query{onEdge, flat}, Query{.from = flat, .to = flat, .via = {onEdge}}}) {
    const Answer answer = solve(cell, query);
    CHECK(answer.verdict == Answer::Verdict::Infeasible);
    CHECK_THAT(answer.reason, Contains("no_rest"));
  }
  CHECK_THAT(solve(cell, {shifted(flat, {0, 0, -0.004}), flat}).reason, Contains("4.0 mm away"));
}

TEST_CASE("an end that no grasp suits is given its real cause", "[query]") {
  Scene boxed = modelScene("panel");
  boxed.object.mesh = boxMesh(boxed.object.boxes[0].size, boxed.object.boxes[0].pose);
  boxed.object.boxes[0].size.z() = 0.2;
  const Pose flat = boxed.placements.at("face_up");
  CHECK(solve(std::make_shared<Cell>(boxed), {flat, shifted(flat, {0.1, 0, 0})}).verdict !=
        Answer::Verdict::Infeasible);

  Scene wide = modelScene("carton");
  wide.settings.tolerance = 0.04;
  CHECK_THAT(Cell(wide).model().grasping.gripper(0).whyNoGrasps(), Contains("`tolerance` of 40 mm"));
}

}  // namespace ompl::bimanual::test
