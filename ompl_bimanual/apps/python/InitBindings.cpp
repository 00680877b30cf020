#include "ompl_bimanual/apps/init/Init.h"
#include "ompl_bimanual/apps/python/Bindings.h"
#include "ompl_bimanual/apps/python/Conversions.h"
#include "ompl_bimanual/apps/python/Exceptions.h"
#include "ompl_bimanual/apps/python/Warnings.h"

namespace ompl::bimanual::python {

using namespace nb::literals;

void bindInit(nb::module_& module) {
  using File = std::filesystem::path;
  using Number = std::optional<double>;
  module.def(
      "init",
      [](const File& file, const File& urdf, const File& mesh, double mass, const std::optional<File>& gripper,
         const std::optional<std::string>& flange, const std::vector<std::string>& gripperJoints,
         const std::vector<std::string>& cups, Number scale, const std::vector<File>& packages,
         const std::optional<std::map<std::string, std::string>>& xacroArguments, const std::optional<File>& moveit,
         Number force, Number friction) {
        detail::InitOptions options;
        options.output = file;
        options.urdf = urdf;
        options.mesh = mesh;
        options.mass = mass;
        options.gripper = gripper.value_or("");
        options.flange = flange.value_or("");
        options.gripperJoints = gripperJoints;
        options.cups = cups;
        options.scale = scale;
        options.packages.assign(packages.begin(), packages.end());
        for (const auto& [name, value] : xacroArguments.value_or(std::map<std::string, std::string>()))
          options.xacroArguments.emplace_back(name).append(":=").append(value);
        options.moveit = moveit.value_or("");
        options.force = force;
        options.friction = friction;
        const detail::InitResult result = withWarnings([&] { return detail::initScene(options); });
        if (!result.trouble.empty())
          throw UndecidedError("the scene was written, but no plan was found in it: " + result.trouble);
        return result.guessed;
      },
      "file"_a, nb::kw_only(), "urdf"_a, "mesh"_a, "mass"_a, "gripper"_a = nb::none(), "flange"_a = nb::none(),
      "gripper_joints"_a = nb::tuple(), "cups"_a = nb::tuple(), "scale"_a = nb::none(), "packages"_a = nb::tuple(),
      "xacro_args"_a = nb::none(), "moveit"_a = nb::none(), "force"_a = nb::none(), "friction"_a = nb::none(),
      "Writes a first scene as `bimanual init` does, and returns what it had to guess.");
}

}  // namespace ompl::bimanual::python
