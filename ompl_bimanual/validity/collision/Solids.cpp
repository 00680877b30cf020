#include "ompl_bimanual/validity/collision/Solids.h"

#include <fmt/format.h>
#include <algorithm>
#include "ompl_bimanual/model/scene/Scans.h"
#include "ompl_bimanual/model/scene/SceneRules.h"
#include "ompl_bimanual/validity/collision/CollisionChecker.h"
#include "ompl_bimanual/validity/collision/Surroundings.h"

namespace ompl::bimanual::detail {

namespace {

std::array<Vector3, 6> extremesOf(const std::vector<Vector3>& points) {
  std::array<Vector3, 6> extremes;
  extremes.fill(points.front());
  for (const Vector3& point : points) {
    for (int axis = 0; axis < 3; ++axis) {
      if (point[axis] < extremes[axis][axis]) extremes[axis] = point;
      if (point[axis] > extremes[3 + axis][axis]) extremes[3 + axis] = point;
    }
  }
  return extremes;
}

}  // namespace

const Shells& Solids::Solid::shells() const {
  std::call_once(found, [&] { foundShells.emplace(*shape.mesh); });
  return foundShells.value();
}

Solids::Solids(const Scene& scene) : scene_(scene) {
  add({"the object", Body::kObject, 0}, shapesOf(scene.object));
  for (const Obstacle& obstacle : scene.obstacles)
    if (hasSurface(obstacle)) add({obstacle.name, Body::kStill, -1}, {obstacle.shape});
  for (int a = 0; a < 2; ++a) {
    const Arm& arm = *scene.arms[a];
    for (const Surrounding& link : stillLinksOf(arm)) add({link.name, Body::kStill, 0}, link.shapes);
    for (int i = 0; i < std::ssize(arm.links); ++i)
      if (arm.links[i].frame != 0) add({arm.name + "/" + arm.links[i].name, a, i}, arm.links[i].shapes);
  }

  findWhatFits();
}

Solids Solids::with(const std::vector<Obstacle>& obstacles) const {
  Solids more = *this;
  for (const Obstacle& obstacle : obstacles)
    if (hasSurface(obstacle)) more.add({obstacle.name, Body::kStill, -1}, {obstacle.shape});
  if (!obstacles.empty()) more.findWhatFits();
  return more;
}

void Solids::findWhatFits() {
  mayHold_.assign(solids_.size(), {});
  // A link inside another robot's link would have neighbours that cross it.
  const auto isLink = [](const Body& body) { return body.arm != Body::kObject && body.link >= 0; };
  for (std::size_t s = 0; s < solids_.size(); ++s) {
    const Solid& solid = *solids_[s];
    const Body& owner = bodies_[solid.body];
    const auto fits = [&](const Probes& part) {
      return std::ranges::all_of(std::array{0, 1, 2},
                                 [&](int k) { return (part[3 + k] - part[k]).norm() <= solid.bounds.sizes().norm(); });
    };
    for (std::size_t i = 0; i < bodies_.size(); ++i)
      if (const Body& body = bodies_[i];
          body.arm != owner.arm && !(isLink(body) && isLink(owner)) && std::ranges::any_of(body.parts, fits))
        mayHold_[s].push_back(i);
  }
}

/// A link or the object is all of a piece, but an obstacle's mesh may hold many things.
void Solids::add(Body body, const std::vector<Shape>& shapes) {
  constexpr std::size_t kMostSplitVertices = 20'000;
  const auto addPart = [&](const Probes& probes, const Pose& pose) {
    std::ranges::transform(probes, body.parts.emplace_back().begin(), [&](const Vector3& p) { return apply(pose, p); });
  };
  if (body.arm == Body::kObject) addPart(extremesOf(surfaceOf(shapes).vertices), Pose::Identity());
  for (const Shape& shape : shapes) {
    if (!shape.mesh) {
      if (body.arm != Body::kObject) addPart(extremesOf(surfaceOf(std::array{shape}).vertices), Pose::Identity());
      continue;
    }
    const auto added = std::make_shared<Solid>(bodies_.size(), shape);
    solids_.push_back(added);
    Solid& solid = *added;
    const Probes extremes = extremesOf(shape.mesh->vertices);
    for (const Vector3& point : extremes) solid.bounds.extend(point);
    if (body.link < 0 && shape.mesh->vertices.size() <= kMostSplitVertices)
      for (std::size_t shell = 0; shell < solid.shells().size(); ++shell)
        addPart(extremesOf(solid.shells().pointsOf(shell)), shape.pose);
    else if (body.arm != Body::kObject)
      addPart(extremes, shape.pose);
  }
  bodies_.push_back(std::move(body));
}

bool Solids::holds(const Solid& solid, const Pose& owner, const Body& body, const Pose& pose) const {
  const Pose inSolid = relative(compose(owner, solid.shape.pose), pose);
  // At a support's top, the object may overlap a fixture.
  const auto isOffTheTops = [&](const Vector3& probe) {
    const double z = apply(pose, probe).z();
    return std::ranges::none_of(
        scene_.supports, [&](const Support& support) { return std::abs(z - topOf(support)) <= 2 * kRestingTolerance; });
  };
  return std::ranges::any_of(body.parts, [&](const Probes& part) {
    if (!std::ranges::all_of(part, [&](const Vector3& probe) {
          return solid.bounds.exteriorDistance(apply(inSolid, probe)) <= kRestingTolerance;
        }))
      return false;
    const auto* probe = std::ranges::find_if(part, isOffTheTops);
    return probe != part.end() && solid.shells().enclose(apply(inSolid, *probe));
  });
}

std::string Solids::enclosure(const Configuration& state) const { return find(state.object, &state); }

std::string Solids::enclosure(const Pose& object) const { return find(object, nullptr); }

std::string Solids::find(const Pose& object, const Configuration* state) const {
  std::array<std::vector<Pose>, 2> links;
  const auto poseOfBody = [&](const Body& body) -> Pose {
    if (body.arm < 0) return body.arm == Body::kObject ? object : Pose::Identity();
    const Arm& arm = *scene_.arms[body.arm];
    if (links[body.arm].empty())
      links[body.arm] = arm.linkPoses(state->arms[body.arm], arm.loosened(state->grippers[body.arm]));
    return links[body.arm][body.link];
  };
  for (std::size_t s = 0; s < solids_.size(); ++s) {
    const Solid& solid = *solids_[s];
    const Body& owner = bodies_[solid.body];
    for (const std::size_t index : mayHold_[s]) {
      const Body& body = bodies_[index];
      if ((state != nullptr || (owner.arm < 0 && body.arm < 0)) &&
          holds(solid, poseOfBody(owner), body, poseOfBody(body)))
        return fmt::format("{} is inside {}", body.name, owner.name);
    }
  }
  return {};
}

}  // namespace ompl::bimanual::detail
