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
  std::optional<JobPlan> job;
  std::optional<Certificate> certificate;
  for (const std::string& file : arguments.files) {
    const auto requireFirstMotion = [&] {
      if (plan || job) detail::reject("{}: this is a second plan or job; a page shows one", file);
    };
    if (std::error_code ignored; std::filesystem::is_directory(file, ignored)) {
      requireFirstMotion();
      job = loadJobPlan(file);
      detail::inField(file, [&] { detail::requirePlayable(session.cell, *job); });
      continue;
    }
    const Json document = detail::readJson(file);
    if (detail::isCertificate(document)) {
      if (certificate) detail::reject("{}: this is a second certificate; a page shows one", file);
      certificate = detail::certificateFrom(cell, document, file);
    } else {
      requireFirstMotion();
      plan = detail::planFrom({document, file + ": "});
      detail::inField(file, [&] { detail::requirePlayable(cell, *plan); });
    }
  }

  const Certificate* shown = certificate ? &*certificate : nullptr;
  const Plan* single = plan ? &*plan : nullptr;
  const std::string page = job ? detail::viewerPage(session.cell, *job, shown, common.work)
                               : detail::viewerPage(cell, single, shown, common.work);
  detail::writeAtomically(arguments.output, detail::OutputKind::Page, page);
  return {kDone,
          {{"page", arguments.output},
           {"bytes", page.size()},
           {"plan", plan || job},
           {"certificate", certificate.has_value()}},
          fmt::format("Wrote {}; open it in a browser.\n", arguments.output)};
}

#else

Report runView(const Common& /*common*/, const ViewArguments& /*arguments*/) {
  detail::reject("this build has no viewer; install libjs-three, and build again with -DBIMANUAL_BUILD_VIEWER=ON");
}

#endif

}  // namespace ompl::bimanual::cli
