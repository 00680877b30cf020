#include "ompl_bimanual/collision/FastChecker.h"

#include "ompl_bimanual/scene/SceneRules.h"
#include "ompl_bimanual/util/Parallel.h"

namespace ompl::bimanual::detail {

FastChecker::FastChecker(const Scene& scene, const Hull& hull)
    : hull_(hull),
      tolerance_(scene.settings.tolerance),
      store_(scene.arms),
      arms_{ArmBodies(*scene.arms[0], store_), ArmBodies(*scene.arms[1], store_, arms_.data())} {
  object_ = assemble(shapesOf(scene.object));
  for (const Vector3& vertex : hull.vertices) objectRadius_ = std::max(objectRadius_, vertex.norm());
  for (const Support& support : scene.supports)
    addFixture(support.name, assemble({Shape::box(support.size, support.pose)}), 0, topOf(support), {true, true});
  const double clearance = std::max(scene.settings.clearance, tolerance_);
  for (const Obstacle& obstacle : allObstaclesOf(scene)) {
    addFixture(obstacle.name, assemble({obstacle.shape}), clearance, std::nullopt, {true, true});
    if (const auto parts = splitIfFlush(scene, {obstacle.name, {obstacle.shape}, clearance}); !parts.empty())
      replaceForObject(parts);
  }
  // An arm meets its own base among its self pairs.
  const bool apart = !scene.arms[0]->sharesRobot;
  for (int a = 0; a < (apart ? 2 : 1); ++a) {
    if (arms_[a].body(0).empty()) continue;
    Surrounding base{"the base of " + scene.arms[a]->name, {}, tolerance_};
    addFixture(base.name, arms_[a].body(0), tolerance_, std::nullopt, {apart && a == 1, apart && a == 0});
    for (const Surrounding& link : stillLinksOf(*scene.arms[a]))
      base.shapes.insert(base.shapes.end(), link.shapes.begin(), link.shapes.end());
    if (const auto parts = splitIfFlush(scene, base); !parts.empty()) replaceForObject(parts);
  }
  // The first check needs all of these, and would make them one at a time.
  for (const ArmBodies& bodies : arms_) {
    const Arm& arm = bodies.arm();
    parallelFor(arm.armFrames - 1, [&](int i) { bodies.clearsGrandparent(i + 1, arm.home, Joints::Zero(arm.size())); });
  }
}

Assembly FastChecker::assemble(const std::vector<Shape>& shapes) {
  return Assembly({{&trees_.emplace_back(shapes), Pose::Identity()}});
}

void FastChecker::replaceForObject(const std::vector<Surrounding>& parts) {
  fixtures_.back().blocksObject = false;
  for (const Surrounding& part : parts)
    addFixture(part.name, assemble(part.shapes), part.clearance, part.top, {false, false});
}

void FastChecker::addFixture(const std::string& name, const Assembly& body, double clearance, std::optional<double> top,
                             std::array<bool, 2> blocks) {
  constexpr double kWidestSkin = 0.05;
  const int index = static_cast<int>(fixtures_.size());
  const Bounds& bounds = body.bounds();
  fixtures_.push_back({name, body, bounds.box(), clearance, top, blocks});
  fixturePacks_.resize(index / BoxPack::kLanes + 1, emptyPack());
  setLane(fixturePacks_.back(), index % BoxPack::kLanes, bounds.box());
  for (int a = 0; a < 2; ++a) {
    const Vector3 first = apply(bounds.pose.inverse(), arms_[a].arm().frames[1].origin.translation());
    const double distance = (first.cwiseAbs() - bounds.half).cwiseMax(0).norm();
    if (blocks[a] && distance <= arms_[a].span() + std::max(clearance, tolerance_) + kWidestSkin)
      fixturesInReach_[a].push_back(index);
  }
}

}  // namespace ompl::bimanual::detail
