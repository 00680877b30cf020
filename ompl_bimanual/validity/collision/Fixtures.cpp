#include "ompl_bimanual/validity/collision/Fixtures.h"

#include "ompl_bimanual/model/scene/Nests.h"
#include "ompl_bimanual/model/scene/Scans.h"
#include "ompl_bimanual/model/scene/SceneRules.h"

namespace ompl::bimanual::detail {

Fixtures::Fixtures(const Scene& scene, const RobotBodies& robot)
    : robot_(&robot), tolerance_(scene.settings.tolerance) {
  for (const Support& support : scene.supports) addSupport(support);
  addObstacles(scene, scene.obstacles);
  // An arm meets its own base among its self pairs.
  const bool apart = !scene.arms[0]->sharesRobot;
  for (int a = 0; a < (apart ? 2 : 1); ++a) {
    if (robot[a].body(0).empty()) continue;
    Surrounding base{"the base of " + scene.arms[a]->name, {}, tolerance_};
    add(base.name, robot[a].body(0), tolerance_, std::nullopt, {apart && a == 1, apart && a == 0});
    for (const Surrounding& link : stillLinksOf(*scene.arms[a]))
      base.shapes.insert(base.shapes.end(), link.shapes.begin(), link.shapes.end());
    if (const auto parts = splitIfFlush(scene, base); !parts.empty()) replaceForObject(parts);
  }
}

Fixtures Fixtures::withAdditionsOf(const Scene& scene) const {
  Fixtures more = *this;
  for (const Support& support : scene.supports)
    if (support.temporary) more.addSupport(support);
  more.addObstacles(scene, scene.clutter);
  return more;
}

Fixtures Fixtures::around(const Nest& nest, bool isTouched) const {
  Fixtures some = *this;
  // What makes a nest has no margin.
  for (std::size_t i = 0; isTouched && i < all_.size(); ++i)
    if (all_[i].marginOf) std::swap(some.all_[i].blocksObject, some.all_[i - 1].blocksObject);
  for (Fixture& fixture : some.all_) {
    fixture.blocksObject = fixture.blocksObject && touches(nest, fixture.name) == isTouched;
    if (!isTouched) continue;
    fixture.clearance = 0;
    fixture.top.reset();
  }
  return some;
}

void Fixtures::addSupport(const Support& support) {
  add(support.name, assemble({Shape::box(support.size, support.pose)}), 0, topOf(support), {true, true});
  if (tolerance_ == 0) return;
  // The rule waives this where a part of the object is above the support. To keep it there too costs next to nothing.
  replaceForObject({{support.name, {withMargin(support, tolerance_)}, 0, topOf(support)}});
  all_.back().marginOf = support;
}

void Fixtures::addObstacles(const Scene& scene, const std::vector<Obstacle>& obstacles) {
  const double clearance = std::max(scene.settings.clearance, tolerance_);
  for (const Obstacle& obstacle : obstacles) {
    if (!hasSurface(obstacle)) continue;
    add(obstacle.name, assemble({obstacle.shape}), clearance, std::nullopt, {true, true});
    if (const auto parts = splitIfFlush(scene, {obstacle.name, {obstacle.shape}, clearance}); !parts.empty())
      replaceForObject(parts);
  }
}

Assembly Fixtures::assemble(const std::vector<Shape>& shapes) {
  return Assembly({{trees_.emplace_back(std::make_shared<BoxTree>(shapes)).get(), Pose::Identity()}});
}

void Fixtures::replaceForObject(const std::vector<Surrounding>& parts) {
  all_.back().blocksObject = false;
  for (const Surrounding& part : parts) add(part.name, assemble(part.shapes), part.clearance, part.top, {false, false});
}

void Fixtures::add(const std::string& name, const Assembly& body, double clearance, std::optional<double> top,
                   std::array<bool, 2> blocks) {
  constexpr double kWidestMargin = 0.05;
  const int index = static_cast<int>(all_.size());
  const Bounds& bounds = body.bounds();
  all_.push_back({name, body, clearance, top, blocks});
  const Vector3 extent = (bounds.pose.linear().cwiseAbs() * bounds.half).array() + paddingOf(bounds.pose, bounds.half);
  Eigen::Vector3f::Map(all_.back().low) = (bounds.pose.translation() - extent).cast<float>();
  Eigen::Vector3f::Map(all_.back().high) = (bounds.pose.translation() + extent).cast<float>();
  for (int a = 0; a < 2; ++a) {
    const ArmBodies& arm = (*robot_)[a];
    const Vector3 first = apply(bounds.pose.inverse(), arm.arm().frames[1].origin.translation());
    const double distance = (first.cwiseAbs() - bounds.half).cwiseMax(0).norm();
    if (blocks[a] && distance <= arm.span() + std::max(clearance, tolerance_) + kWidestMargin)
      inReach_[a].push_back(index);
  }
}

}  // namespace ompl::bimanual::detail
