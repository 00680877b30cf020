#include <ompl/util/Console.h>

#include "ompl_bimanual/apps/python/Bindings.h"
#include "ompl_bimanual/apps/python/Conversions.h"

NB_MODULE(ompl_bimanual, module) {
  using namespace ompl::bimanual::python;
  // Below this level OMPL prints what the exceptions say. The `ompl` wheel has its own OMPL, and is not affected.
  ompl::msg::setLogLevel(ompl::msg::LOG_WARN);

  // Notebooks and daemon threads keep objects past the end, which is no fault to report.
  nb::set_leak_warnings(false);

  module.doc() = "Certified two-arm manipulation planning. Units are SI, and a pose is a 4x4 matrix.";
  module.attr("__version__") = BIMANUAL_VERSION;
  module.def(
      "models_folder",
      [folder = nb::cast<std::filesystem::path>(module.attr("__file__")).parent_path()] { return folder / "models"; },
      "The folder of the example scenes and robots.");
  bindErrors(module);
  bindGeometry(module);
  bindArms(module);
  bindScene(module);
  bindPlan(module);
  bindJob(module);
  bindPage(module);
  bindCell(module);
  bindStates(module);
  bindBench(module);
  bindInit(module);
}
