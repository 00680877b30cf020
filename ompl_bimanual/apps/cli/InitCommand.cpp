#include "ompl_bimanual/apps/cli/Command.h"
#include "ompl_bimanual/apps/init/Init.h"

namespace ompl::bimanual::cli {

Report runInit(const detail::InitOptions& options) {
  const detail::InitResult result = detail::initScene(options);
  const bool planned = result.trouble.empty();
  Report report{
      planned ? kDone : kUndecided,
      {{"scene", options.output},
       {"classes", result.classes},
       {"scale", result.scale},
       {"planned", planned},
       {"guessed", result.guessed}},
      fmt::format("Wrote {}, with {} placements of {} stable sides{}.\n", options.output, result.placements,
                  result.classes, result.scale == 1 || options.scale ? "" : ", taking the mesh to be in millimetres")};
  if (!result.srdf.empty()) report.summary += fmt::format("Took the MoveIt config of {}.\n", result.srdf);
  if (!planned) report.json.update({{"verdict", "undecided"}, {"reason", result.trouble}});
  report.summary += planned ? "A plan leads from the first placement to each of the others.\n"
                            : fmt::format("NO PLAN was found in it: {}.\n", result.trouble);
  report.summary +=
      fmt::format("Run `bimanual placements {}` next. Before you export a plan, settle each line under `guessed`.\n",
                  options.output);
  return report;
}

}  // namespace ompl::bimanual::cli
