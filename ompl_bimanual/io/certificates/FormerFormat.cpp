#include "ompl_bimanual/io/certificates/FormerFormat.h"

#include <boost/pending/disjoint_sets.hpp>

#include "ompl_bimanual/base/Parallel.h"
#include "ompl_bimanual/model/object/StableFaces.h"
#include "ompl_bimanual/motion/chain/Cover.h"
#include "ompl_bimanual/planning/certificate/Groups.h"

namespace ompl::bimanual::detail {
namespace {

std::vector<Grasp> formerGraspsIn(const JsonField& field) {
  std::vector<Grasp> grasps;
  for (const JsonField& item : field.items()) {
    const std::vector<double> row = item.numbers(kPoseColumns + 1 + kContactColumns);
    std::array<std::int32_t, kContactColumns> contacts{};
    std::transform(row.end() - kContactColumns, row.end(), contacts.begin(), [](double value) {
      return static_cast<std::int32_t>(std::clamp<double>(value, -kLargestIndex, kLargestIndex));
    });
    grasps.push_back(graspInRow(row, contacts));
  }
  return grasps;
}

/// `components` has the set's index of each of the file's. Nothing if it ends in one that is left out.
std::optional<StoredTransfer> formerTransferIn(const CellModel& cell, const GraspableSet& set,
                                               const std::vector<std::optional<int>>& components,
                                               const JsonField& field) {
  StoredTransfer transfer{};
  const std::vector<double> grippers = field["grippers"].numbers(2);
  const int first = cell.arm(0).size();
  const int second = cell.arm(1).size();
  for (const JsonField& item : field["waypoints"].items()) {
    const std::vector<double> row = item.numbers(kPoseColumns + first + second);
    const Eigen::Map<const Eigen::VectorXd> joints(&row[kPoseColumns], first + second);
    transfer.motion.push_back({poseInRow(row), {joints.head(first), joints.tail(second)}, {grippers[0], grippers[1]}});
  }
  if (transfer.motion.size() < 2) field["waypoints"].expected("at least two");
  for (int end = 0; end < 2; ++end) {
    const auto index =
        components[field["components"].items(2)[end].integer(0, static_cast<int>(components.size()) - 1)];
    if (!index) return std::nullopt;
    transfer.components[end] = *index;
    const Component& component = set.components[transfer.components[end]];
    const int point = field["cells"].items(2)[end].integer(0, kLargestIndex);
    const Pose& pose = (end == 0 ? transfer.motion.front() : transfer.motion.back()).object;
    if (!std::ranges::binary_search(component.points, point) ||
        !isNear(pose, set.poseOf(cell, component, point), 1e-6, 1e-6))
      field["cells"].expected("the point of each of its components in which it ends");
  }
  return transfer;
}

bool isConnected(const Search& search, const GraspableSet& set, const Component& component, Witnesses witnesses) {
  // Which holds a survey meets first depends on the points around, and it gives a point only a few tries.
  for (const int point : component.points) {
    if (witnesses.contains(point)) continue;
    HoldsAtPose here(search, set.poseOf(search.cell, component, point));
    const auto found = search.cell.checker().isFree(search.cell.home(here.pose()), Scope::onlyObject()) &&
                               search.cell.resting.isStable(here.pose())
                           ? findTransfer(here, {here.pose()}, {.trials = 20'000})
                           : std::nullopt;
    if (!found || !found->holds) return false;
    witnesses.emplace(point, *found->holds);
  }
  boost::disjoint_sets_with_storage<> sets(set.grid.points());
  std::size_t apart = component.points.size();
  const auto join = [&](int from, int to, int trials) {
    if (to < from || !std::ranges::binary_search(component.points, to) || sets.find_set(from) == sets.find_set(to))
      return;
    const ObjectPath path =
        straightPath(search.cell, set.poseOf(search.cell, component, from), set.poseOf(search.cell, component, to));
    if (coverPath(search, path, {.trials = trials}, std::array{witnesses.at(from), witnesses.at(to)}).stuckAt) return;
    sets.union_set(from, to);
    --apart;
  };
  for (const int trials : {30, 1000})
    for (int wanted = 1; wanted <= 3; ++wanted)
      for (const int point : component.points)
        set.grid.forNeighbours(point, [&](int other, int axes) {
          if (axes == wanted && apart > 1 && !search.stop()) join(point, other, trials);
        });
  return apart == 1;
}

}  // namespace

void readFormer(const CellModel& cell, const JsonField& root, CertificateData& data) {
  const auto arms = root["grasps"]["arms"].items(2);
  const std::vector<Grasp> first = formerGraspsIn(arms[0]);
  data.grasps =
      std::make_shared<GraspSet>(GraspSet{first, arms[1].value() == "same" ? first : formerGraspsIn(arms[1])});
  GraspableSet& set = data.graspable;
  LevelReader reader(cell, root, set.grid);
  std::vector<std::optional<int>> indices;
  for (const JsonField& field : root["components"].items()) {
    const auto component = reader.read(field);
    indices.push_back(component ? std::optional(static_cast<int>(set.components.size())) : std::nullopt);
    data.hadFacets = data.hadFacets || !component;
    if (component) set.components.emplace_back(*component).isSpeck = field["speck"].value() == true;
  }
  boost::disjoint_sets_with_storage<> sets(set.components.size());
  for (const JsonField& field : root["transfers"].items()) {
    const auto transfer = formerTransferIn(cell, set, indices, field);
    if (!transfer) continue;
    sets.union_set(transfer->components[0], transfer->components[1]);
    data.roadmap.transfers.push_back(*transfer);
  }
  for (int index = 0; index < std::ssize(set.components); ++index) {
    Component& component = set.components[index];
    component.group = static_cast<int>(sets.find_set(index));
    if (std::ranges::count(data.roadmap.levels, component.level, &LevelRoadmap::level) == 0)
      data.roadmap.levels.push_back({component.level, set.pointsOn(component.level)});
  }
  rankGroups(data);
}

std::string formerComponentsFault(const Search& search, const CertificateData& data, const Survey& survey) {
  const std::vector<Component>& components = data.graspable.components;
  std::vector<std::string> faults(components.size());
  parallelFor(components.size(), [&](std::size_t i) {
    const auto level =
        std::ranges::find(survey.levels, components[i].level, [](const auto& entry) { return entry.first; });
    if (level == survey.levels.end() || !isConnected(search, data.graspable, components[i], level->second))
      faults[i] = describe(data, components[i].level) + " is not graspable and connected throughout";
  });
  const auto first = std::ranges::find_if(faults, [](const std::string& fault) { return !fault.empty(); });
  return first == faults.end() ? "" : *first;
}

bool standsOnVertices(const CellModel& cell, const Pose& pose) {
  std::vector<Vector2> feet;
  for (const Vector3& vertex : cell.object.surface->vertices)
    if (const Vector3 foot = apply(pose, vertex); cell.resting.supportAt(foot, kFootTolerance) != nullptr)
      feet.emplace_back(foot.head<2>());
  return depthInside(convexPolygon(std::move(feet)), apply(pose, cell.object.load.com).head<2>()) >=
         cell.scene.settings.stabilityMargin;
}

}  // namespace ompl::bimanual::detail
