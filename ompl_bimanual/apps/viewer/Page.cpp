#include "ompl_bimanual/apps/viewer/Page.h"

#include "ompl_bimanual/apps/viewer/CellView.h"
#include "ompl_bimanual/apps/viewer/EffortsView.h"
#include "ompl_bimanual/apps/viewer/JobView.h"
#include "ompl_bimanual/apps/viewer/MotionView.h"
#include "ompl_bimanual/apps/viewer/PlacementsView.h"
#include "ompl_bimanual/apps/viewer/VerdictView.h"
#include "ompl_bimanual/apps/viewer/WebFiles.h"
#include "ompl_bimanual/base/Errors.h"
#include "ompl_bimanual/io/files/Base64.h"
#include "ompl_bimanual/planning/certificate/CertificateData.h"
#include "ompl_bimanual/validity/replay/PlanAdditions.h"
#include "ompl_bimanual/validity/replay/PlanStart.h"

namespace ompl::bimanual::detail {
namespace {

/// Lets the modules import each other by name, with no file to fetch.
Json importMap() {
  Json imports = Json::object();
  for (const WebModule& module : webModules())
    imports[std::string(module.name)] =
        "data:text/javascript;base64," + toBase64(fmt::format("{}\n//# sourceURL={}", module.source, module.name));
  return {{"imports", imports}};
}

/// With no "<" left, no name can end the element or open a comment in it.
std::string scriptText(const Json& json) {
  std::string text;
  for (const char letter : toText(json)) {
    if (letter == '<')
      text += "\\u003c";
    else
      text += letter;
  }
  return text;
}

/// The cell with its raw scans as the first state on show finds them. Null if it has none.
CellPtr withScansTaken(const Cell& cell, const Plan* plan) {
  if (plan != nullptr) return cellAtStartOf(cell, *plan);
  return rawScansOf(cell.scene()).empty() ? nullptr : cell.startingAt(cell.home(idlePose(cell.model())));
}

void requireViewable(const Cell& cell, const Certificate* certificate) {
  if (webModules().empty())
    reject("the viewer was built without three.js; install the package libjs-three, then configure and build again");
  if (certificate != nullptr)
    if (const std::string changes = changesSince(certificate->data().dependencies, cell.model()); !changes.empty())
      reject("the certificate was made for another cell: changed are {}; certify again", changes);
}

/// `used` are the levels of the motion on show.
Places placesOf(const Cell& cell, std::vector<Level> used, const Certificate* certificate) {
  if (certificate != nullptr) std::ranges::copy(levelsOf(*certificate), std::back_inserter(used));
  return {cell.model(), std::move(used)};
}

/// `motion` has those keys of `Data` in web/data.d.ts that are about a plan or a job.
std::string pageOf(const Cell& cell, const Places& places, const Certificate* certificate, const Json& motion) {
  Json data{{"cell", cellView(cell.model())},
            {"levels", places.view()},
            {"plan", nullptr},
            {"job", nullptr},
            {"verdict", nullptr},
            {"efforts", nullptr},
            {"certificate", certificate != nullptr ? certificateView(cell.model(), places, *certificate) : Json()}};
  data.update(motion);
  constexpr std::string_view kMarker = "<!-- generated -->";
  std::string page(webTemplate());
  return page.replace(page.find(kMarker), kMarker.size(),
                      fmt::format("<script type=\"application/json\" id=\"data\">{}</script>\n"
                                  "<script type=\"importmap\">{}</script>",
                                  scriptText(data), scriptText(importMap())));
}

}  // namespace

void requirePlayable(const Cell& cell, const Plan& plan) {
  const CellModel& model = cell.model();
  for (int a = 0; a < 2; ++a)
    if (plan.jointNames[a] != model.arm(a).jointNames())
      reject("the plan's joint names differ from those of '{}'; give the scene that it was made for",
             model.arm(a).name);
  if (const std::string missing = missingAdditions(model.scene, plan); !missing.empty()) throw InputError(missing);
  if (plan.segments.empty()) reject("the plan has no segments; make one with `bimanual plan`");
  double time = 0;
  for (std::size_t s = 0; s < plan.segments.size(); ++s) {
    const std::vector<Waypoint>& waypoints = plan.segments[s].waypoints;
    if (waypoints.empty()) reject("segment {} has no waypoints; give it at least one", s);
    for (std::size_t i = 0; i < waypoints.size(); ++i) {
      inField(fmt::format("segment {}, waypoint {}", s, i), [&] {
        for (int a = 0; a < 2; ++a) model.arm(a).requireSize(waypoints[i].configuration.arms[a]);
        if (!std::isfinite(waypoints[i].time) || waypoints[i].time < time - 1e-9)
          reject("t is {}, after {}; count it from the start of the plan", waypoints[i].time, time);
      });
      time = waypoints[i].time;
    }
  }
}

void requirePlayable(const CellPtr& cell, const JobPlan& job) {
  if (job.moves.empty()) reject("the job has no moves; make one with `bimanual job`");
  // In order, since a move's cell is built from the ends of those before it.
  for (std::size_t i = 0; i < job.moves.size(); ++i)
    inField(fmt::format("move {}", i + 1), [&] { requirePlayable(*cellOfMove(cell, job, i), job.moves[i].plan); });
}

std::string viewerPage(const Cell& cell, const Plan* plan, const Certificate* certificate, const WorkOptions& options) {
  requireViewable(cell, certificate);
  if (plan != nullptr) requirePlayable(cell, *plan);
  const CellPtr scanned = withScansTaken(cell, plan);
  const Cell& shown = scanned ? *scanned : cell;
  if (plan == nullptr) return pageOf(shown, placesOf(shown, {}, certificate), certificate, Json::object());
  const CellModel& model = shown.model();
  const Places places = placesOf(shown, levelsOf(model, *plan), certificate);
  return pageOf(shown, places, certificate,
                {{"plan", planView(model, places, *plan)},
                 {"verdict", verdictView(shown, *plan, options)},
                 {"efforts", effortsView(model, effortsOf(model, *plan))}});
}

std::string viewerPage(const CellPtr& cell, const JobPlan& job, const Certificate* certificate,
                       const WorkOptions& options) {
  requireViewable(*cell, certificate);
  requirePlayable(cell, job);
  const CellPtr first = cellOfMove(cell, job, 0);
  std::vector<Level> used;
  for (const PlannedMove& move : job.moves)
    std::ranges::copy(levelsOf(first->model(), move.plan), std::back_inserter(used));
  const Places places = placesOf(*first, std::move(used), certificate);
  return pageOf(*first, places, certificate, jobView(cell, places, job, options));
}

}  // namespace ompl::bimanual::detail
