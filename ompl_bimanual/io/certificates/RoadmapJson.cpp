#include "ompl_bimanual/io/certificates/RoadmapJson.h"

#include "ompl_bimanual/base/Parallel.h"
#include "ompl_bimanual/planning/certificate/Groups.h"

namespace ompl::bimanual::detail {
namespace {

using Indices = std::vector<std::int32_t>;

constexpr std::size_t kPatchColumns = 5;
constexpr std::size_t kTransitColumns = 5;

Json graspsToJson(const std::vector<Grasp>& grasps) {
  std::vector<double> poses;
  Indices contacts;
  for (const Grasp& grasp : grasps) appendGrasp(grasp, poses, contacts);
  return {{"poses", packed(poses)}, {"contacts", packed(contacts)}};
}

std::vector<Grasp> graspsIn(const JsonField& field) {
  const auto poses = rowsIn<double>(field["poses"], kPoseColumns + 1);
  const auto contacts = rowsIn<std::int32_t>(field["contacts"], kContactColumns);
  std::vector<Grasp> grasps(poses.size() / (kPoseColumns + 1));
  if (contacts.size() != grasps.size() * kContactColumns) field["contacts"].expected("a row for each pose");
  for (std::size_t i = 0; i < grasps.size(); ++i)
    grasps[i] =
        graspInRow(std::span(poses).subspan(i * (kPoseColumns + 1)), std::span(contacts).subspan(i * kContactColumns));
  return grasps;
}

Json levelToJson(const LevelRoadmap& level) {
  Indices patches;
  Indices nodes;
  PackedJoints seeds;
  for (const Patch& patch : level.patches) {
    patches.insert(patches.end(), {patch.grasps[0], patch.grasps[1], patch.branches[0], patch.branches[1],
                                   static_cast<int>(patch.nodes.size())});
    for (const Patch::Node& node : patch.nodes) nodes.insert(nodes.end(), {node.point, node.parent});
    seeds.insert(seeds.end(), patch.seeds.begin(), patch.seeds.end());
  }
  Indices transits;
  PackedJoints waypoints;
  for (const StoredTransit& transit : level.transits) {
    const NodeId from = transit.from.value_or(NodeId{0, -1, -1});
    transits.insert(transits.end(), {from.patch, from.node, transit.to.patch, transit.to.node,
                                     static_cast<int>(transit.waypoints.size())});
    waypoints.insert(waypoints.end(), transit.waypoints.begin(), transit.waypoints.end());
  }
  Json json{{"class", level.level.placementClass},
            {"top", level.level.top},
            {"cell_runs", runsOf(level.points)},
            {"patches", packed(patches)},
            {"nodes", packed(nodes)},
            {"seeds", packed(seeds)},
            {"transits", packed(transits)},
            {"transit_waypoints", packed(waypoints)}};
  if (level.level.nest) json["nest"] = *level.level.nest;
  return json;
}

bool isIndexOf(int index, const auto& range) { return index >= 0 && index < std::ssize(range); }

bool isNodeOf(const LevelRoadmap& level, const NodeId& id) {
  return isIndexOf(id.patch, level.patches) && isIndexOf(id.node, level.patches[id.patch].nodes);
}

void readPatches(const StoredMotions& motions, const JsonField& field, LevelRoadmap& level) {
  const std::size_t columns = motions.jointColumns();
  const GraspSet& grasps = motions.search().grasps;
  const auto patches = rowsIn<std::int32_t>(field["patches"], kPatchColumns);
  const auto nodes = rowsIn<std::int32_t>(field["nodes"], 2);
  const auto seeds = rowsIn<std::int16_t>(field["seeds"], columns);
  if (seeds.size() / columns != nodes.size() / 2) field["seeds"].expected("a row for each node");
  std::vector<bool> graspable(motions.grid().points());
  for (const int point : level.points) graspable[point] = true;
  std::size_t next = 0;
  for (std::size_t i = 0; i < patches.size(); i += kPatchColumns) {
    Patch patch{{patches[i], patches[i + 1]}, {patches[i + 2], patches[i + 3]}};
    const int count = patches[i + 4];
    if (!isIndexOf(patch.grasps[0], grasps[0]) || !isIndexOf(patch.grasps[1], grasps[1]) || count < 1 ||
        next + count > nodes.size() / 2)
      field["patches"].expected("grasps and nodes that there are");
    const auto rows = std::span(seeds).subspan(next * columns, count * columns);
    patch.seeds.assign(rows.begin(), rows.end());
    patch.nodes.reserve(count);
    for (int index = 0; index < count; ++index, ++next) {
      const Patch::Node node{nodes[2 * next], nodes[2 * next + 1]};
      if (!isIndexOf(node.point, graspable) || !graspable[node.point] ||
          (index == 0 ? node.parent != -1 : !isIndexOf(node.parent, patch.nodes)))
        field["nodes"].expected("graspable points, each with an earlier node for a parent");
      patch.nodes.push_back(node);
    }
    level.patches.push_back(std::move(patch));
  }
}

void readTransits(const StoredMotions& motions, const JsonField& field, int index, LevelRoadmap& level) {
  const auto transits = rowsIn<std::int32_t>(field["transits"], kTransitColumns);
  const auto waypoints = rowsIn<std::int16_t>(field["transit_waypoints"], motions.jointColumns());
  const auto pointOf = [&](const NodeId& id) { return level.patches[id.patch].nodes[id.node].point; };
  std::size_t next = 0;
  for (std::size_t i = 0; i < transits.size(); i += kTransitColumns) {
    const NodeId from{index, transits[i], transits[i + 1]};
    const NodeId to{index, transits[i + 2], transits[i + 3]};
    const int count = transits[i + 4];
    const bool fromHome = from.patch == -1;
    if (!isNodeOf(level, to) || (!fromHome && (!isNodeOf(level, from) || pointOf(from) != pointOf(to))) || count < 0 ||
        count % motions.jointColumns() != 0 || next + count > waypoints.size())
      field["transits"].expected("two nodes on one point, and waypoints that there are");
    const auto rows = std::span(waypoints).subspan(next, count);
    level.transits.push_back({fromHome ? std::nullopt : std::optional(from), to, {rows.begin(), rows.end()}});
    next += count;
  }
}

/// `levels` has the roadmap's index of each of the file's. Nothing if it ends on one that is left out.
std::optional<StoredTransfer> transferIn(const StoredMotions& motions, const Roadmap& roadmap,
                                         const std::vector<std::optional<int>>& levels, const JsonField& field,
                                         bool isFromOrigin) {
  StoredTransfer transfer{};
  std::array<Configuration, 2> states;
  const auto ends = field["ends"].items(2);
  for (int end = 0; end < 2; ++end) {
    const auto numbers = ends[end].items(3);
    const auto level = levels[numbers[0].integer(0, static_cast<int>(levels.size()) - 1)];
    if (!level) return std::nullopt;
    const NodeId id{*level, numbers[1].integer(0, kLargestIndex), numbers[2].integer(0, kLargestIndex)};
    if (!isNodeOf(roadmap.levels[id.level], id))
      ends[end].expected("a level, one of its patches and one of that's nodes");
    transfer.ends[end] = id;
    // A node that has no state is for `check` to report, and for a query to go round.
    states[end] = motions.stateAt(roadmap, id).value_or(motions.seedAt(roadmap.patchOf(id), id.node));
  }
  transfer.packed = rowsIn<float>(field["waypoints"], motions.transferColumns());
  for (std::size_t row = 0; isFromOrigin && row < transfer.packed.size(); row += motions.transferColumns())
    for (int k = 0; k < 3; ++k)
      transfer.packed[row + k] = static_cast<float>(transfer.packed[row + k] - states[0].object(k, 3));
  const std::vector<double> grips = field.find("grips") ? rowsIn<double>(field["grips"], 2) : std::vector<double>();
  if (!grips.empty() && grips.size() / 2 != transfer.packed.size() / motions.transferColumns())
    field["grips"].expected("a row for each waypoint");
  transfer.motion = motions.unpackTransfer(states[0], transfer.packed, grips, states[1]);
  return transfer;
}

}  // namespace

void writeRoadmap(const CertificateData& data, Json& root) {
  Json& levels = root["levels"] = Json::array();
  for (const LevelRoadmap& level : data.roadmap.levels) levels.push_back(levelToJson(level));
  Json& transfers = root["transfers"] = Json::array();
  for (const StoredTransfer& transfer : data.roadmap.transfers) {
    Json ends = Json::array();
    for (const NodeId& id : transfer.ends) ends.push_back({id.level, id.patch, id.node});
    transfers.push_back({{"ends", std::move(ends)}, {"waypoints", packed(transfer.packed)}});
    if (const std::vector<double> grips = packGrips(transfer.motion); !grips.empty())
      transfers.back()["grips"] = packed(grips);
  }
  const Json first = graspsToJson((*data.grasps)[0]);
  const Json second = graspsToJson((*data.grasps)[1]);
  root["grasps"] = Json::array({first, first == second ? Json("same") : second});
}

bool readRoadmap(const CellModel& cell, const JsonField& root, CertificateData& data) {
  const auto arms = root["grasps"].items(2);
  auto grasps = std::make_shared<GraspSet>();
  (*grasps)[0] = graspsIn(arms[0]);
  (*grasps)[1] = arms[1].value() == "same" ? (*grasps)[0] : graspsIn(arms[1]);
  data.grasps = grasps;
  const Search search{cell, *grasps};
  const StoredMotions motions(search, data.graspable.grid);
  LevelReader reader(cell, root, data.graspable.grid);
  std::vector<LevelRoadmap>& levels = data.roadmap.levels;
  std::vector<JsonField> fields;
  std::vector<std::optional<int>> indices;
  for (const JsonField& field : root["levels"].items()) {
    auto whole = reader.read(field);
    indices.push_back(whole ? std::optional(static_cast<int>(levels.size())) : std::nullopt);

    if (!whole) continue;
    if (std::ranges::count(levels, whole->level, &LevelRoadmap::level) > 0)
      field.expected("each class and height once");
    levels.push_back({whole->level, std::move(whole->points)});
    fields.push_back(field);
  }
  parallelTry(levels.size(), [&](std::size_t level) {
    readPatches(motions, fields[level], levels[level]);
    readTransits(motions, fields[level], static_cast<int>(level), levels[level]);
  });
  const std::vector<JsonField> transfers = root["transfers"].items();
  std::vector<std::optional<StoredTransfer>> read(transfers.size());
  // Before format 4, the object's positions counted from the world's origin.
  const bool isFromOrigin = root["format"].number() < 4;
  parallelTry(transfers.size(),
              [&](std::size_t i) { read[i] = transferIn(motions, data.roadmap, indices, transfers[i], isFromOrigin); });
  for (std::optional<StoredTransfer>& transfer : read)
    if (transfer) data.roadmap.transfers.push_back(std::move(*transfer));
  regroup(cell, data);
  return levels.size() == indices.size();
}

}  // namespace ompl::bimanual::detail
