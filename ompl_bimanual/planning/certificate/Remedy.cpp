#include "ompl_bimanual/planning/certificate/Remedy.h"

#include <fmt/format.h>

#include "ompl_bimanual/base/Warnings.h"
#include "ompl_bimanual/planning/certificate/Refinement.h"
#include "ompl_bimanual/planning/verdicts/SharedReach.h"
#include "ompl_bimanual/util/InputError.h"

namespace ompl::bimanual::detail {
namespace {

/// A change to the scene, and what to tell a user if it joins the parts.
struct Trial {
  std::function<void(Scene&)> change;
  std::string remedy;
};

std::vector<Trial> trialsFor(const CellModel& cell) {
  const auto lighten = [](double share) { return [share](Scene& scene) { scene.object.mass *= share; }; };
  // The object then hangs where it rested, with room below it for the hands.
  const auto lowerSupports = [drop = cell.robot.reach()](Scene& scene) {
    for (Support& support : scene.supports) support.pose.translation().z() -= drop;
  };
  const std::string stronger = fmt::format("a stronger grip (more `force` or `friction`, or larger pads){}",
                                           cell.robot.limitsLoad() ? ", or stronger arms," : "");
  const std::string room = "a support's edge for the object to overhang, or a narrow stand under it";
  std::vector<Trial> trials{
      {lighten(0.5), fmt::format("A way is found at half the weight, so {} would join them", stronger)},
      {lighten(0.1),
       fmt::format("A way is found at a tenth of the weight, so only a far {} would join them", stronger.substr(2))},
      {lowerSupports,
       fmt::format("A way is found with the supports out of the hands' way, so {} should join them", room)}};
  if (!cell.scene.obstacles.empty() && cell.scene.nests.empty())
    trials.push_back({[](Scene& scene) { scene.obstacles.clear(); },
                      "A way is found without the obstacles, so more room around the object would join them"});
  if (cell.rules.lifts())
    trials.push_back(
        {[](Scene& scene) { scene.settings.lift = 0; }, "A way is found without `lift`, so a lower one may join them"});
  trials.push_back({[=](Scene& scene) {
                      lighten(0.1)(scene);
                      lowerSupports(scene);
                    },
                    fmt::format("A way is found only for a lighter object with the supports out of the hands' way, so "
                                "it takes both {} and {}",
                                stronger, room)});
  return trials;
}

}  // namespace

std::string findRemedy(const Cell& cell, const CertificateData& data, const StopCondition& stop) {
  constexpr int kTakeOffs = 48;
  const CellModel& model = cell.model();
  const std::vector<const Component*> cutOff = cutOffComponents(data);
  const GraspSet* refined = cutOff.empty() ? nullptr : model.grasping.grasps(GraspSpacing::Refined, stop);
  if (refined == nullptr) return {};
  const Component* largest = std::ranges::max(cutOff, {}, [](const Component* each) { return each->points.size(); });
  for (const auto& [change, remedy] : trialsFor(model)) {
    Scene scene = model.scene;
    change(scene);
    CellPtr changed;
    try {
      WarningScope aboutNoRealCell;
      changed = std::make_shared<Cell>(std::move(scene), model.options);
      aboutNoRealCell.take();
    } catch (const InputError&) {
      continue;  // a lowered support may meet an arm that hangs beside it
    }
    const LocalPlanners planners(changed, {}, stop, refined);
    if (!findWaysOut({changed->model(), *refined, stop}, planners, data.graspable, {{largest, kTakeOffs}}, Random(1))
             .empty())
      return remedy;
  }
  if (stop()) return {};
  return fmt::format(
      "No pair of grasps was found that both arms can keep from the one to the other. A stand between them to regrasp "
      "on, or supports nearer to the arms, may join them{}",
      heldJointsRemedy(model));
}

}  // namespace ompl::bimanual::detail
