#include "ompl_bimanual/cell/Cell.h"

#include "ompl_bimanual/cell/CellModel.h"
#include "ompl_bimanual/scene/SceneRules.h"

namespace ompl::bimanual {

Cell::Cell(Scene scene, const CellOptions& options) {
  Scene located;
  located.origins = scene.origins;
  try {
    detail::validate(scene);
    model_ = std::make_unique<detail::CellModel>(std::move(scene), options);
  } catch (const detail::FieldError& error) {
    detail::rethrowLocated(located, error);
  }
}

Cell::~Cell() = default;

const Scene& Cell::scene() const { return model_->scene; }

const std::vector<PlacementClass>& Cell::placementClasses() const { return model_->resting.classes(); }

CellPtr Cell::withObstacles(std::vector<Obstacle> obstacles) const {
  Scene cluttered = scene();
  cluttered.clutter = std::move(obstacles);
  return std::make_shared<Cell>(std::move(cluttered), model_->options);
}

Configuration Cell::home(const Pose& object) const { return model_->home(model_->resting.snap(object)); }

Pose Cell::toolPose(int arm, const Joints& q) const {
  const detail::Arm& chosen = *model_->scene.arms.at(arm);
  chosen.requireSize(q);
  return chosen.toolPose(q);
}

}  // namespace ompl::bimanual
