#include "ompl_bimanual/io/plans/ExportNames.h"

#include <set>
#include "ompl_bimanual/base/Errors.h"

namespace ompl::bimanual::detail {
namespace {

constexpr const char* kSharedController = "shared";

/// How many of their first joints the arms have in common.
int sharedJointCount(const CellModel& cell) {
  const std::array own{cell.arm(0).jointNames(), cell.arm(1).jointNames()};
  return cell.arm(0).sharesRobot ? static_cast<int>(std::ranges::mismatch(own[0], own[1]).in1 - own[0].begin()) : 0;
}

std::string controllerOf(const Arm& arm, const Ros2Options& options) { return options.perArm ? arm.name : ""; }

std::vector<std::string> controllersOf(const CellModel& cell, const Ros2Options& options) {
  std::vector controllers{controllerOf(cell.arm(0), options)};
  if (options.perArm) controllers.push_back(controllerOf(cell.arm(1), options));
  if (!options.sharedController) return controllers;
  if (sharedJointCount(cell) == 0) reject("the arms share no joint; export without a shared controller");
  if (cell.arm(0).name == kSharedController || cell.arm(1).name == kSharedController)
    reject("'{}' names the shared joints' controller; give that arm another name", kSharedController);
  controllers.emplace_back(kSharedController);
  return controllers;
}

}  // namespace

ExportNames::ExportNames(const CellModel& cell, const Ros2Options& options)
    : controllers(controllersOf(cell, options)) {
  const std::array own{cell.arm(0).jointNames(), cell.arm(1).jointNames()};
  const int shared = sharedJointCount(cell);
  const bool clash = !cell.arm(0).sharesRobot && std::ranges::find_first_of(own[0], own[1]) != own[0].end();
  const bool grippersClash = clash || cell.arm(0).command.name == cell.arm(1).command.name;
  for (int a = 0; a < 2; ++a) {
    const auto prefix = [&](bool needed) -> std::string {
      if (options.prefixes) return (*options.prefixes)[a];
      return needed ? cell.arm(a).name + "_" : "";
    };
    if (a == 1) columns_[1].assign(columns_[0].begin(), columns_[0].begin() + shared);
    for (int j = a * shared; j < std::ssize(own[a]); ++j) {
      columns_[a].push_back(joints.size());
      joints.push_back({prefix(clash) + own[a][j],
                        j < shared && options.sharedController ? kSharedController : controllerOf(cell.arm(a), options),
                        a * std::ssize(own[0]) + j});
    }
    grippers[a] = prefix(grippersClash) + cell.arm(a).command.name;
  }
  rename(cell, options);
}

void ExportNames::rename(const CellModel& cell, const Ros2Options& options) {
  std::vector<std::string> known = names();
  known.insert(known.end(), grippers.begin(), grippers.end());
  for (const auto& [old, name] : options.renamed)
    if (std::ranges::count(known, old) == 0 || name.empty())
      reject("cannot rename '{}' to '{}'; {}", old, name, suggest(old, known));
  std::set<std::pair<std::string, std::string>> seen;
  const auto settle = [&](std::string& name, const std::string& controller) {
    if (const auto found = options.renamed.find(name); found != options.renamed.end()) name = found->second;
    // Controllers of their own may be in namespaces of their own.
    if (!seen.emplace(controller, name).second)
      reject("two joints would be exported as '{}'; rename one of the arms, or give other prefixes", name);
  };
  for (Column& joint : joints) settle(joint.name, joint.controller);
  for (int a = 0; a < 2; ++a) settle(grippers[a], controllerOf(cell.arm(a), options));
}

std::vector<std::string> ExportNames::names(const std::optional<std::string>& controller) const {
  std::vector<std::string> picked;
  for (const Column& joint : joints)
    if (!controller || controller == joint.controller) picked.push_back(joint.name);
  return picked;
}

std::vector<double> ExportNames::pick(const BothArms& values, const std::optional<std::string>& controller) const {
  std::vector<double> picked;
  for (const Column& joint : joints)
    if (!controller || controller == joint.controller) picked.push_back(values[joint.index] + 0.0);
  return picked;
}

}  // namespace ompl::bimanual::detail
