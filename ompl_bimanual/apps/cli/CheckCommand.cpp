#include "ompl_bimanual/apps/cli/Command.h"
#include "ompl_bimanual/apps/cli/JobCommand.h"
#include "ompl_bimanual/io/certificates/CertificateJson.h"
#include "ompl_bimanual/io/plans/PlanJson.h"

namespace ompl::bimanual::cli {
namespace {

Report faulty(const std::string& reason) {
  return {kFault, {{"valid", false}, {"reason", reason}}, fmt::format("Not valid: {}.\n", reason)};
}

Report judgeCertificate(const Cell& cell, const Json& document, const Common& common, const std::string& file) {
  try {
    const auto [fault, certificate] =
        verifyCertificate(cell, detail::certificateFrom(cell, document, file), common.work);
    if (fault) return faulty(*fault);
    return {kDone,
            {{"valid", true},
             {"complete", certificate.isComplete()},
             {"coverage", certificate.coverage()},
             {"components", certificate.components()},
             {"transfers", certificate.transfers()}},
            fmt::format("Valid {} certificate: {} transfers between {} components.\n{}",
                        certificate.isComplete() ? "and complete" : "but incomplete", certificate.transfers(),
                        certificate.components(),
                        certificate.isComplete() ? "" : fmt::format("Why: {}.\n", certificate.whyIncomplete()))};
  } catch (const detail::StaleCertificate& error) {
    return faulty(error.what());
  }
}

Report judgePlan(const Cell& cell, const Json& document, const Common& common, const CheckArguments& arguments) {
  const Plan plan = detail::planFrom({document, arguments.file + ": "});
  PlanPurpose purpose;
  if (!arguments.from.empty()) purpose.from = placementOf(cell.scene(), arguments.from);
  if (const auto region = cell.scene().regions.find(arguments.to); region != cell.scene().regions.end())
    purpose.toRegion = region->second;
  else if (!arguments.to.empty())
    purpose.to = placementOf(cell.scene(), arguments.to);
  for (const std::string& stop : arguments.via) purpose.via.push_back(placementOf(cell.scene(), stop));
  if (const auto fault = checkPlan(cell, plan, purpose, common.work)) return faulty(*fault);
  Report report{kDone,
                {{"valid", true},
                 {"transfers", plan.transfers()},
                 {"duration_s", plan.duration()},
                 {"joint_travel_rad", plan.jointTravel()}},
                fmt::format("Valid plan: {} transfer(s), {:.1f} s of motion.\n", plan.transfers(), plan.duration())};
  reportMargins(cell, plan, report);
  return report;
}

Report judgeJob(const CellPtr& cell, const Common& common, const CheckArguments& arguments) {
  if (!arguments.from.empty() || !arguments.to.empty() || !arguments.via.empty())
    detail::reject("{}: this is a job; --from, --to and --via are for one plan, so leave them out", arguments.file);
  const JobPlan plan = loadJobPlan(arguments.file);
  if (const auto fault = checkJob(cell, plan, common.work)) return faulty(*fault);
  Report report{kDone,
                {{"valid", true}},
                fmt::format("Valid job: {} move(s), {:.1f} s of motion.\n", plan.moves.size(), plan.duration())};
  reportMoves(cell, plan, report);
  return report;
}

}  // namespace

Report runCheck(const Common& common, const CheckArguments& arguments) {
  const Session session(common);
  try {
    if (std::error_code ignored; std::filesystem::is_directory(arguments.file, ignored))
      return judgeJob(session.cell, common, arguments);
    const Json document = detail::readJson(arguments.file);
    return detail::isCertificate(document) ? judgeCertificate(*session.cell, document, common, arguments.file)
                                           : judgePlan(*session.cell, document, common, arguments);
  } catch (const detail::OutOfTime& error) {
    return {kUndecided,
            {{"verdict", "undecided"}, {"reason", error.what()}},
            fmt::format("Undecided: {}.\n", error.what())};
  }
}

}  // namespace ompl::bimanual::cli
