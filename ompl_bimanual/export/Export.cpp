#include "ompl_bimanual/trajectory/Export.h"

#include <fmt/ranges.h>

#include <set>

#include "ompl_bimanual/export/Playback.h"
#include "ompl_bimanual/util/Errors.h"
#include "ompl_bimanual/util/Files.h"
#include "ompl_bimanual/util/JsonField.h"

namespace ompl::bimanual {
namespace {

using namespace detail;

/// The URDFs' names, led by their arm's where the two arms' would clash. A joint that both share comes once.
struct ExportNames {
  explicit ExportNames(const CellModel& cell) {
    const std::array own{cell.arm(0).jointNames(), cell.arm(1).jointNames()};
    const auto shared = cell.arm(0).sharesRobot ? std::ranges::mismatch(own[0], own[1]).in1 - own[0].begin() : 0;
    const bool clash = !cell.arm(0).sharesRobot && std::ranges::find_first_of(own[0], own[1]) != own[0].end();
    const bool grippersClash = clash || cell.arm(0).gripper.joint == cell.arm(1).gripper.joint;
    for (int a = 0; a < 2; ++a) {
      const std::string prefix = cell.arm(a).name + "_";
      for (auto j = a * shared; j < std::ssize(own[a]); ++j) {
        joints.push_back((clash ? prefix : "") + own[a][j]);
        indices.push_back(a * std::ssize(own[0]) + j);
      }
      grippers[a] = (grippersClash ? prefix : "") + cell.arm(a).gripper.joint;
    }
    std::set<std::string> seen{grippers[0], grippers[1]};
    for (const std::string& name : joints)
      if (!seen.insert(name).second) reject("two joints would be exported as '{}'; rename one of the arms", name);
  }

  std::vector<double> pick(const BothArms& values) const {
    std::vector<double> picked;
    picked.reserve(indices.size());
    for (const Eigen::Index index : indices) picked.push_back(values[index] + 0.0);
    return picked;
  }

  std::vector<std::string> joints;
  std::vector<Eigen::Index> indices;
  std::array<std::string, 2> grippers;
};

/// Quoted where it must be, and never a formula to a spreadsheet.
std::string csvCell(const std::string& name) {
  std::string text = name.find_first_of("=+-@\t\r") == 0 ? "'" : "";
  for (const char letter : name) text.append(letter == '"' ? 2 : 1, letter);
  return name.find_first_of(",;\"\t\r\n") == std::string::npos ? text : fmt::format("\"{}\"", text);
}

Json rosTime(double seconds) {
  constexpr long long kBillion = 1'000'000'000;
  const long long nanoseconds = std::llround(seconds * kBillion);
  return {{"sec", nanoseconds / kBillion}, {"nanosec", nanoseconds % kBillion}};
}

Json trajectoryStep(const ExportNames& names, std::span<const Waypoint> waypoints, double rate) {
  Json points = Json::array();
  for (const Sample& sample : sampleEvenly(waypoints, rate))
    points.push_back({{"positions", names.pick(sample.position)},
                      {"velocities", names.pick(sample.velocity)},
                      {"accelerations", names.pick(sample.acceleration)},
                      {"effort", Json::array()},
                      {"time_from_start", rosTime(sample.time)}});
  return {{"type", "trajectory_msgs/msg/JointTrajectory"},
          {"message",
           {{"header", {{"stamp", rosTime(0)}, {"frame_id", ""}}},
            {"joint_names", names.joints},
            {"points", std::move(points)}}}};
}

}  // namespace

void exportCsv(const Cell& cell, const Plan& plan, const std::filesystem::path& file, double rate) {
  const ExportNames names(cell.model());
  std::vector<std::string> header{"t"};
  std::ranges::transform(names.joints, std::back_inserter(header), csvCell);
  std::ranges::transform(names.grippers, std::back_inserter(header), csvCell);
  for (const char* suffix : {"/velocity", "/acceleration"})
    for (const std::string& name : names.joints) header.push_back(csvCell(name + suffix));
  std::string text = fmt::format("{}", fmt::join(header, ","));
  for (const Sample& sample : sampleEvenly(playableWaypoints(cell.model(), plan), rate))
    text += fmt::format("\n{},{},{},{},{}", sample.time, fmt::join(names.pick(sample.position), ","),
                        fmt::join(sample.grippers, ","), fmt::join(names.pick(sample.velocity), ","),
                        fmt::join(names.pick(sample.acceleration), ","));
  writeAtomically(file, text + "\n");
}

void exportRos2(const Cell& cell, const Plan& plan, const std::filesystem::path& file, double rate) {
  const ExportNames names(cell.model());
  const std::vector<Waypoint> waypoints = playableWaypoints(cell.model(), plan);
  sampleEvenly(waypoints, rate);  // refuses a rate that the whole plan cannot have
  std::vector<std::string> steps;
  auto first = waypoints.begin();
  for (auto last = first; last != waypoints.end(); ++last) {
    const auto next = last + 1;
    if (next != waypoints.end() && next->configuration.grippers == last->configuration.grippers) continue;
    if (last != first) steps.push_back(toText(trajectoryStep(names, {first, next}, rate)));
    first = next;
    for (int a = 0; a < 2 && next != waypoints.end(); ++a) {
      if (!isSame(last->configuration.arms[a], next->configuration.arms[a]) || !last->velocities[a].isZero(1e-9))
        reject("at {:.3f} s an arm moves together with a gripper, which these messages cannot say; export it as CSV",
               last->time);
      if (next->configuration.grippers[a] == last->configuration.grippers[a]) continue;
      const Arm& arm = cell.model().arm(a);
      steps.push_back(
          toText({{"type", "control_msgs/msg/GripperCommand"},
                  {"arm", arm.name},
                  {"joint", names.grippers[a]},
                  {"message", {{"position", next->configuration.grippers[a]}, {"max_effort", arm.gripper.force}}}}));
    }
  }
  writeAtomically(file, fmt::format("[{}]\n", fmt::join(steps, ",\n ")));
}

}  // namespace ompl::bimanual
