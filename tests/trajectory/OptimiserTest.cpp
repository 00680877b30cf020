#include <Eigen/Cholesky>

#include "ompl_bimanual/trajectory/Bound.h"
#include "ompl_bimanual/trajectory/Timing.h"
#include "ompl_bimanual/trajectory/optimiser/BandedSystem.h"
#include "ompl_bimanual/trajectory/optimiser/ChainChart.h"
#include "ompl_bimanual/trajectory/optimiser/Optimiser.h"
#include "tests/support/Support.h"

namespace ompl::bimanual::test {
namespace {

double secondsOfMotion(const CellModel& cell, const Motion& motion) {
  return timedSegment(cell, motion).waypoints.back().time;
}

/// A plan's path as the planner first finds it, from the certificate's own motions.
Motions storedMotionsOf(const Query& query) {
  Query certified = query;
  certified.route = Query::Route::Certified;
  Waypoints path;
  for (const Segment& segment : solve(modelCell("stool"), certified, modelCertificate("stool")).plan.segments)
    for (const Waypoint& waypoint : segment.waypoints)
      if (path.empty() || !isSame(path.back(), waypoint.configuration)) path.push_back(waypoint.configuration);
  return motionsAlong(modelCell("stool")->model(), path);
}

}  // namespace

TEST_CASE("a banded system has the solution of the dense one", "[trajectory][optimiser]") {
  const int below = GENERATE(0, 2, 17, 40);
  constexpr int kSize = 30;
  Random random(below);
  Eigen::MatrixXd dense = Eigen::MatrixXd::Zero(kSize, kSize);
  Eigen::VectorXd right(kSize);
  BandedSystem system;
  system.reset(kSize, below);
  for (int column = 0; column < kSize; ++column) {
    system.right(column) = right[column] = random.uniform(-1, 1);
    for (int row = column; row < std::min(kSize, column + below + 1); ++row)
      system.at(row, column) = dense(row, column) = row == column ? 2 * below + 1 : random.uniform(-1, 1);
  }
  const std::span<const double> solution = system.solve();
  REQUIRE(solution.size() == kSize);
  CHECK(Eigen::Map<const Eigen::VectorXd>(solution.data(), kSize).isApprox(dense.llt().solve(right), 1e-12));
}

TEST_CASE("the strain's derivatives are those of its differences", "[trajectory][optimiser]") {
  const JointBounds bounds(modelCell("stool")->model());
  Random random(1);
  TimedPolygon polygon(bounds, Vertices::NullaryExpr(9, 12, [&](Eigen::Index vertex, Eigen::Index /*joint*/) {
                         return 0.1 * static_cast<double>(vertex) + random.uniform(0, 0.03);
                       }));
  constexpr double kStep = 1e-6;
  for (int joint = 0; joint < 12; ++joint) {
    std::vector<StrainTerms> terms;
    std::vector<StrainTerms> moved;
    const double strain = polygon.expand(joint, polygon.inner(), terms);
    CHECK(strain == Approx(polygon.strain(joint, polygon.inner())));
    for (int k = 0; k < polygon.inner().size(); ++k) {
      polygon.vertices(k + 1, joint) += kStep;
      CHECK((polygon.expand(joint, polygon.inner(), moved) - strain) / kStep ==
            Approx(terms[k].slope).epsilon(0.01).margin(0.01));
      for (int apart = 0; apart < 3 && k + apart < polygon.inner().size(); ++apart)
        CHECK((moved[k + apart].slope - terms[k + apart].slope) / kStep ==
              Approx(terms[k].curvature[apart]).epsilon(0.01).margin(0.1));
      polygon.vertices(k + 1, joint) -= kStep;
    }
  }
}

TEST_CASE("the tangents of a closed chain keep it closed", "[trajectory][optimiser]") {
  const CellPtr cell = modelCell("stool");
  const Configuration held = cell->grasp(placement(cell, "upright")).value();
  const ClosedChain chain = requireChain(cell->model(), held);
  const ChainChart chart(chain, {0, 1, 2, 3, 4, 5});
  for (int freedom = 0; freedom < 6; ++freedom) {
    const Configuration moved = chart.moved(held, chart.tangentsAt(held), 1e-4 * Freedoms::Unit(6, freedom));
    CHECK(!isNear(moved.object, held.object, 5e-5, 5e-5));
    for (int a = 0; a < 2; ++a)
      CHECK(isNear(cell->toolPose(a, moved.arms[a]), moved.object * chain.grasp(a).tool, 2e-6, 2e-6));
  }
}

TEST_CASE("with nothing in the way, a transit comes to its bound, and the other joints to rest",
          "[trajectory][optimiser]") {
  const CellModel& cell = modelCell("stool")->model();
  Waypoints path(4, cell.home(shifted(Pose::Identity(), {0, 0, 10})));
  path[1].arms[0] += (Joints(6) << 0.6, 0.1, -0.2, 0.8, 0.3, -1).finished();
  path[2].arms[0] += (Joints(6) << 0.3, -0.1, 0.1, -0.5, 0.2, 1).finished();
  path[3].arms[0][0] += 1.5;
  REQUIRE(cell.validator.isValidTransit(path, kPlanningMargin));
  const double bound = leastSeconds(cell.robot, path.front(), path.back());
  REQUIRE(secondsOfMotion(cell, {{}, path}) > 1.5 * bound);

  const Motion quicker = optimised(cell, {{}, path}, Optimisation::Thorough, 1, never);
  CHECK(secondsOfMotion(cell, quicker) < 1.03 * bound);
  for (const Configuration& state : quicker.path) {
    CHECK((state.arms[0] - path[0].arms[0]).tail(5).isZero(0.01));
    CHECK(state.arms[1] == path[0].arms[1]);
  }
}

TEST_CASE("optimised motions are quicker, keep their ends and the grasps' reserve, and pass the replay",
          "[trajectory][optimiser]") {
  const CellPtr cell = modelCell("stool");
  const CellModel& model = cell->model();
  const Motions motions =
      storedMotionsOf({placement(cell, "upright"), placement(cell, GENERATE("on_back", "upside_down"))});
  const Plan first = planAlong(model, pathOf(motions));
  double last = first.duration();
  for (const Optimisation optimisation : {Optimisation::Quick, Optimisation::Thorough}) {
    Motions quicker;
    for (const Motion& motion : motions) {
      quicker.push_back(optimised(model, motion, optimisation, 1, never));
      CHECK(isSame(quicker.back().path.front(), motion.path.front()));
      CHECK(isSame(quicker.back().path.back(), motion.path.back()));
    }
    const Plan plan = planAlong(model, pathOf(quicker));
    CHECK(checkPlan(*cell, plan) == std::nullopt);
    CHECK(plan.duration() < last);
    last = plan.duration();
    CHECK(leastCarry(*cell, plan).value().weights > 0.9 * std::min(3.0, leastCarry(*cell, first).value().weights));
  }
  CHECK(last < 0.8 * first.duration());
}

}  // namespace ompl::bimanual::test
