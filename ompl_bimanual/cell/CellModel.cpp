#include "ompl_bimanual/cell/CellModel.h"

#include "ompl_bimanual/collision/CountingChecker.h"
#include "ompl_bimanual/grasping/GraspFinder.h"
#include "ompl_bimanual/robot/ClosedFormIk.h"
#include "ompl_bimanual/robot/NumericalIk.h"
#include "ompl_bimanual/robot/SevenJointIk.h"
#include "ompl_bimanual/scene/SceneRules.h"

namespace ompl::bimanual::detail {
namespace {

Load loadOf(const Scene& scene) {
  return {comOf(scene.object), kGravity * scene.object.mass, {&scene.arms[0]->gripper, &scene.arms[1]->gripper}};
}

double radiusAbout(const Hull& hull, const Vector3& center) {
  double radius = 0;
  for (const Vector3& vertex : hull.vertices) radius = std::max(radius, (vertex - center).norm());
  return radius;
}

std::shared_ptr<const InverseKinematics> chooseSolver(const Arm& arm, CellOptions::Kinematics kinematics) {
  auto closedForm = makeClosedFormIk(arm);
  if (closedForm && kinematics == CellOptions::Kinematics::Automatic) return closedForm;
  if (auto sevenJoints = makeSevenJointIk(arm)) return sevenJoints;
  return std::make_shared<NumericalIk>(arm, closedForm);
}

}  // namespace

CellModel::CellModel(Scene source, CellOptions chosen)
    : scene(std::move(source)),
      surface(std::make_shared<Mesh>(surfaceOf(shapesOf(scene.object)))),
      hull(hullOf(*surface)),
      load(loadOf(scene)),
      objectRadius(radiusAbout(hull, load.com)),
      resting(scene, *surface, hull, load.com),
      fast(scene, hull),
      solids(scene),
      material(surface),
      grippers{Gripper(scene, 0, fast, material), Gripper(scene, 1, fast, material)},
      paces{Pace(arm(0)), Pace(arm(1))},
      options(std::move(chosen)),
      solvers_(options.solvers),
      checker_(&fast) {
  for (int a = 0; a < 2; ++a)
    if (!solvers_[a]) solvers_[a] = chooseSolver(arm(a), options.kinematics);
  if (options.collision == CellOptions::Collision::Exact) checker_ = &exact();
  if (options.collisionChecks) {
    counting_ = std::make_unique<CountingChecker>(*checker_, options.collisionChecks);
    checker_ = counting_.get();
  }
  requireFreeHome();
}

void CellModel::requireFreeHome() const {
  const Configuration alone = home(shifted(Pose::Identity(), {0, 0, 1e4}));
  for (const auto& [index, scope] :
       {std::pair(0, Scope::oneArm(0, false)), {1, Scope::oneArm(1, false)}, {1, Scope::onlyBetweenArms()}}) {
    if (fast.isFree(alone, scope)) continue;
    if (!scene.clutter.empty()) {
      // Clutter in the way is a matter for the queries that start or end at home.
      Scene bare = scene;
      bare.clutter.clear();
      const CellModel unaffected(std::move(bare), {});
      return;
    }
    const std::string collision = exact().collision(alone, scope);
    rejectField(fmt::format("arms[{}].home", index), "at home, {}; choose other joint values, or move the `base`",
                collision.empty() ? "the arm all but touches something" : collision);
  }
  if (const std::string enclosure = solids.enclosure(alone); !enclosure.empty())
    rejectField(
        "arms",
        "at home, {}, since a closed mesh is solid; move them apart, or leave a face out of a mesh that is a room",
        enclosure);
}

const ExactChecker& CellModel::exact() const {
  std::call_once(exactBuilt_, [&] { exact_ = std::make_unique<ExactChecker>(scene); });
  return *exact_;
}

double CellModel::graspSpacing(int index) const {
  return scene.settings.graspSpacing.value_or(2 * arm(index).gripper.pad[0]);
}

const GraspSet* CellModel::grasps(Spacing spacing, const StopCondition& stop) const {
  auto& slot = grasps_[static_cast<int>(spacing)];
  if (const std::scoped_lock lock(graspsLock_); slot) return slot.get();
  // No lock is held meanwhile: another thread would be unable to stop while it waited.
  const double scale = spacing == Spacing::Fine ? 0.25 : 1;
  const auto find = [&](int a) {
    return findGrasps(scene, grippers[a], material, scale * graspSpacing(a), spacing == Spacing::Fine, stop);
  };
  auto found = std::make_shared<GraspSet>();
  (*found)[0] = find(0);
  (*found)[1] = grippers[1].isSameAs(grippers[0]) ? (*found)[0] : find(1);
  if (stop()) return nullptr;
  const std::scoped_lock lock(graspsLock_);
  if (!slot) slot = found;
  return slot.get();
}

void CellModel::adoptGrasps(const std::shared_ptr<const GraspSet>& known) const {
  const std::scoped_lock lock(graspsLock_);
  if (!grasps_[0]) grasps_[0] = known;
}

Configuration CellModel::home(const Pose& object) const {
  return {object, {arm(0).home, arm(1).home}, {arm(0).gripper.open, arm(1).gripper.open}};
}

std::string CellModel::droop(const Configuration& state) const {
  for (int a = 0; a < 2; ++a)
    if (const auto joint = arm(a).mayDroop ? droopAt(arm(a), state.arms[a]) : std::nullopt)
      return arm(a).name + "/" + arm(a).joints[*joint].name;
  return {};
}

double CellModel::touchRange(int index) const {
  const Arm& chosen = arm(index);
  double toFinger = 0;
  for (const int level : {0, ArmBodies::kLevels / 2, ArmBodies::kLevels})
    for (const Assembly::Part& part : fast.bodies(index).handAt(level).actual.parts())
      for (unsigned corner = 0; corner < 8 && chosen.links[part.id].finger >= 0; ++corner)
        toFinger = std::max(
            toFinger,
            (apply(part.pose, part.tree->bounds().corner(corner)) - apply(chosen.tool, chosen.reach.wrist)).norm());
  return chosen.reach.radius + 1.02 * toFinger;
}

Eigen::AlignedBox3d CellModel::workspace() const {
  std::array<Eigen::AlignedBox3d, 2> boxes;
  for (int a = 0; a < 2; ++a) {
    const Vector3 range = Vector3::Constant(touchRange(a) + objectRadius);
    boxes[a] = {arm(a).reach.shoulder - range, arm(a).reach.shoulder + range};
  }
  return boxes[0].intersects(boxes[1]) ? boxes[0].intersection(boxes[1]) : boxes[0];
}

}  // namespace ompl::bimanual::detail
