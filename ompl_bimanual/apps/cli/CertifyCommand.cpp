#include <atomic>
#include <csignal>

#include "ompl_bimanual/apps/cli/Command.h"
#include "ompl_bimanual/planning/certificate/Groups.h"

namespace ompl::bimanual::cli {
namespace {

std::atomic<bool> isInterrupted = false;

/// The first Ctrl-C or `kill` ends the search as if time had run out. A second Ctrl-C ends the program.
WorkOptions interruptible(WorkOptions options) {
  const auto stop = [](int number) {
    isInterrupted = true;
    if (number == SIGINT) std::signal(SIGINT, SIG_DFL);
  };
  for (const int number : {SIGINT, SIGTERM})
    if (std::signal(number, stop) == SIG_IGN) std::signal(number, SIG_IGN);
  options.stop = [] { return isInterrupted.load(); };
  return options;
}

bool holdsCompleteCertificate(const std::string& file, const Cell& cell) try {
  return loadCertificate(cell, file).isComplete();
} catch (const InputError&) {
  return false;
}

}  // namespace

Report runCertify(const Common& common, const CertifyArguments& arguments) {
  requireOutput(arguments.output, detail::OutputKind::Certificate);
  const Session session(common);

  std::optional<Certificate> earlier;
  if (arguments.resume) earlier = loadCertificate(*session.cell, arguments.output);
  const Certificate certificate = certify(session.cell, interruptible(common.work), earlier);
  const double seconds = session.stopwatch.seconds();
  const detail::CertificateData& data = certificate.data();
  const bool keepsFile = !certificate.isComplete() && holdsCompleteCertificate(arguments.output, *session.cell);
  if (!keepsFile) saveCertificate(certificate, arguments.output);

  const auto stable = session.cell->placementClasses().size();
  std::size_t patches = 0;
  std::size_t transits = 0;
  for (const detail::LevelRoadmap& level : data.roadmap.levels) {
    patches += level.patches.size();
    transits += level.transits.size();
  }
  Report report{certificate.isComplete() ? kDone : kUndecided,
                {{"complete", certificate.isComplete()},
                 {"coverage", certificate.coverage()},
                 {"patches", patches},
                 {"transits", transits},
                 {"classes", certificate.classes()},
                 {"components", certificate.components()},
                 {"specks", certificate.specks()},
                 {"transfers", certificate.transfers()},
                 {"seconds", seconds},
                 {"stable_classes", stable},
                 {"grasp_classes", detail::countClasses((*data.grasps)[0]) * detail::countClasses((*data.grasps)[1])},
                 {"seconds_by_part",
                  {{"grasps", data.seconds.grasps},
                   {"graspable_sets", data.seconds.graspableSets},
                   {"transfers", data.seconds.transfers},
                   {"patches", data.seconds.patches}}},
                 {"inverse_kinematics", data.solvers}},
                fmt::format("{} certificate in {:.2f} s: {} patches, {} transits and {} transfers join {:.1f}% of the "
                            "graspable points, in {} classes ({} stable).\n",
                            certificate.isComplete() ? "Complete" : "Incomplete", seconds, patches, transits,
                            certificate.transfers(), 100 * certificate.coverage(), certificate.classes(), stable)};
  for (int a = 0; a < 2; ++a)
    if (const detail::CellModel& model = session.cell->model(); !model.robot.solver(a).isExhaustive())
      report.summary += fmt::format(
          "The inverse kinematics of {} does not list every solution, so the guarantee covers only the solutions that "
          "it finds.\n",
          model.arm(a).name);
  if (!certificate.isComplete()) {
    const std::string reason = (isInterrupted ? "it was interrupted, which ends it as the time limit does; " : "") +
                               certificate.whyIncomplete();
    report.json.update(
        {{"verdict", "undecided"}, {"reason", reason}, {"groups", detail::groupsOf(data)}, {"written", !keepsFile}});
    report.summary += fmt::format("Why: {}.\n{}", reason, keepsFile ? "" : "Add --resume to search further.\n");
  }
  report.summary += keepsFile
                        ? fmt::format("Kept {}, which is a complete certificate for this cell.\n", arguments.output)
                        : fmt::format("Wrote {}\n", arguments.output);
  return report;
}

}  // namespace ompl::bimanual::cli
