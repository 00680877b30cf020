#include <future>

#include "ompl_bimanual/apps/cli/PlanSession.h"
#include "ompl_bimanual/io/certificates/CertificateJson.h"
#include "ompl_bimanual/model/scene/SceneRules.h"
#include "ompl_bimanual/planning/query/MeasuredEnds.h"
#include "ompl_bimanual/validity/CellModel.h"

namespace ompl::bimanual::cli {
namespace {

using detail::reject;

std::optional<std::array<Joints, 2>> armsOf(const detail::Robot& robot, const char* flag, const std::string& text) {
  if (text.empty()) return std::nullopt;
  const std::vector<double> values = detail::parseNumbers(text);
  const int first = robot.arm(0).size();
  const int second = robot.arm(1).size();
  if (std::ssize(values) != first + second)
    reject("{} has {} values; give {} for '{}' and then {} for '{}'", flag, values.size(), first, robot.arm(0).name,
           second, robot.arm(1).name);
  const Eigen::Map<const Eigen::VectorXd> all(values.data(), first + second);
  return std::array<Joints, 2>{all.head(first), all.tail(second)};
}

Configuration heldStartOf(const Cell& cell, const std::string& file,
                          const std::optional<std::array<Joints, 2>>& measured) {
  const Plan plan = loadPlan(file);
  if (measured) return detail::inField(file, [&] { return heldStateAt(cell, plan, *measured); });
  if (!plan.toHeld || plan.segments.empty() || plan.segments.back().waypoints.empty())
    reject(
        "{}: this plan does not end held; make one with --to-held, or give the --from-joints at which it was stopped",
        file);
  return plan.segments.back().waypoints.back().configuration;
}

/// A class's number, or a placement in it.
int classOf(const detail::CellModel& cell, const std::string& text) {
  const auto count = std::ssize(cell.resting.classes());
  if (const auto number = detail::parseNumber(text); number && !cell.scene.placements.contains(text)) {
    if (*number != std::floor(*number) || *number < 0 || *number >= static_cast<double>(count))
      reject("--to-class {}: the object has {} classes, counted from 0; `bimanual placements` lists them", text, count);
    return static_cast<int>(*number);
  }
  const auto level = cell.resting.levelOf(placementOf(cell.scene, text));
  if (!level || level->nest)
    reject("--to-class {}: this is not a stable placement; `bimanual placements` lists the classes", text);
  return level->placementClass;
}

void requireQuery(const PlanArguments& arguments) {
  if (arguments.from.empty() && arguments.fromHeld.empty()) reject("there is no start; give --from or --from-held");
  if (arguments.to.empty() && arguments.toClass.empty() && arguments.toHeld.empty())
    reject("there is no goal; give --to, --to-class or --to-held");
  if (arguments.output.empty()) reject("there is no file to write the plan to; give --output");
  requireOutput(arguments.output, detail::OutputKind::Plan, {arguments.fromHeld});
}

Query queryOf(const Cell& given, const PlanArguments& arguments) {
  const detail::CellModel& cell = given.model();
  Query query{.fromArms = armsOf(cell.robot, "--from-joints", arguments.fromJoints),
              .toArms = armsOf(cell.robot, "--to-joints", arguments.toJoints),
              .effort = arguments.effort,
              .route = arguments.route == "certified" ? Query::Route::Certified : Query::Route::Improved,
              .snap = arguments.snap,
              .toHeld = !arguments.toHeld.empty()};
  if (arguments.from.empty())
    query.fromHeld = heldStartOf(given, arguments.fromHeld, std::exchange(query.fromArms, {}));
  else
    query.from = placementOf(cell.scene, arguments.from);
  if (!arguments.toClass.empty())
    query.toClass = classOf(cell, arguments.toClass);
  else if (const auto region = cell.scene.regions.find(arguments.to); region != cell.scene.regions.end())
    query.toRegion = region->second;
  else
    query.to = placementOf(cell.scene, query.toHeld ? arguments.toHeld : arguments.to);
  for (const std::string& stop : arguments.via) query.via.push_back(placementOf(cell.scene, stop));
  return query;
}

}  // namespace

PlanSession::PlanSession(const Common& common, const std::string& certificateFile) {
  std::packaged_task<detail::Json()> readCertificate(
      [&] { return certificateFile.empty() ? detail::Json() : detail::readSealed(certificateFile); });
  session_.emplace(Common{common.scene, "", common.work, common.cell}, std::ref(readCertificate));
  if (!certificateFile.empty())
    certificate_ = detail::runWithin(common.work, [&](const auto& /*stop*/) {
      return detail::certificateIn(*session_->cell, readCertificate.get_future().get(), certificateFile);
    });
  solver_.emplace(session_->cell, certificate_);
}

Report PlanSession::answer(const Common& common, const PlanArguments& arguments, const detail::Stopwatch& stopwatch) {
  requireQuery(arguments);
  const CellPtr given =
      common.obstacles.empty() ? session_->cell : session_->cell->withAdditions(loadAdditions(common.obstacles));
  const Query query = queryOf(*given, arguments);
  const CellPtr cell = detail::cellFor(given, query);
  const auto [verdict, reason, plan] =
      cell == session_->cell ? solver_->solve(query, common.work) : solve(cell, query, certificate_, common.work);
  const double seconds = stopwatch.seconds();
  if (verdict != Answer::Verdict::Solved) return unsolved(verdict, reason, seconds);

  std::string adjusted;
  for (const std::string& line : plan.adjustments) adjusted += fmt::format("Adjusted: {}.\n", line);
  Report report{
      kDone,
      {{"verdict", "solved"},
       {"seconds", seconds},
       {"transfers", plan.transfers()},
       {"duration_s", plan.duration()},
       {"joint_travel_rad", plan.jointTravel()},
       {"adjustments", plan.adjustments}},
      adjusted + fmt::format("Solved in {:.0f} ms: {} transfer(s), {:.1f} s of motion, {:.1f} rad of joint travel.\n",
                             1e3 * seconds, plan.transfers(), plan.duration(), plan.jointTravel())};
  report.json["one_arm_regrasps"] = std::ranges::count(plan.segments, Segment::Kind::Regrasp, &Segment::kind);
  if (plan.guaranteeHeld) {
    report.json["guarantee_held"] = *plan.guaranteeHeld;
    report.summary += *plan.guaranteeHeld ? "The certificate's own motions still join the two ends.\n"
                                          : "The obstacles cut the certificate's way, so this plan was searched for.\n";
  }
  saveWithMargins(*cell, plan, arguments.output, common.work, report);
  reportAssumptions(cell->scene(), report);
  report.summary += fmt::format("Wrote {}\n", arguments.output);
  return report;
}

Report runPlan(const Common& common, const PlanArguments& arguments) {
  requireQuery(arguments);
  PlanSession session(common, arguments.certificate);
  return session.answer(common, arguments, session.stopwatch());
}

}  // namespace ompl::bimanual::cli
