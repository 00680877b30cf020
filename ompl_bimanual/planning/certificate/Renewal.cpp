#include "ompl_bimanual/planning/certificate/Renewal.h"

#include <map>

#include "ompl_bimanual/base/Parallel.h"
#include "ompl_bimanual/motion/chain/Transfer.h"
#include "ompl_bimanual/planning/certificate/Groups.h"
#include "ompl_bimanual/planning/planners/Regrasp.h"

namespace ompl::bimanual::detail {
namespace {

/// Where each node that is kept has gone.
using NewIds = std::map<NodeId, NodeId>;

/// Has the transits and transfers follow their nodes, and takes out those that have lost one.
void renumber(Roadmap& roadmap, const NewIds& ids) {
  const auto follows = [&](NodeId& id) {
    const auto found = ids.find(id);
    if (found != ids.end()) id = found->second;
    return found != ids.end();
  };
  for (LevelRoadmap& level : roadmap.levels)
    for (StoredTransit& transit : std::exchange(level.transits, {}))
      if (follows(transit.to) && (!transit.from || follows(*transit.from)))
        level.transits.push_back(std::move(transit));
  for (StoredTransfer& transfer : std::exchange(roadmap.transfers, {}))
    if (follows(transfer.ends[0]) && follows(transfer.ends[1])) roadmap.transfers.push_back(std::move(transfer));
}

void dropEmptyLevels(Roadmap& roadmap) {
  std::vector<int> indices;
  indices.reserve(roadmap.levels.size());
  for (int kept = 0; const LevelRoadmap& level : roadmap.levels) indices.push_back(level.points.empty() ? -1 : kept++);
  std::erase_if(roadmap.levels, [](const LevelRoadmap& level) { return level.points.empty(); });
  for (LevelRoadmap& level : roadmap.levels) {
    for (StoredTransit& transit : level.transits) {
      transit.to.level = indices[transit.to.level];
      if (transit.from) transit.from->level = transit.to.level;
    }
  }
  for (StoredTransfer& transfer : roadmap.transfers)
    for (NodeId& end : transfer.ends) end.level = indices[end.level];
}

/// Puts the valid parts of a level's patches in their place.
NewIds splitPatches(const StoredMotions& motions, int index, LevelRoadmap& level) {
  const Search& search = motions.search();
  const auto columns = static_cast<std::ptrdiff_t>(motions.jointColumns());
  std::erase_if(level.points,
                [&](int point) { return !search.cell.validator.canRest(motions.poseOf(level.level, point)); });
  NewIds ids;
  const std::vector<Patch> patches = std::exchange(level.patches, {});
  for (int number = 0; number < std::ssize(patches); ++number) {
    const Patch& old = patches[number];
    const ClosedChain chain = motions.chainOf(old);
    const auto holds = [&](int a) {
      return search.cell.grasping.gripper(a).holding(chain.grasp(a).tool, chain.grasp(a).grip);
    };
    const auto nodes = holds(0) && holds(1) ? std::ssize(old.nodes) : 0;
    for (int node = 0; node < nodes; ++node) {
      const auto [point, parent] = old.nodes[node];
      const auto state = motions.stateAt(level.level, old, node);
      if (!state || !std::ranges::binary_search(level.points, point) || !chain.isFeasible(*state) ||
          !canLetGo(search, motions.holdsOf(old, *state), state->object))
        continue;
      const auto above = ids.find({index, number, parent});
      const auto slide = above == ids.end() ? std::nullopt : motions.slide(level.level, old, parent, node);
      const bool isJoined = slide && chain.allows(*slide);
      if (!isJoined) level.patches.push_back({old.grasps, old.branches});
      const int patch = isJoined ? above->second.patch : static_cast<int>(level.patches.size()) - 1;
      Patch& part = level.patches[patch];
      ids[{index, number, node}] = {index, patch, static_cast<int>(part.nodes.size())};
      part.nodes.push_back({point, isJoined ? above->second.node : -1});
      part.seeds.insert(part.seeds.end(), old.seeds.begin() + node * columns, old.seeds.begin() + (node + 1) * columns);
    }
  }
  return ids;
}

int motionsIn(const Roadmap& roadmap) {
  std::size_t count = roadmap.transfers.size();
  for (const LevelRoadmap& level : roadmap.levels) {
    count += level.transits.size();
    for (const Patch& patch : level.patches) count += patch.nodes.size() - 1;
  }
  return static_cast<int>(count);
}

void relistGrasps(const GraspSet& listed, CertificateData& data) {
  const auto grasps = std::make_shared<GraspSet>(listed);
  for (LevelRoadmap& level : data.roadmap.levels) {
    for (Patch& patch : level.patches) {
      for (int a = 0; a < 2; ++a) {
        const Grasp& own = (*data.grasps)[a][patch.grasps[a]];
        std::vector<Grasp>& all = (*grasps)[a];
        const auto known = std::ranges::find_if(
            all, [&](const Grasp& other) { return other.grip == own.grip && isSame(other.tool, own.tool); });
        patch.grasps[a] = static_cast<int>(known - all.begin());
        if (known == all.end()) all.push_back(own);
      }
    }
  }
  data.grasps = grasps;
}

}  // namespace

int dropInvalidMotions(const CellModel& cell, const GraspSet& listed, CertificateData& data) {
  Roadmap& roadmap = data.roadmap;
  const int before = motionsIn(roadmap);
  const Search search{cell, *data.grasps};
  const StoredMotions motions(search, data.graspable.grid);
  std::vector<NewIds> ofLevels(roadmap.levels.size());
  parallelFor(static_cast<int>(ofLevels.size()),
              [&](int i) { ofLevels[i] = splitPatches(motions, i, roadmap.levels[i]); });
  NewIds ids;
  for (NewIds& some : ofLevels) ids.merge(some);
  renumber(roadmap, ids);

  parallelFor(roadmap.levels.size(), [&](std::size_t i) {
    std::erase_if(roadmap.levels[i].transits, [&](const StoredTransit& transit) {
      const auto path = motions.transit(roadmap, transit);
      return !path || !cell.validator.isValidTransit(*path, 0);
    });
  });
  std::erase_if(roadmap.transfers,
                [&](const StoredTransfer& transfer) { return !isValidTypeB(search, transfer.motion); });
  dropEmptyLevels(roadmap);
  relistGrasps(listed, data);
  regroup(cell, data);
  return before - motionsIn(roadmap);
}

void takePointsOf(const Survey& survey, const CellModel& cell, CertificateData& data) {
  std::vector<LevelRoadmap>& levels = data.roadmap.levels;
  for (const auto& [level, witnesses] : survey.levels)
    if (std::ranges::count(levels, level, &LevelRoadmap::level) == 0) levels.push_back({level, {}});
  for (LevelRoadmap& level : levels) {
    level.points = survey.set.pointsOn(level.level);
    for (const Patch& patch : level.patches)
      for (const Patch::Node& node : patch.nodes) level.points.push_back(node.point);
    std::ranges::sort(level.points);
    level.points.erase(std::ranges::unique(level.points).begin(), level.points.end());
  }
  dropEmptyLevels(data.roadmap);
  regroup(cell, data);
}

}  // namespace ompl::bimanual::detail
