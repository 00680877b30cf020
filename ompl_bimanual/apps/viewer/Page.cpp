#include "ompl_bimanual/apps/viewer/Page.h"

#include "ompl_bimanual/apps/viewer/CellView.h"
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

/// `Data` in web/data.d.ts.
Json pageData(const Cell& cell, const Plan* plan, const Certificate* certificate, const WorkOptions& options) {
  const CellModel& model = cell.model();
  std::vector<Level> used = plan != nullptr ? levelsOf(model, *plan) : std::vector<Level>();
  if (certificate != nullptr) std::ranges::copy(levelsOf(*certificate), std::back_inserter(used));
  const Places places(model, std::move(used));
  return {{"cell", cellView(model)},
          {"levels", places.view()},
          {"plan", plan != nullptr ? planView(model, places, *plan) : Json()},
          {"job", Json()},
          {"verdict", plan != nullptr ? verdictView(cell, *plan, options) : Json()},
          {"efforts", plan != nullptr ? effortsView(model, *plan) : Json()},
          {"certificate", certificate != nullptr ? certificateView(model, places, *certificate) : Json()}};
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

std::string viewerPage(const Cell& cell, const Plan* plan, const Certificate* certificate, const WorkOptions& options) {
  if (webModules().empty())
    reject("the viewer was built without three.js; install the package libjs-three, then configure and build again");
  const CellModel& model = cell.model();
  if (plan != nullptr) requirePlayable(cell, *plan);
  if (certificate != nullptr)
    if (const std::string changes = changesSince(certificate->data().dependencies, model); !changes.empty())
      reject("the certificate was made for another cell: changed are {}; certify again", changes);

  const CellPtr scanned = withScansTaken(cell, plan);
  const Json data = pageData(scanned ? *scanned : cell, plan, certificate, options);
  constexpr std::string_view kMarker = "<!-- generated -->";
  std::string page(webTemplate());
  return page.replace(page.find(kMarker), kMarker.size(),
                      fmt::format("<script type=\"application/json\" id=\"data\">{}</script>\n"
                                  "<script type=\"importmap\">{}</script>",
                                  scriptText(data), scriptText(importMap())));
}

}  // namespace ompl::bimanual::detail
