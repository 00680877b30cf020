#include "ompl_bimanual/io/certificates/CertificateFields.h"
#include "ompl_bimanual/model/object/StableFaces.h"

namespace ompl::bimanual::detail {

Pose poseInRow(std::span<const double> row) {
  return poseOf(Eigen::Quaterniond(&row[3]).normalized().toRotationMatrix(), Vector3(row.data()));
}

Grasp graspInRow(std::span<const double> poseAndGrip, std::span<const std::int32_t> contacts) {
  Grasp grasp{poseInRow(poseAndGrip), poseAndGrip[kPoseColumns], std::max(0, contacts[0]), {}};
  const double halfGap = contacts[1];
  for (int k = 0; k < 8; ++k)
    grasp.contacts[k / 4][k % 4] =
        apply(grasp.tool, 1e-6 * Vector3(contacts[2 + 2 * k], k < 4 ? -halfGap : halfGap, contacts[3 + 2 * k]));
  return grasp;
}

void appendGrasp(const Grasp& grasp, std::vector<double>& posesAndGrips, std::vector<std::int32_t>& contacts) {
  const Pose& tool = grasp.tool;
  const Eigen::Quaterniond turn(tool.linear());
  posesAndGrips.insert(posesAndGrips.end(),
                       {tool(0, 3), tool(1, 3), tool(2, 3), turn.x(), turn.y(), turn.z(), turn.w(), grasp.grip});
  const Pose toTool = tool.inverse();
  const auto add = [&](const Vector3& point, int axis) {
    contacts.push_back(static_cast<std::int32_t>(std::lround(1e6 * apply(toTool, point)[axis])));
  };
  contacts.push_back(grasp.graspClass);
  add(grasp.contacts[1][0], 1);
  for (const auto& pad : grasp.contacts)
    for (const Vector3& corner : pad)
      for (const int axis : {0, 2}) add(corner, axis);
}

std::vector<int> runsOf(const std::vector<int>& points) {
  std::vector<int> runs;
  for (const int point : points) {
    if (runs.empty() || runs.end()[-2] + runs.back() != point) runs.insert(runs.end(), {point, 0});
    ++runs.back();
  }
  return runs;
}

/// Classes go by their normals, since another version may number them differently.
LevelReader::LevelReader(const CellModel& cell, const JsonField& root, const PlacementGrid& grid)
    : cell_(cell), grid_(grid) {
  const auto& classes = cell.resting.classes();
  for (const JsonField& field : root["class_normals"].items()) {
    const Vector3 down(field.numbers(3).data());
    const auto found =
        std::ranges::find_if(classes, [&](const PlacementClass& known) { return (known.down - down).norm() < 1e-8; });
    if (found != classes.end())
      classes_.emplace_back(static_cast<int>(found - classes.begin()));
    else if (root["format"].number() < 3 && isRound(cell.object.hull, cell.object.load.com, down))
      classes_.emplace_back();
    else
      field.expected("the normal of a stable face");
  }
}

std::optional<Component> LevelReader::read(const JsonField& field) {
  if (const auto nest = field.find("nest")) {
    const std::vector<Nest>& nests = cell_.scene.nests;
    const int index = nest->integer(0, kLargestIndex);
    const auto level =
        index < std::ssize(nests) && grid_.points() > 0 ? cell_.resting.levelOf(nests[index].pose) : std::nullopt;
    if (!level || nests[index].temporary) nest->expected("the index of a nest of the scene");
    return Component{level.value(), {0}};
  }
  const auto& tops = cell_.resting.tops();
  const double height = field["top"].number();
  const auto top = std::ranges::find_if(tops, [&](double known) { return std::abs(known - height) < 1e-6; });
  if (top == tops.end()) field["top"].expected("the height of a support");
  const auto placementClass = classes_[field["class"].integer(0, static_cast<int>(classes_.size()) - 1)];
  if (!placementClass) return std::nullopt;
  Component component{{*placementClass, *top}, {}};
  const std::vector<double> runs = field["cell_runs"].numbers();
  if (runs.empty() || runs.size() % 2 != 0) field["cell_runs"].expected("pairs of a point and a count");
  for (std::size_t i = 0; i < runs.size(); i += 2) {
    const double first = runs[i];
    const double count = runs[i + 1];
    if (first != std::floor(first) || count != std::floor(count) ||
        first < (i == 0 ? 0 : component.points.back() + 1) || count < 1 ||
        count > std::min<double>(grid_.points() - first, pointsLeft_))
      field["cell_runs"].items()[i].expected("the start of a run of later points, inside the grid");
    pointsLeft_ -= static_cast<int>(count);
    for (int k = 0; k < static_cast<int>(count); ++k) component.points.push_back(static_cast<int>(first) + k);
  }
  return component;
}

}  // namespace ompl::bimanual::detail
