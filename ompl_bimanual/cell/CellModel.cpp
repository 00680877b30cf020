#include "ompl_bimanual/cell/CellModel.h"

#include "ompl_bimanual/collision/CountingChecker.h"
#include "ompl_bimanual/scene/SceneRules.h"

namespace ompl::bimanual::detail {
namespace {

Scene withClutter(Scene scene, std::vector<Obstacle> clutter) {
  scene.clutter = std::move(clutter);
  return scene;
}

}  // namespace

struct CellModel::FixedParts {
  FixedParts(const Scene& source, CellOptions chosen)
      : scene(withClutter(source, {})),
        options(std::move(chosen)),
        object(scene),
        robot(scene.arms, options),
        grasping(scene, robot.bodies, object),
        fixtures(scene, robot.bodies),
        solids(scene) {
    requireFreeHome();
  }

  /// Clutter in the way is a matter for the queries that start or end at home.
  void requireFreeHome() const {
    const FastChecker checker(robot.bodies, object.body, fixtures, scene.settings.tolerance);
    const Configuration alone = robot.home(shifted(Pose::Identity(), {0, 0, 1e4}));
    for (const auto& [index, scope] :
         {std::pair(0, Scope::oneArm(0, false)), {1, Scope::oneArm(1, false)}, {1, Scope::onlyBetweenArms()}}) {
      if (checker.isFree(alone, scope)) continue;
      const std::string collision = ExactChecker(scene).collision(alone, scope);
      rejectField(fmt::format("arms[{}].home", index), "at home, {}; choose other joint values, or move the `base`",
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
  Fixtures fixtures;
  Solids solids;
};

CellModel::CellModel(const Scene& source, const CellOptions& chosen)
    : CellModel(std::make_shared<FixedParts>(source, chosen), source.clutter) {}

CellModel::CellModel(const CellModel& other, std::vector<Obstacle> clutter)
    : CellModel(other.fixed_, std::move(clutter)) {}

CellModel::CellModel(std::shared_ptr<const FixedParts> fixed, std::vector<Obstacle> clutter)
    : fixed_(std::move(fixed)),
      robot(fixed_->robot),
      object(fixed_->object),
      grasping(fixed_->grasping),
      options(fixed_->options),
      scene(withClutter(fixed_->scene, std::move(clutter))),
      resting(scene, *object.surface, object.hull, object.load.com, object.classes),
      fast(robot.bodies, object.body, fixed_->fixtures.withClutter(scene), scene.settings.tolerance),
      solids(fixed_->solids.with(scene.clutter)),
      checker_(&fast) {
  if (options.collision == CellOptions::Collision::Exact) checker_ = &exact();
  if (options.collisionChecks) {
    counting_ = std::make_unique<CountingChecker>(*checker_, options.collisionChecks);
    checker_ = counting_.get();
  }
}

const ExactChecker& CellModel::exact() const {
  std::call_once(exactBuilt_, [&] { exact_ = std::make_unique<ExactChecker>(scene); });
  return *exact_;
}

Eigen::AlignedBox3d CellModel::workspace() const {
  std::array<Eigen::AlignedBox3d, 2> boxes;
  for (int a = 0; a < 2; ++a) {
    const Vector3 range = Vector3::Constant(robot.touchRange(a) + object.radius);
    boxes[a] = {arm(a).reach.shoulder - range, arm(a).reach.shoulder + range};
  }
  return boxes[0].intersects(boxes[1]) ? boxes[0].intersection(boxes[1]) : boxes[0];
}

}  // namespace ompl::bimanual::detail
