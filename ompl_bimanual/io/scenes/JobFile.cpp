#include "ompl_bimanual/io/scenes/YamlField.h"
#include "ompl_bimanual/manipulation/Job.h"
#include "ompl_bimanual/model/scene/SceneRules.h"

namespace ompl::bimanual {
namespace detail {
namespace {

Pose readEnd(const YamlField& field, const Scene& scene) {
  if (field.isMapping()) return field.onlyPose();
  const std::string text = field.text();
  return inField(field.path(), [&] { return placementOf(scene, text); });
}

JobMove readMove(const YamlField& field, const Scene& scene) {
  field.allowKeys({"from", "to", "stays", "wait_outside"});
  JobMove move{readEnd(field["from"], scene)};
  if (const YamlField to = field["to"]; to.isScalar() && scene.regions.contains(to.text()))
    move.toRegion = scene.regions.at(to.text());
  else
    move.to = readEnd(to, scene);
  if (const auto stays = field.find("stays")) move.after.stays = stays->flag();
  if (const auto box = field.find("wait_outside")) {
    box->allowKeys({"size", "xyz", "rpy"});
    move.after.waitOutside = Shape::box((*box)["size"].vector(), box->pose());
    if (const double least = move.after.waitOutside->size.minCoeff(); least <= 0)
      rejectField((*box)["size"].path(), "a side of {} leaves no box; give three positive lengths", least);
  }
  return move;
}

}  // namespace
}  // namespace detail

Job loadJob(const Scene& scene, const std::filesystem::path& file) {
  using namespace detail;
  Scene located;
  try {
    const YamlField root = YamlField::load(file, located.origins);
    root.allowKeys({"moves", "repeat"});
    Job job;
    for (const YamlField& move : root["moves"].items(1, kMostMoves)) job.moves.push_back(readMove(move, scene));
    if (const auto repeat = root.find("repeat")) job.repeat = repeat->flag();
    return job;
  } catch (const FieldError& error) {
    rethrowLocated(located, error);
  }
}

}  // namespace ompl::bimanual
