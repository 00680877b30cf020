#include "ompl_bimanual/cli/Command.h"

#include "ompl_bimanual/robot/Arm.h"
#include "ompl_bimanual/util/Files.h"

namespace ompl::bimanual::cli {

Session::Session(Scene scene, const Common& common) : cell(std::make_shared<Cell>(std::move(scene), common.cell)) {
  for (const auto& arm : cell->scene().arms)
    for (const std::string& notice : arm->notices) fmt::print(stderr, "note: {}\n", notice);
}

void requireOutput(const std::string& output, const std::vector<std::string>& inputs) {
  detail::requireWritable(output);
  for (const std::string& input : inputs)
    if (std::error_code ignored; std::filesystem::equivalent(output, input, ignored))
      detail::reject("{}: this is also an input, which would be lost; name another file with -o", output);
}

}  // namespace ompl::bimanual::cli
