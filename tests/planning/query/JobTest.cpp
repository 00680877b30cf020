#include "ompl_bimanual/manipulation/Job.h"
#include "ompl_bimanual/model/scene/SceneRules.h"
#include "ompl_bimanual/model/scene/Stayed.h"
#include "ompl_bimanual/validity/replay/JobCheck.h"
#include "tests/support/Support.h"

namespace ompl::bimanual::test {
namespace {

JobPlan validJob(const CellPtr& cell, const Job& job) {
  const JobAnswer answer = solveJob(cell, job, {}, 0);
  INFO(answer.reason);
  REQUIRE(answer.verdict == Answer::Verdict::Solved);
  REQUIRE(checkJob(cell, answer.plan).value_or("").empty());
  return answer.plan;
}

Job palletJob() { return loadJob(modelCell("pallet")->scene(), sourceFile("models/jobs/pallet.yaml")); }

}  // namespace

TEST_CASE("a pallet is stacked on one hold, without going home", "[query]") {
  const CellPtr cell = modelCell("pallet");
  const Job job = palletJob();
  const Scratch scratch;
  saveJobPlan(validJob(cell, job), scratch / "job");
  JobPlan plan = loadJobPlan(scratch / "job");
  REQUIRE(plan.moves.size() == 8);

  double apart = 0;
  for (std::size_t i = 0; i < plan.moves.size(); ++i) {
    const Plan& own = plan.moves[i].plan;
    CHECK(isNear(endOf(own).object, job.moves[i].to, 1e-5, 1e-5));
    CHECK(leastCarry(*cell, own).value().weights >= 2);
    apart += solve(cellOfMove(cell, plan, i), {.from = job.moves[i].from, .to = job.moves[i].to, .effort = 0})
                 .plan.duration();
  }
  CHECK(plan.duration() < apart);

  // The second layer rests on the first.
  CHECK_THAT(checkPlan(*cell, plan.moves.back().plan).value_or(""), Contains("the object of move 1"));
  plan.moves.erase(plan.moves.begin() + 2, plan.moves.end());
  CHECK_THAT(checkJob(cell, plan).value_or(""), Contains("does not end at home"));
  plan.repeat = true;
  CHECK_THAT(checkJob(cell, plan).value_or(""), Contains("move 1: it does not start where"));
  saveJobPlan(plan, scratch / "job");
  CHECK(!fs::exists(scratch / "job/3.json"));
}

TEST_CASE("a cycle repeats, and waits outside a box", "[query]") {
  const CellPtr cell = modelCell("pallet");
  const Pose pick = placement(cell, "pick");
  const Pose first = placement(cell, "first");
  const Shape box = Shape::box({0.2, 0.3, 0.4}, first);
  JobPlan plan = validJob(cell, {{{pick, first, {}, {false, box}}, {first, pick}}, true});
  CHECK(isSame(startOf(plan.moves[0].plan).arms[0], endOf(plan.moves[1].plan).arms[0]));
  for (int a = 0; a < 2; ++a)
    CHECK(distanceToPrimitive(
              box, first.inverse() * cell->toolPose(a, endOf(plan.moves[0].plan).arms[a]).translation()) > 0);
  plan.moves[1].after.waitOutside = Shape::box({0.2, 0.3, 0.4}, pick);
  CHECK_THAT(checkJob(cell, plan).value_or(""), Contains("move 2") && Contains("wait_outside"));
}

TEST_CASE("a job says which move has no plan, and which line makes no sense", "[query]") {
  const CellPtr cell = modelCell("pallet");
  Job job = palletJob();
  job.moves[1].to = job.moves[0].to;
  const JobAnswer answer = solveJob(cell, job, {}, 0);
  CHECK(answer.verdict == Answer::Verdict::Infeasible);
  CHECK_THAT(answer.reason, Contains("move 2") && Contains("the object of move 1"));
  CHECK_THROWS_WITH(loadJob(cell->scene(), Scratch().write("job.yaml", "moves:\n  - {from: pick, to: frist}\n")),
                    Contains("job.yaml:2") && Contains("did you mean 'first'"));
}

TEST_CASE("an object that stays has its own top, on whichever side it lies", "[query]") {
  Random random(1);
  const Vector3 size(0.1, 0.2, 0.3);
  for (int round = 0; round < 12; ++round) {
    const Pose pose = makePose({0.3, 0.1, 1}, {kPi / 2 * (round % 4), kPi / 2 * (round % 3), random.uniform(0, kTurn)});
    Object object;
    object.boxes = {Shape::box(size)};
    if (round % 2 == 1) object.mesh = boxMesh(size);
    Additions additions;
    addStayed(object, pose, "carton", additions);
    const Support& top = additions.supports.at(0);
    const double height = pose.linear().row(2).cwiseAbs().dot(size);
    REQUIRE(topOf(top) == Approx(1 + height / 2));
    for (const Vector3& corner : enclosingPoints(std::array{Shape::box(size, pose)}))
      REQUIRE((top.pose.inverse() * corner).head<2>().cwiseAbs().isApprox(top.size.head<2>() / 2));
  }
}

TEST_CASE("a new plan starts where a carry was stopped", "[query]") {
  const CellPtr cell = modelCell("pallet");
  const Plan stopped = validPlan(cell, {.from = placement(cell, "pick"), .to = placement(cell, "first"), .effort = 0});
  const std::vector<Waypoint>& carry = stopped.segments.at(1).waypoints;
  const Configuration& there = carry[carry.size() / 2].configuration;
  std::array measured = there.arms;
  measured[0][1] += GENERATE(1e-4, 1.5e-3);
  const Configuration held = heldStateAt(*cell, stopped, measured);
  CHECK(isNear(held.object, there.object, 1e-3, 2e-3));
  validPlan(cell, {.from = held.object, .to = placement(cell, "pick"), .effort = 0, .fromHeld = held});
  measured[0][1] += 0.02;
  CHECK_THROWS_WITH(heldStateAt(*cell, stopped, measured), Contains("may have slipped"));
}

TEST_CASE("an arm that stopped inside the margin backs away, and comes no nearer", "[query]") {
  const CellPtr bare = modelCell("pallet");
  const Configuration start = bare->home(placement(bare, "pick"));
  const Pose tool = bare->toolPose(0, start.arms[0]);
  const auto withPostAt = [&](double gap) {
    return bare->withObstacles({{"post", Shape::box({0.05, 0.05, 0.02}, tool * makePose({0, 0, 0.01 + gap}))}});
  };
  Query query{.from = start.object, .to = placement(bare, "first"), .fromArms = start.arms, .effort = 0};
  query.toArms = start.arms;
  (*query.toArms)[0][0] += 0.6;
  Plan plan = validPlan(withPostAt(0.0015), query);
  CHECK(leastGap(*withPostAt(0.0015), plan).value().metres == Approx(0.0015).margin(3e-5));

  // The same start, after a first step towards the post.
  Waypoint nearer = plan.segments.front().waypoints.front();
  plan.segments.insert(plan.segments.begin(),
                       {Segment::Kind::Transit, {plan.segments.front().waypoints[0], nearer, nearer}});
  std::vector<InverseKinematics::Solution> solutions;
  bare->model().robot.solver(0).solve(tool * makePose({0, 0, 0.0005}), solutions);
  plan.segments.front().waypoints[1].configuration.arms[0] =
      std::ranges::min(solutions, {}, [&](const auto& one) { return (one.q - start.arms[0]).norm(); }).q;
  CHECK_THAT(checkPlan(*withPostAt(0.0015), plan).value_or(""), Contains("within the tolerance of post"));
}

TEST_CASE("a job's folder of format 1 opens", "[query]") {
  const Scratch scratch;
  std::filesystem::copy(sourceFile("tests/formats/job_1.json"), scratch / "job.json");
  std::filesystem::copy(sourceFile("tests/formats/plan_1.json"), scratch / "1.json");
  const JobPlan job = loadJobPlan(scratch / "");
  REQUIRE(job.moves.size() == 1);
  CHECK(!job.repeat);
  CHECK(job.moves[0].after.stays);
  CHECK(job.moves[0].after.waitOutside.value().size == Vector3(0.5, 0.6, 0.4));
  CHECK(job.moves[0].after.waitOutside.value().pose.translation() == Vector3(0, 0, 3));
  CHECK(job.duration() == loadPlan(scratch / "1.json").duration());
}

}  // namespace ompl::bimanual::test
