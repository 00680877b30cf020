#include "ompl_bimanual/model/object/GoalSet.h"

#include "tests/support/Support.h"

namespace ompl::bimanual::test {

TEST_CASE("two quarter turns give the 24 turns of a cube", "[model]") {
  const GoalSet set(Pose::Identity(), {}, {{Vector3::UnitZ(), 4}, {Vector3::UnitX(), 4}}, Vector3::Zero());
  CHECK(set.samples(Pose::Identity()).size() == 24);
}

TEST_CASE("a member of a goal is its own nearest, and a pose beside the region is not", "[model]") {
  Random random(1);
  for (int draw = 0; draw < 200; ++draw) {
    const Vector3 com = Vector3::NullaryExpr([&] { return random.uniform(-0.2, 0.2); });
    const Region region{poseOf(randomRotation(random), {0, 0, 0.3}), {0.1, 0.4}, {-0.2, 0}, Region::Range{2, 4}};
    const std::optional<int> order = draw % 2 == 0 ? std::optional(3) : std::nullopt;
    const GoalSet set(region.like, region, {{Vector3::UnitY(), order}}, com);
    const double roll = order ? kTurn / 3 * static_cast<double>(random.below(3)) : random.uniform(0, kTurn);
    const Pose member =
        Eigen::Translation3d(random.uniform(0.1, 0.4), random.uniform(-0.2, 0), (region.like * com).z()) *
        Eigen::AngleAxisd(random.uniform(2, 4), Vector3::UnitZ()) * poseOf(region.like.linear(), Vector3::Zero()) *
        Eigen::AngleAxisd(roll, Vector3::UnitY()) * Eigen::Translation3d(-com);
    REQUIRE(isNear(set.nearestTo(member), member, 1e-9, 1e-7));
    const Pose beside = shifted(member, {0.4, 0, 0});
    REQUIRE(metresBetween(set.nearestTo(beside), beside) > 0.09);
  }
}

}  // namespace ompl::bimanual::test
