#include "ompl_bimanual/validity/CellModel.h"

#include <mutex>
#include "ompl_bimanual/base/Warnings.h"
#include "ompl_bimanual/model/robot/SharedJoints.h"
#include "ompl_bimanual/model/scene/Additions.h"
#include "ompl_bimanual/model/scene/SceneRules.h"
#include "ompl_bimanual/validity/collision/CountingChecker.h"

namespace ompl::bimanual::detail {
namespace {

/// The object must be free on the way out of the nest, and at its end also of what the nest touches.
void requireWayOut(const Scene& scene, const Nest& nest, const FastChecker& checker, const Resting& resting) {
  constexpr int kSteps = 100;
  const std::string field = fieldOf(scene, nest);
  const Configuration in{nest.pose, {}, {}};
  const Configuration out{wayEndOf(nest), {}, {}};
  const Configuration past{shifted(out.object, 2 * kStraight.metres * nest.out.normalized()), {}, {}};
  if (scene.settings.lift > 0 && nest.depth > 0 && !resting.contacts(out.object, kRestingTolerance).empty())
    rejectField(field, "the way out of '{}' ends on a support, where `lift` allows no dragging; point `out` upwards",
                nest.name);
  if (checker.isFree(in, out, Scope::onlyObject()) && checker.isFree(past, Scope::onlyObject())) return;
  const ExactChecker exact(scene);
  for (int step = 0; step <= kSteps; ++step) {
    const Configuration state{interpolate(in.object, out.object, 1.0 * step / kSteps), {}, {}};
    if (const std::string collision = exact.collision(state, Scope::onlyObject()); !collision.empty())
      rejectField(field, "{} '{}', {}; move the nest, or name what makes it in `touches`",
                  step == 0 ? "in" : "on the way out of", nest.name, collision);
  }
  if (const std::string collision = exact.collision(past, Scope::onlyObject()); !collision.empty())
    rejectField(field + ".depth", "after {} m out of '{}', {}; make `depth` larger", nest.depth, nest.name, collision);
  rejectField(field, "on the way out of '{}' the object all but collides; leave it a little more room", nest.name);
}

/// With the arms whose shared joints are held or moving, as its settings ask.
Scene withChosenArms(Scene scene) {
  scene.arms = withSharedJoints(scene.arms, scene.settings.moveSharedJoints);
  if (const std::string held = heldJointsOf(*scene.arms[0]); !held.empty())
    warn("both arms share {}, where it stays; `move_shared_joints` in `settings` would let it move", held);
  if (scene.settings.moveSharedJoints && scene.arms[0]->sharedJoints == 0)
    warn("`move_shared_joints` is set, but the arms share no joint; give both the same `urdf` and `base`");

  return scene;
}

}  // namespace

struct CellModel::FixedParts {
  FixedParts(const Scene& source, CellOptions chosen)
      : scene(withChosenArms(withAdditions(source, {}))),
        options(std::move(chosen)),
        object(scene),
        robot(scene.arms, options),
        grasping(scene, robot.bodies, object),
        stances(robot, object),
        fixtures(scene, robot.bodies),
        solids(scene) {
    requireFreeHome();
    if (scene.nests.empty()) return;
    const FastChecker checker(robot.bodies, object.body, fixtures, scene.settings.tolerance, scene.nests);
    const Resting fixedResting(scene, *object.surface, object.hull, object.load.com, object.classes);
    for (const Nest& nest : scene.nests) requireWayOut(scene, nest, checker, fixedResting);
  }

  /// Clutter in the way is a matter for the queries that start or end at home.
  void requireFreeHome() const {
    const FastChecker checker(robot.bodies, object.body, fixtures, scene.settings.tolerance);
    const Configuration alone = robot.home(shifted(Pose::Identity(), {0, 0, 1e4}));
    for (const auto& [index, scope] :
         {std::pair(0, Scope::oneArm(0, false)), {1, Scope::oneArm(1, false)}, {1, Scope::onlyBetweenArms()}}) {
      if (checker.isFree(alone, scope)) continue;
      const std::string collision = ExactChecker(scene).collision(alone, scope);
      rejectField(fmt::format("arms[{}].home", index),
                  "at home, {}; choose other joint values, or move the `base`. Two links of one robot that cannot "
                  "collide may be listed in `disable_collisions`",
                  collision.empty() ? "the arm all but touches something" : collision);
    }
    if (const std::string enclosure = solids.enclosure(alone); !enclosure.empty())
      rejectField(
          "arms",
          "at home, {}, since a closed mesh is solid; move them apart, or leave a face out of a mesh that is a room",
          enclosure);
  }

  Scene scene;
  CellOptions options;
  ObjectModel object;
  Robot robot;
  Grasping grasping;
  Stances stances;
  Fixtures fixtures;
  Solids solids;
};

struct CellModel::QueryParts {
  QueryParts(std::shared_ptr<const FixedParts> shared, Additions additions)
      : fixed(std::move(shared)),
        scene(withAdditions(fixed->scene, std::move(additions))),
        resting(scene, *fixed->object.surface, fixed->object.hull, fixed->object.load.com, fixed->object.classes),
        rules(scene, fixed->object.hull),
        fast(fixed->robot.bodies, fixed->object.body, fixed->fixtures.withAdditionsOf(scene), scene.settings.tolerance,
             scene.nests),
        solids(fixed->solids.with(scene.clutter)),
        checker(&fast) {
    for (const Nest& nest : scene.nests)
      if (nest.temporary) requireWayOut(scene, nest, fast, resting);
    if (fixed->options.collision == CellOptions::Collision::Exact) checker = &exact();
    if (fixed->options.collisionChecks) checker = &counting.emplace(*checker, fixed->options.collisionChecks);
  }

  const ExactChecker& exact() const {
    std::call_once(exactBuilt, [&] { exactChecker = std::make_unique<ExactChecker>(scene); });
    return *exactChecker;
  }

  std::shared_ptr<const FixedParts> fixed;
  Scene scene;
  Resting resting;
  CarryRules rules;
  FastChecker fast;
  Solids solids;
  const CollisionChecker* checker;
  std::optional<CountingChecker> counting;
  mutable std::once_flag exactBuilt;
  mutable std::unique_ptr<const ExactChecker> exactChecker;
};

CellModel::CellModel(const Scene& source, const CellOptions& chosen)
    : CellModel(std::make_shared<QueryParts>(std::make_shared<FixedParts>(source, chosen), additionsOf(source)), {}) {}

CellModel::CellModel(const CellModel& other, Additions additions)
    : CellModel(std::make_shared<QueryParts>(other.parts_->fixed, std::move(additions)), other.validator.hooks()) {}

CellModel::CellModel(std::shared_ptr<const QueryParts> parts, UserHooks hooks)
    : parts_(std::move(parts)),
      robot(parts_->fixed->robot),
      object(parts_->fixed->object),
      grasping(parts_->fixed->grasping),
      stances(parts_->fixed->stances),
      options(parts_->fixed->options),
      scene(parts_->scene),
      resting(parts_->resting),
      rules(parts_->rules),
      fast(parts_->fast),
      solids(parts_->solids),
      validator(*this, std::move(hooks)),
      checker_(parts_->checker) {}

const ExactChecker& CellModel::exact() const { return parts_->exact(); }

Eigen::AlignedBox3d CellModel::workspace() const {
  std::array<Eigen::AlignedBox3d, 2> boxes;
  for (int a = 0; a < 2; ++a) {
    const Vector3 range = Vector3::Constant(robot.touchRange(a) + object.radius);
    boxes[a] = {stances.shoulderRange(a).min() - range, stances.shoulderRange(a).max() + range};
  }
  return boxes[0].intersects(boxes[1]) ? boxes[0].intersection(boxes[1]) : boxes[0];
}

CellPtr withHooks(const CellPtr& cell, UserHooks hooks) {
  if (!hooks) return cell;
  const auto both = []<typename Hook>(const Hook& own, Hook added) -> Hook {
    if (!own) return added;
    if (!added) return own;
    return [own, added = std::move(added)](const auto&... states) { return own(states...) && added(states...); };
  };
  const UserHooks& own = cell->model().validator.hooks();
  return std::make_shared<Cell>(std::make_unique<CellModel>(
      cell->model(),
      UserHooks{both(own.isValid, std::move(hooks.isValid)), both(own.isValidMotion, std::move(hooks.isValidMotion)),
                hooks.sample ? hooks.sample : own.sample}));
}

}  // namespace ompl::bimanual::detail
