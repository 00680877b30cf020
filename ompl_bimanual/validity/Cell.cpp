#include "ompl_bimanual/cell/Cell.h"

#include "ompl_bimanual/model/scene/Additions.h"
#include "ompl_bimanual/model/scene/Plausibility.h"
#include "ompl_bimanual/model/scene/RawScans.h"
#include "ompl_bimanual/model/scene/Scans.h"
#include "ompl_bimanual/model/scene/SceneRules.h"
#include "ompl_bimanual/validity/CellModel.h"

namespace ompl::bimanual {

// NOLINTNEXTLINE(performance-unnecessary-value-param): the signature is released
Cell::Cell(Scene scene, const CellOptions& options) {
  try {
    detail::validate(scene);
    detail::requirePlausible(scene);
    model_ = std::make_unique<detail::CellModel>(scene, options);
  } catch (const detail::FieldError& error) {
    detail::rethrowLocated(scene, error);
  }
}

Cell::Cell(std::unique_ptr<const detail::CellModel> model) : model_(std::move(model)) {}

Cell::~Cell() = default;

const Scene& Cell::scene() const { return model_->scene; }

const std::vector<PlacementClass>& Cell::placementClasses() const { return model_->resting.classes(); }

CellPtr Cell::withObstacles(std::vector<Obstacle> obstacles) const { return withAdditions({std::move(obstacles)}); }

CellPtr Cell::withAdditions(Additions additions) const {
  const Scene whole = detail::withAdditions(scene(), additions);
  detail::validateFixtures(whole);
  detail::validateGoals(whole);
  detail::requirePlausibleAdditions(whole);
  return CellPtr(new Cell(std::make_unique<detail::CellModel>(*model_, std::move(additions))));
}

CellPtr Cell::startingAt(const Configuration& start) const {
  Additions additions = detail::additionsOf(scene());
  for (Obstacle& scan : detail::rawScansOf(scene())) {
    scan.shape = detail::withoutKnown(scan.shape, scene(), start);
    additions.obstacles.push_back(std::move(scan));
  }
  return CellPtr(new Cell(std::make_unique<detail::CellModel>(*model_, std::move(additions))));
}

Configuration Cell::home(const Pose& object) const { return model_->home(model_->resting.snap(object)); }

Pose Cell::toolPose(int arm, const Joints& q) const {
  const detail::Arm& chosen = *model_->scene.arms.at(arm);
  chosen.requireSize(q);
  return chosen.toolPose(q);
}

}  // namespace ompl::bimanual
