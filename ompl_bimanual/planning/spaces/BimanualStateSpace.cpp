#include "ompl_bimanual/spaces/BimanualStateSpace.h"

#include <ompl/base/spaces/RealVectorStateSpace.h>
#include <ompl/base/spaces/SE3StateSpace.h>

#include "ompl_bimanual/base/Errors.h"
#include "ompl_bimanual/motion/chain/ClosedChain.h"
#include "ompl_bimanual/validity/equilibrium/OneHand.h"

namespace ompl::bimanual {
namespace {

constexpr double kAlpha = 0.5;
constexpr double kMetresPerRadian = 0.5;
constexpr unsigned kGrippers = 3;

using ObjectState = base::SE3StateSpace::StateType;

base::StateSpacePtr objectSpace(const detail::CellModel& cell) {
  // Wherever the object can be held, and wherever it can rest.
  Eigen::AlignedBox3d box = cell.workspace();
  for (const Support& support : cell.scene.supports)
    for (const Vector3& corner : detail::enclosingPoints(std::array{Shape::box(support.size, support.pose)}))
      box.extend(corner);
  const double margin = cell.object.load.com.norm() + cell.object.radius;
  base::RealVectorBounds bounds(3);
  for (unsigned k = 0; k < 3; ++k) {
    bounds.setLow(k, box.min()[k] - margin);
    bounds.setHigh(k, box.max()[k] + margin);
  }
  auto space = std::make_shared<base::SE3StateSpace>();
  space->setBounds(bounds);
  space->setSubspaceWeight(1, 2 * kMetresPerRadian);  // OMPL measures half the angle
  return space;
}

base::StateSpacePtr armSpace(const detail::Arm& arm) {
  constexpr double kRounding = 1e-9;
  auto space = std::make_shared<base::RealVectorStateSpace>();
  for (const detail::Joint& joint : arm.joints)
    space->addDimension(joint.name, joint.lower - kRounding, joint.upper + kRounding);
  return space;
}

base::StateSpacePtr gripperSpace(const detail::Robot& robot) {
  auto space = std::make_shared<base::RealVectorStateSpace>();
  for (int a = 0; a < 2; ++a) {
    const detail::GripCommand& command = robot.arm(a).command;
    space->addDimension(std::min(command.open, command.closed), std::max(command.open, command.closed));
  }
  return space;
}

class ObjectProjection final : public base::ProjectionEvaluator {
 public:
  ObjectProjection(const base::StateSpace* space, double cellSize) : ProjectionEvaluator(space), cellSize_(cellSize) {}

  unsigned int getDimension() const override { return 3; }

  void defaultCellSizes() override {
    cellSizes_.assign(3, cellSize_);
    bounds_ = space_->as<base::CompoundStateSpace>()->as<base::SE3StateSpace>(0)->getBounds();
  }

  void project(const base::State* state, Eigen::Ref<Eigen::VectorXd> projection) const override {
    const auto* object = state->as<base::CompoundState>()->as<ObjectState>(0);
    projection << object->getX(), object->getY(), object->getZ();
  }

 private:
  double cellSize_;
};

}  // namespace

BimanualStateSpace::BimanualStateSpace(CellPtr cell) : cell_(std::move(cell)) {
  if (!cell_) detail::reject("BimanualStateSpace got a null cell; pass std::make_shared<Cell>(scene)");
  setName("Bimanual" + getName());
  const detail::CellModel& model = cell_->model();
  addSubspace(objectSpace(model), 1 - kAlpha);
  addSubspace(armSpace(model.arm(0)), kAlpha);
  addSubspace(armSpace(model.arm(1)), kAlpha);
  addSubspace(gripperSpace(model.robot), 0);
  lock();
}

Configuration BimanualStateSpace::configuration(const base::State* state) const {
  const auto* parts = state->as<base::CompoundState>();
  const auto* object = parts->as<ObjectState>(0);
  const auto& r = object->rotation();
  Configuration result{detail::poseOf(Eigen::Quaterniond(r.w, r.x, r.y, r.z).normalized().toRotationMatrix(),
                                      {object->getX(), object->getY(), object->getZ()}),
                       {},
                       {}};
  for (unsigned a = 0; a < 2; ++a) {
    result.arms[a] = Eigen::Map<const Eigen::VectorXd>(parts->as<base::RealVectorStateSpace::StateType>(a + 1)->values,
                                                       components_[a + 1]->getDimension());
    result.grippers[a] = parts->as<base::RealVectorStateSpace::StateType>(kGrippers)->values[a];
  }
  return result;
}

void BimanualStateSpace::setConfiguration(base::State* state, const Configuration& configuration) const {
  auto* parts = state->as<base::CompoundState>();
  auto* object = parts->as<ObjectState>(0);
  const Vector3 position = configuration.object.translation();
  const Eigen::Quaterniond turn = Eigen::Quaterniond(configuration.object.linear()).normalized();
  object->setXYZ(position.x(), position.y(), position.z());
  auto& r = object->rotation();
  std::tie(r.x, r.y, r.z, r.w) = std::tuple(turn.x(), turn.y(), turn.z(), turn.w());
  for (unsigned a = 0; a < 2; ++a) {
    const Joints& q = configuration.arms[a];
    cell_->scene().arms[a]->requireSize(q);
    std::ranges::copy(q, parts->as<base::RealVectorStateSpace::StateType>(a + 1)->values);
    parts->as<base::RealVectorStateSpace::StateType>(kGrippers)->values[a] = configuration.grippers[a];
  }
}

bool BimanualStateSpace::isFeasible(const Configuration& configuration) const {
  const detail::CellModel& model = cell_->model();
  if (!model.robot.withinLimits(configuration)) return false;
  if (model.resting.staysPut(configuration.object, configuration.object))
    return model.validator.isValidAlone(configuration);
  const auto chain = detail::ClosedChain::at(model, configuration);
  if (chain && chain->isFeasible(configuration)) return true;
  return model.scene.settings.oneArmRegrasp &&
         (detail::keepsAlone(model, configuration, 0) || detail::keepsAlone(model, configuration, 1)) &&
         model.validator.isValid(configuration, {});
}

std::optional<std::vector<Configuration>> BimanualStateSpace::motion(const Configuration& from,
                                                                     const Configuration& to) const {
  const detail::CellModel& model = cell_->model();
  bool feasible = false;
  const auto isKeptBy = [&](int a) { return detail::armIsSame(from, to, a) && detail::keepsAlone(model, from, a); };
  if (model.resting.staysPut(from.object, to.object) ||
      (model.scene.settings.oneArmRegrasp && detail::isSame(from.object, to.object) && (isKeptBy(0) || isKeptBy(1)))) {
    feasible = model.validator.isValid(from, to, {});
  } else if (const auto chain = detail::ClosedChain::at(model, from)) {
    feasible = chain->validator(1).isValidPath(std::array{from, to}, 0);
  }
  return feasible ? std::optional(std::vector{from, to}) : std::nullopt;
}

void BimanualStateSpace::registerProjections() {
  registerDefaultProjection(std::make_shared<ObjectProjection>(this, cell_->model().robot.reach() / 6));
}

}  // namespace ompl::bimanual
