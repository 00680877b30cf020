#include <fmt/ranges.h>

#include <algorithm>

#include "ompl_bimanual/model/robot/Arm.h"
#include "ompl_bimanual/model/robot/SharedJoints.h"
#include "ompl_bimanual/model/scene/SceneRules.h"

namespace ompl::bimanual {

void requireSettled(const Scene& scene) {
  if (scene.guessed.empty()) return;
  detail::rethrowLocated(
      scene, {"guessed", fmt::format("no plan may run on these guesses; settle each, and then delete its line:\n  - {}",
                                     fmt::join(scene.guessed, "\n  - "))});
}

std::vector<std::string> assumedLimitsOf(const Scene& scene) {
  if (!scene.arms[0] || !scene.arms[1]) detail::rejectField("arms", "there must be two; get them from loadArms()");
  const Arms arms = detail::withSharedJoints(scene.arms, scene.settings.moveSharedJoints);
  std::vector<std::string> assumed;
  for (int a = 0; a < 2; ++a) {
    for (const std::string& limit : arms[a]->assumedLimits) {
      if (std::ranges::count(arms[1 - a]->assumedLimits, limit) == 0)
        assumed.push_back(fmt::format("{}: {}", arms[a]->name, limit));
      else if (a == 0)
        assumed.push_back(fmt::format("{} and {}: {}", arms[0]->name, arms[1]->name, limit));
    }
  }
  return assumed;
}

}  // namespace ompl::bimanual
