#include "ompl_bimanual/apps/python/Bindings.h"
#include "ompl_bimanual/apps/python/Conversions.h"
#include "ompl_bimanual/apps/python/Page.h"
#include "ompl_bimanual/io/files/Output.h"

namespace ompl::bimanual::python {

using namespace nb::literals;

void bindPage(nb::module_& module) {
  nb::class_<Page>(module, "Page", "The viewer, as one HTML file that needs no other. A notebook shows it inline.")
      .def(
          "save",
          [](const Page& page, const std::filesystem::path& file) {
            detail::writeAtomically(file, detail::OutputKind::Page, page.html);
          },
          "file"_a, WithoutGil())
      .def("_repr_html_", [](const Page& page) {
        // A frame keeps the page's styles and modules apart from the notebook's.
        return nb::str(R"(<iframe srcdoc="{}" style="width: 100%; height: 600px; border: 0"></iframe>)")
            .format(nb::module_::import_("html").attr("escape")(page.html));
      });
}

}  // namespace ompl::bimanual::python
