#include "ompl_bimanual/validity/collision/ExactChecker.h"

#include <fcl/geometry/bvh/BVH_model.h>
#include <fcl/geometry/shape/box.h>
#include <fcl/geometry/shape/cylinder.h>
#include <fcl/geometry/shape/sphere.h>
#include <fcl/math/bv/OBBRSS.h>
#include <fcl/narrowphase/collision_request.h>
#include <fcl/narrowphase/collision_result.h>
#include <fcl/narrowphase/distance_request.h>
#include <fcl/narrowphase/distance_result.h>

#include <algorithm>
#include <map>

#include <fmt/format.h>
#include "ompl_bimanual/base/geometry/Surface.h"
#include "ompl_bimanual/model/bodies/SelfPairs.h"
#include "ompl_bimanual/model/scene/Nests.h"
#include "ompl_bimanual/model/scene/SceneRules.h"
#include "ompl_bimanual/model/tools/Tool.h"
#include "ompl_bimanual/validity/collision/Surroundings.h"

// libfcl exports both for double. Their headers would cost half a minute to compile.
namespace fcl {
template <typename S>
std::size_t collide(const CollisionGeometry<S>* o1, const Transform3<S>& tf1, const CollisionGeometry<S>* o2,
                    const Transform3<S>& tf2, const CollisionRequest<S>& request, CollisionResult<S>& result);
template <typename S>
S distance(const CollisionGeometry<S>* o1, const Transform3<S>& tf1, const CollisionGeometry<S>* o2,
           const Transform3<S>& tf2, const DistanceRequest<S>& request, DistanceResult<S>& result);
}  // namespace fcl

namespace ompl::bimanual::detail {
namespace {

/// By which a gap may fall short, for the rounding of a plan's numbers.
constexpr double kDistanceError = 0.2e-3;

using Geometry = std::shared_ptr<fcl::CollisionGeometryd>;

struct Solid {
  Geometry geometry;
  /// The same as triangles, but null for a sphere. FCL's distance between boxes or cylinders can be centimetres too
  /// large, while that between triangles is exact.
  Geometry facets;
  Pose offset;
};
using Body = std::vector<Solid>;

/// A body somewhere in the world, with boxes for the broad phase.
class Placed {
 public:
  Placed(const Body& body, const Pose& pose) {
    solids_.reserve(body.size());
    for (const Solid& solid : body) {
      const Pose at = compose(pose, solid.offset);
      const fcl::AABBd& local = solid.geometry->aabb_local;
      const Vector3 center = apply(at, local.center());
      const Vector3 half = at.linear().cwiseAbs() * (local.max_ - local.min_) / 2;
      solids_.push_back(
          {solid.geometry.get(), solid.facets.get(), fcl::Transform3d(at), {center - half, center + half}});
      bounds_.extend(solids_.back().bounds);
    }
  }

  bool touches(const Placed& other, double clearance = 0) const {
    if (!overlap(bounds_, other.bounds_, clearance)) return false;
    for (const Posed& a : solids_)
      for (const Posed& b : other.solids_)
        if (overlap(a.bounds, b.bounds, clearance) && meetsBoxOf(a, b, clearance) && meetsBoxOf(b, a, clearance) &&
            touch(a, b, clearance))
          return true;
    return false;
  }

  /// For bodies that are apart, and within `most`.
  double gapTo(const Placed& other, double most) const {
    constexpr double kPrecision = 1e-6;
    double least = 0;
    while (most - least > kPrecision) (touches(other, (least + most) / 2) ? most : least) = (least + most) / 2;
    return least;
  }

 private:
  struct Posed {
    const fcl::CollisionGeometryd* geometry;
    const fcl::CollisionGeometryd* facets;
    fcl::Transform3d pose;
    Eigen::AlignedBox3d bounds;
  };

  static bool overlap(const Eigen::AlignedBox3d& a, const Eigen::AlignedBox3d& b, double clearance) {
    return (a.min() - b.max()).cwiseMax(b.min() - a.max()).maxCoeff() <= clearance;
  }

  /// The same test along the axes of `b`, which parts long shapes that lie aslant.
  static bool meetsBoxOf(const Posed& a, const Posed& b, double clearance) {
    const fcl::AABBd& own = a.geometry->aabb_local;
    const fcl::AABBd& other = b.geometry->aabb_local;
    const Pose inB = relative(b.pose, a.pose);
    const Vector3 center = apply(inB, own.center());
    const Vector3 half = inB.linear().cwiseAbs() * (own.max_ - own.min_) / 2;
    return overlap({center - half, center + half}, {other.min_, other.max_}, clearance + 1e-9);
  }

  static bool touch(const Posed& a, const Posed& b, double clearance) {
    fcl::CollisionResultd contacts;
    if (a.facets == nullptr) {
      const fcl::Sphered grown(a.geometry->aabb_local.max_.x() + clearance);
      return fcl::collide<double>(&grown, a.pose, b.geometry, b.pose, fcl::CollisionRequestd(), contacts) > 0;
    }
    if (b.facets == nullptr) return touch(b, a, clearance);
    if (fcl::collide(a.geometry, a.pose, b.geometry, b.pose, fcl::CollisionRequestd(), contacts) > 0) return true;
    // FCL opens no box that is farther off than the least distance so far.
    fcl::DistanceResultd nearest(clearance);
    return clearance > 0 &&
           fcl::distance(a.facets, a.pose, b.facets, b.pose, fcl::DistanceRequestd(), nearest) < clearance;
  }

  std::vector<Posed> solids_;
  Eigen::AlignedBox3d bounds_;
};

/// How the gaps that the rules ask for are judged.
struct Gaps {
  /// Is added to each. A planner asks for more than `check` does, which samples a motion at other states.
  double room = 0;
  NearPairs* near = nullptr;
};

Geometry makeGeometry(const Shape& shape) {
  if (shape.kind == Shape::Kind::Box) return std::make_shared<fcl::Boxd>(shape.size);
  if (shape.kind == Shape::Kind::Sphere) return std::make_shared<fcl::Sphered>(shape.size.x() / 2);
  if (shape.kind == Shape::Kind::Cylinder) return std::make_shared<fcl::Cylinderd>(shape.size.x() / 2, shape.size.z());
  std::vector<fcl::Triangle> triangles;
  triangles.reserve(shape.mesh->triangles.size());
  for (const auto& [a, b, c] : shape.mesh->triangles) triangles.emplace_back(a, b, c);
  auto model = std::make_shared<fcl::BVHModel<fcl::OBBRSSd>>();
  model->beginModel();
  model->addSubModel(shape.mesh->vertices, triangles);
  model->endModel();
  return model;
}

Geometry facetedOf(const Shape& shape, const Geometry& geometry) {
  constexpr double kFacetError = 5e-5;
  if (shape.kind == Shape::Kind::Sphere) return nullptr;
  return shape.mesh ? geometry : makeGeometry(Shape::fromMesh(std::make_shared<Mesh>(facetsOf(shape, kFacetError))));
}

}  // namespace

class ExactChecker::World {
 public:
  explicit World(const Scene& scene)
      : scene_(scene),
        tolerance_(std::max(0.0, scene.settings.tolerance - kDistanceError)),
        object_(bodyOf(shapesOf(scene.object))) {
    for (const Support& support : scene.supports) {
      addFixture({support.name, {Shape::box(support.size, support.pose)}, 0, topOf(support)}, true);
      if (tolerance_ > 0)
        aroundObject_.back().sides = {bodyOf({withMargin(support, tolerance_)}), bodyOf({roomAbove(support)})};
    }
    for (const Obstacle& obstacle : allObstaclesOf(scene))
      addFixture({obstacle.name, {obstacle.shape}, std::max(scene.settings.clearance, tolerance_)}, true);
    for (int a = 0; a < 2; ++a) {
      const Arm& arm = *scene.arms[a];
      for (const Surrounding& link : stillLinksOf(arm, tolerance_)) addFixture(link, false);
      for (const Link& link : arm.links) links_[a].push_back(bodyOf(link.shapes));
      atHome_[a] = place(a, arm.home, arm.command.open);
      selfPairs_[a] = selfPairs(arm, [&](int i, int j, const std::vector<Pose>& poses) {
        // The planner's test grows boxes, which reaches farther at their corners. All that it exempts must be exempt
        // here.
        return Placed(links_[a][i], poses[i]).touches(Placed(links_[a][j], poses[j]), 2 * kFlushGap);
      });
    }
  }

  std::string collision(const Configuration& state, const Scope& scope, const Gaps& gaps) const {
    const Placed object(object_, state.object);
    std::string fault = scope.object ? objectCollision(state, object, gaps) : "";
    std::array<Links, 2> arms;
    for (int a = 0; a < 2 && fault.empty(); ++a) {
      if (scope.arms[a] || scope.betweenArms) arms[a] = place(a, state.arms[a], state.grippers[a]);
      if (scope.arms[a]) fault = surroundingsCollision(a, arms[a], gaps);
      if (scope.arms[a] && fault.empty()) fault = clampFault(*scene_.arms[a], state.arms[a]);
      if (scope.arms[a] && fault.empty()) fault = heldCollision(a, arms[a], state, object, scope, gaps);
    }
    return fault.empty() && scope.betweenArms ? armsCollision(0, arms[0], arms[1], true, gaps) : fault;
  }

  bool pinches(const Configuration& state, int a) const {
    const Arm& arm = *scene_.arms[a];
    const Placed object(object_, state.object);
    const auto padTouches = [&](int pad, double grip) {
      const std::vector<Pose> poses = arm.linkPoses(state.arms[a], grip);
      for (std::size_t i = 0; i < poses.size(); ++i)
        if (arm.links[i].pad == pad && Placed(links_[a][i], poses[i]).touches(object, kTouchingGap)) return true;
      return false;
    };
    const auto isNearObject = [&, tool = arm.toolPose(state.arms[a])](const Vector3& point, double metres) {
      const Geometry ball = makeGeometry(Shape::sphere(metres));
      ball->computeLocalAABB();
      return Placed({{ball, nullptr, Pose::Identity()}}, shifted(tool, tool.linear() * point)).touches(object);
    };
    return Tool::of(arm.gripper).holds(arm, state.grippers[a], {padTouches, isNearObject});
  }

 private:
  using Links = std::vector<Placed>;
  using Names = std::pair<std::string, std::string>;

  struct Sides {
    Body margin;
    Body above;
  };
  struct Fixture {
    std::string name;
    Body body;
    Placed placed;
    bool isSupport;
    double clearance;
    std::optional<Sides> sides{};
  };

  static std::string clampFault(const Arm& arm, const Joints& q) {
    const double gap = arm.clampGuard ? arm.clampGuard->gapAt(arm, q) : INFINITY;
    if (gap >= ClampGuard::kLeastGap) return {};
    return fmt::format(
        "the flange of {} is {:.0f} mm from its forearm, and within {:.0f} mm its controller stops lest it clamp a "
        "finger (C403A0)",
        arm.name, 1e3 * gap, 1e3 * ClampGuard::kLeastGap);
  }

  Body bodyOf(const std::vector<Shape>& shapes) {
    Body body;
    for (const Shape& shape : shapes) {
      Geometry geometry = meshes_[shape.mesh];
      if (!geometry) {
        geometry = makeGeometry(shape);
        geometry->computeLocalAABB();
        if (shape.mesh) meshes_[shape.mesh] = geometry;
      }
      body.push_back({geometry, facetedOf(shape, geometry), shape.pose});
    }
    return body;
  }

  Fixture fixtureOf(const Surrounding& source) {
    const Body body = bodyOf(source.shapes);
    return {source.name, body, Placed(body, Pose::Identity()), source.top.has_value(), source.clearance};
  }

  void addFixture(const Surrounding& whole, bool blocksArms) {
    if (blocksArms) fixtures_.push_back(fixtureOf(whole));
    const std::vector<Surrounding> parts = whole.top ? std::vector<Surrounding>() : splitIfFlush(scene_, whole);
    if (parts.empty()) aroundObject_.push_back(fixtureOf(whole));
    for (const Surrounding& part : parts) aroundObject_.push_back(fixtureOf(part));
  }

  Links place(int a, const Joints& q, double grip) const {
    const std::vector<Pose> poses = scene_.arms[a]->linkPoses(q, grip);
    Links links;
    links.reserve(poses.size());
    for (std::size_t i = 0; i < poses.size(); ++i) links.emplace_back(links_[a][i], poses[i]);
    return links;
  }

  bool moves(int a, std::size_t link) const { return scene_.arms[a]->links[link].frame != 0; }
  std::string label(int a, std::size_t link) const {
    return scene_.arms[a]->name + "/" + scene_.arms[a]->links[link].name;
  }
  /// Empty if the two keep `clearance`.
  template <typename Name>
  std::string faultOf(const Placed& a, const Placed& b, double clearance, Name names, const Gaps& gaps) const {
    if (!a.touches(b, clearance > 0 ? clearance + gaps.room : 0)) return {};
    const auto [first, second] = names();
    if (clearance == 0 || a.touches(b)) return first + " hits " + second;
    const std::string fault =
        first + (clearance > tolerance_ ? " is within the clearance of " : " is within the tolerance of ") + second;
    return tooNear(fault, a, b, clearance, gaps.near);
  }

  static std::string tooNear(const std::string& fault, const Placed& a, const Placed& b, double clearance,
                             NearPairs* near) {
    if (near == nullptr) return fault;
    double& gap = near->try_emplace(fault, clearance).first->second;
    gap = a.gapTo(b, gap);
    return {};
  }

  std::string objectCollision(const Configuration& state, const Placed& object, const Gaps& gaps) const {
    const Placed raised(object_, shifted(state.object, {0, 0, kRestingTolerance}));
    const Nest* nest = nestAround(scene_.nests, state.object, kStraight);
    for (const Fixture& fixture : aroundObject_) {
      const auto names = [&] { return Names("the object", fixture.name); };
      const bool makesNest = nest != nullptr && touches(*nest, fixture.name);
      std::string fault =
          makesNest ? faultOf(Placed(object_, shifted(state.object, kRestingTolerance * nest->out.normalized())),
                              fixture.placed, 0, names, gaps)
                    : faultOf(fixture.isSupport ? raised : object, fixture.placed, fixture.clearance, names, gaps);
      if (fault.empty() && !makesNest && fixture.sides && raised.touches({fixture.sides->margin, Pose::Identity()}) &&
          object.touches(fixture.placed, tolerance_) && !object.touches({fixture.sides->above, Pose::Identity()}))
        fault = tooNear("the object is within the tolerance of the side of " + fixture.name, object, fixture.placed,
                        tolerance_, gaps.near);
      if (!fault.empty()) return fault;
    }
    return {};
  }

  std::string surroundingsCollision(int a, const Links& links, const Gaps& gaps) const {
    for (std::size_t i = links.size(); i-- > 0;)
      for (const Fixture& fixture : fixtures_)
        if (moves(a, i))
          if (std::string fault = faultOf(
                  links[i], fixture.placed,
                  fixture.isSupport && scene_.arms[a]->links[i].isSoft ? 0 : std::max(fixture.clearance, tolerance_),
                  [&] { return Names(label(a, i), fixture.name); }, gaps);
              !fault.empty())
            return fault;
    for (const auto& [i, j] : selfPairs_[a])
      if (links[i].touches(links[j])) return label(a, i) + " hits " + label(a, j);
    return scene_.arms[a]->sharesRobot ? "" : armsCollision(a, links, atHome_[1 - a], false, gaps);
  }

  std::string heldCollision(int a, const Links& links, const Configuration& state, const Placed& object,
                            const Scope& scope, const Gaps& gaps) const {
    const Arm& arm = *scene_.arms[a];
    const bool grips = scope.gripping ? (*scope.gripping)[a] : isGripping(arm, a, state, state);
    for (std::size_t i = links.size(); i-- > 0;) {
      const Link& link = arm.links[i];
      if (!moves(a, i) || (!scope.grippersOnObject && arm.inGripper(link))) continue;
      const double kept = link.isSoft || (grips && link.frame >= arm.armFrames) ? 0 : tolerance_;
      std::string fault = faultOf(links[i], object, kept, [&] { return Names(label(a, i), "the object"); }, gaps);
      if (fault.empty()) continue;
      const Vector3 back = arm.toolPose(state.arms[a]).linear() * Tool::of(arm.gripper).give();
      if (link.pad < 0 || kept > 0 ||
          Placed(links_[a][i], shifted(arm.linkPoses(state.arms[a], arm.loosened(state.grippers[a]))[i], back))
              .touches(object))
        return fault;
    }
    return {};
  }

  /// Arm `a`'s moving links against the other arm's moving links, or against its still ones.
  std::string armsCollision(int a, const Links& own, const Links& others, bool othersMove, const Gaps& gaps) const {
    const auto isOwn = [&](int arm, std::size_t i) { return !scene_.arms[arm]->isShared(scene_.arms[arm]->links[i]); };
    const auto isExempt = [&](std::size_t i, std::size_t j) {
      return isExemptBetween(*scene_.arms[a], scene_.arms[a]->links[i], *scene_.arms[1 - a],
                             scene_.arms[1 - a]->links[j]);
    };
    for (std::size_t j = 0; j < others.size(); ++j)
      for (std::size_t i = 0; moves(1 - a, j) == othersMove && isOwn(1 - a, j) && i < own.size(); ++i)
        if (moves(a, i) && isOwn(a, i) && !isExempt(i, j))
          if (std::string fault = faultOf(
                  own[i], others[j], tolerance_, [&] { return Names(label(a, i), label(1 - a, j)); }, gaps);
              !fault.empty())
            return fault;
    return {};
  }

  const Scene& scene_;
  double tolerance_;
  std::map<std::shared_ptr<const Mesh>, Geometry> meshes_;
  Body object_;

  std::vector<Fixture> fixtures_;
  std::vector<Fixture> aroundObject_;
  std::array<std::vector<Body>, 2> links_;
  std::array<Links, 2> atHome_;
  std::array<std::vector<std::pair<int, int>>, 2> selfPairs_;
};

ExactChecker::ExactChecker(const Scene& scene) : scene_(scene), world_(std::make_unique<World>(scene)) {}

ExactChecker::~ExactChecker() = default;

bool ExactChecker::allAreFree(std::span<const Line> lines, const Scope& scope) const {
  return allInSpreadOrder(static_cast<int>(lines.size()), [&](int i) { return lineIsFree(lines[i], scope); });
}

BatchMask ExactChecker::whichAreFree(std::span<const Line> lines, const Scope& scope) const {
  BatchMask free = 0;
  for (std::size_t i = 0; i < lines.size(); ++i)
    if (lineIsFree(lines[i], scope)) free |= bitAt(i);
  return free;
}

bool ExactChecker::lineIsFree(const Line& line, const Scope& scope) const {
  const Gaps gaps{.room = kDistanceError + scope.margin};
  if (line.from == line.to) return world_->collision(*line.from, scope, gaps).empty();
  const Configuration& from = *line.from;
  const Configuration& to = *line.to;
  const int steps = stepsBetween(from, to);
  Scope along = scope;
  if (!along.gripping)
    along.gripping = {isGripping(*scene_.arms[0], 0, from, to), isGripping(*scene_.arms[1], 1, from, to)};
  return allInSpreadOrder(
      steps, [&](int step) { return world_->collision(blend(from, to, (step + 1.0) / steps), along, gaps).empty(); });
}

std::string ExactChecker::collision(const Configuration& state, const Scope& scope, NearPairs* near) const {
  return world_->collision(state, scope, {.near = near});
}

std::string ExactChecker::collisionExcusing(const Configuration& state, const Scope& scope, NearPairs& excused) const {
  constexpr double kRounding = 2e-5;
  if (excused.empty()) return collision(state, scope);
  NearPairs near;
  if (std::string hit = collision(state, scope, &near); !hit.empty()) return hit;
  for (const auto& [fault, gap] : near)
    if (const auto start = excused.find(fault); start == excused.end() || gap < start->second - kRounding) return fault;
  std::erase_if(excused, [&](const auto& pair) { return !near.contains(pair.first); });
  return {};
}

bool ExactChecker::pinches(const Configuration& state, int arm) const { return world_->pinches(state, arm); }

std::array<bool, 2> ExactChecker::gripping(const Configuration& from, const Configuration& to) const {
  const auto grips = [&](int a) {
    return isGripping(*scene_.arms[a], a, from, to) && (from.grippers[a] != to.grippers[a] || pinches(to, a));
  };
  return {grips(0), grips(1)};
}

int ExactChecker::stepsBetween(const Configuration& from, const Configuration& to) const {
  constexpr double kStep = 0.004;
  constexpr double kStepsPerStroke = 50;
  double steps = std::max(radiansBetween(from.object, to.object), metresBetween(from.object, to.object)) / kStep;
  for (int a = 0; a < 2; ++a) {
    const GripCommand& command = scene_.arms[a]->command;
    steps =
        std::max({steps, (from.arms[a] - to.arms[a]).cwiseAbs().maxCoeff() / kStep,
                  kStepsPerStroke * std::abs((from.grippers[a] - to.grippers[a]) / (command.open - command.closed))});
  }
  return std::max(2, static_cast<int>(std::ceil(steps)));
}

}  // namespace ompl::bimanual::detail
