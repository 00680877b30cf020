#include "ompl_bimanual/apps/cli/Command.h"
#include "ompl_bimanual/apps/viewer/Page.h"
#include "ompl_bimanual/base/Errors.h"
#include "ompl_bimanual/io/certificates/CertificateJson.h"
#include "ompl_bimanual/io/files/Output.h"
#include "ompl_bimanual/io/plans/PlanJson.h"

namespace ompl::bimanual::cli {

#ifdef BIMANUAL_HAS_VIEWER

Report runView(const Common& common, const ViewArguments& arguments) {
  requireOutput(arguments.output, detail::OutputKind::Page);
  const Session session(common);
  const Cell& cell = *session.cell;
  std::optional<Plan> plan;
  std::optional<Certificate> certificate;
  for (const std::string& file : arguments.files) {
    const Json document = detail::readJson(file);
    if (detail::isCertificate(document)) {
      if (certificate) detail::reject("{}: this is a second certificate; a page shows one", file);
      certificate = detail::certificateFrom(cell, document, file);
    } else {
      if (plan) detail::reject("{}: this is a second plan; a page shows one", file);
      plan = detail::planFrom({document, file + ": "});
      detail::inField(file, [&] { detail::requirePlayable(cell, *plan); });
    }
  }

  const std::string page =
      detail::viewerPage(cell, plan ? &*plan : nullptr, certificate ? &*certificate : nullptr, common.work);
  detail::writeAtomically(arguments.output, detail::OutputKind::Page, page);
  return {kDone,
          {{"page", arguments.output},
           {"bytes", page.size()},
           {"plan", plan.has_value()},
           {"certificate", certificate.has_value()}},
          fmt::format("Wrote {}; open it in a browser.\n", arguments.output)};
}

#else

Report runView(const Common& /*common*/, const ViewArguments& /*arguments*/) {
  detail::reject("this build has no viewer; install libjs-three, and build again with -DBIMANUAL_BUILD_VIEWER=ON");
}

#endif

}  // namespace ompl::bimanual::cli
