#include "ompl_bimanual/export/ExportNames.h"

#include <set>
#include "ompl_bimanual/util/Errors.h"

namespace ompl::bimanual::detail {

ExportNames::ExportNames(const CellModel& cell, const Ros2Options& options) {
  const std::array own{cell.arm(0).jointNames(), cell.arm(1).jointNames()};
  const auto shared = cell.arm(0).sharesRobot ? std::ranges::mismatch(own[0], own[1]).in1 - own[0].begin() : 0;
  const bool clash = !cell.arm(0).sharesRobot && std::ranges::find_first_of(own[0], own[1]) != own[0].end();
  const bool grippersClash = clash || cell.arm(0).gripper.joint == cell.arm(1).gripper.joint;
  for (int a = 0; a < 2; ++a) {
    const auto prefix = [&](bool needed) -> std::string {
      if (options.prefixes) return (*options.prefixes)[a];
      return needed ? cell.arm(a).name + "_" : "";
    };
    for (auto j = a * shared; j < std::ssize(own[a]); ++j)
      joints.push_back({prefix(clash) + own[a][j], a, a * std::ssize(own[0]) + j});
    grippers[a] = prefix(grippersClash) + cell.arm(a).gripper.joint;
  }

  std::vector<std::string> known = names();
  known.insert(known.end(), grippers.begin(), grippers.end());
  for (const auto& [old, name] : options.renamed)
    if (std::ranges::count(known, old) == 0 || name.empty())
      reject("cannot rename '{}' to '{}'; {}", old, name, suggest(old, known));
  std::set<std::pair<int, std::string>> seen;
  const auto settle = [&](std::string& name, int arm) {
    if (const auto found = options.renamed.find(name); found != options.renamed.end()) name = found->second;
    // Controllers of their own may be in namespaces of their own.
    if (!seen.emplace(options.perArm ? arm : 0, name).second)
      reject("two joints would be exported as '{}'; rename one of the arms, or give other prefixes", name);
  };
  for (Column& joint : joints) settle(joint.name, joint.arm);
  for (int a = 0; a < 2; ++a) settle(grippers[a], a);
}

std::vector<std::string> ExportNames::names(std::optional<int> arm) const {
  std::vector<std::string> picked;
  for (const Column& joint : joints)
    if (arm.value_or(joint.arm) == joint.arm) picked.push_back(joint.name);
  return picked;
}

std::vector<double> ExportNames::pick(const BothArms& values, std::optional<int> arm) const {
  std::vector<double> picked;
  for (const Column& joint : joints)
    if (arm.value_or(joint.arm) == joint.arm) picked.push_back(values[joint.index] + 0.0);
  return picked;
}

}  // namespace ompl::bimanual::detail
