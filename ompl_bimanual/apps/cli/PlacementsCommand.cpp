#include <fmt/format.h>

#include <fmt/ranges.h>
#include "ompl_bimanual/apps/cli/Command.h"
#include "ompl_bimanual/planning/certificate/Survey.h"

namespace ompl::bimanual::cli {
namespace {

using namespace detail;

/// Adds one line for a person, and returns the same for a program.
Json describeComponent(const CellModel& cell, const GraspableSet& set, const Component& component,
                       std::string& summary) {
  Eigen::AlignedBox3d span;
  for (const int point : component.points) span.extend(set.grid.coordinates(point));
  const std::string example =
      toText(set.poseOf(cell, component, set.nearestPoint(component, {span.center().x(), span.center().y(), 0})));
  summary += fmt::format("  {} grid points at z = {:.4g}, x {:.2f} to {:.2f}, y {:.2f} to {:.2f}; such as {}\n",
                         component.points.size(), component.level.top + 0.0, span.min().x(), span.max().x(),
                         span.min().y(), span.max().y(), example);
  return {{"cells", component.points.size()},
          {"z", component.level.top},
          {"x", {span.min().x(), span.max().x()}},
          {"y", {span.min().y(), span.max().y()}},
          {"example", example}};
}

Json describeClass(const Search& search, const GraspableSet& set, int index, std::string& summary) {
  const CellModel& cell = search.cell;
  const PlacementClass& face = cell.resting.classes()[index];
  std::vector<std::string> names;
  for (const auto& [name, pose] : cell.scene.placements)
    if (cell.resting.isInClass(pose, index)) names.push_back(name);
  const Vector3 shown = (face.down.array() * 100).round() / 100 + 0.0;
  summary +=
      fmt::format("class {}{}{}: [{:g}, {:g}, {:g}] down, stable by {:.0f} mm\n", index, names.empty() ? "" : ", ",
                  fmt::join(names, ", "), shown.x(), shown.y(), shown.z(), 1e3 * face.margin);
  Json components = Json::array();
  for (const Component& component : set.components)
    if (component.level.placementClass == index && !component.isSpeck && !component.level.nest)
      components.push_back(describeComponent(cell, set, component, summary));
  Json result{{"class", index},
              {"names", names},
              {"down", {face.down.x(), face.down.y(), face.down.z()}},
              {"margin", face.margin},
              {"graspable", !components.empty()},
              {"components", components}};
  if (components.empty()) {
    const std::string reason = whyUngraspable(search, set.grid, index);
    result["reason"] = reason;
    summary += fmt::format("  cannot be grasped: {}\n", reason);
  }
  return result;
}

}  // namespace

Report runPlacements(const Common& common) {
  const Session session(common);
  const CellModel& cell = session.cell->model();
  return runWithin(common.work, [&](const StopCondition& stop) -> Report {
    const PlacementGrid grid = gridFor(cell);
    const GraspSet* grasps = cell.grasping.grasps(GraspSpacing::Usual, stop);
    const auto survey =
        grasps != nullptr ? surveyGrid({cell, *grasps, stop}, grid, common.work.progress) : std::nullopt;
    if (!survey)
      return {kUndecided,
              {{"verdict", "undecided"}, {"reason", "time ran out"}},
              "Undecided: time ran out; raise --time-limit.\n"};

    Report report{kDone, {{"arms", Json::array()}, {"classes", Json::array()}}, ""};
    for (int a = 0; a < 2; ++a) {
      const InverseKinematics& solver = cell.robot.solver(a);
      report.json["arms"].push_back({{"name", cell.arm(a).name},
                                     {"inverse_kinematics", solver.name()},
                                     {"exhaustive", solver.isExhaustive()},
                                     {"grasps", (*grasps)[a].size()},
                                     {"grasp_classes", countClasses((*grasps)[a])}});
      report.summary += fmt::format(
          "{}: {} grasps in {} classes; inverse kinematics: {} ({})\n", cell.arm(a).name, (*grasps)[a].size(),
          countClasses((*grasps)[a]), solver.name(),
          solver.isExhaustive() ? "every solution is found" : "the guarantee covers only the solutions that it finds");
    }
    for (int index = 0; index < std::ssize(cell.resting.classes()); ++index)
      report.json["classes"].push_back(describeClass({cell, *grasps, stop}, survey->set, index, report.summary));
    for (const Nest& nest : cell.scene.nests) {
      const auto level = cell.resting.levelOf(nest.pose);
      const bool isGraspable = level && !survey->set.pointsOn(*level).empty();
      report.json["nests"].push_back({{"name", nest.name}, {"graspable", isGraspable}});
      report.summary += fmt::format("nest {}: {}\n", nest.name, isGraspable ? "can be grasped" : "no grasp was found");
    }
    if (cell.resting.classes().empty())
      report.summary += "The object has no face on which it is stable by `stability_margin`: it rolls or topples.\n";
    report.json["seconds"] = session.stopwatch.seconds();
    return report;
  });
}

}  // namespace ompl::bimanual::cli
