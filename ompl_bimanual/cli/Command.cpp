#include "ompl_bimanual/cli/Command.h"

#include "ompl_bimanual/util/Files.h"

namespace ompl::bimanual::cli {

void requireOutput(const std::string& output, const std::vector<std::string>& inputs) {
  detail::requireWritable(output);
  for (const std::string& input : inputs)
    if (std::error_code ignored; std::filesystem::equivalent(output, input, ignored))
      detail::reject("{}: this is also an input, which would be lost; name another file with -o", output);
}

}  // namespace ompl::bimanual::cli
