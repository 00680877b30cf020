#include "ompl_bimanual/cli/Command.h"

#include "ompl_bimanual/cli/HugePages.h"
#include "ompl_bimanual/util/Files.h"
#include "ompl_bimanual/util/Parallel.h"

namespace ompl::bimanual::cli {

Session::Session(const Common& common, const std::function<void()>& meanwhile) {
  preferHugePages();
  Scene scene = loadScene(common.scene);
  stopwatch = {};
  detail::runWithin(common.work, [&](const std::function<bool()>&) {
    detail::parallelFor(2, [&](int task) {
      preferHugePages();
      if (task == 0) cell = std::make_shared<Cell>(std::move(scene), common.cell);
      if (task == 1 && meanwhile) meanwhile();
    });
  });
}

void requireOutput(const std::string& output, const std::vector<std::string>& inputs) {
  detail::requireWritable(output);
  for (const std::string& input : inputs)
    if (std::error_code ignored; std::filesystem::equivalent(output, input, ignored))
      detail::reject("{}: this is also an input, which would be lost; name another file with -o", output);
}

}  // namespace ompl::bimanual::cli
