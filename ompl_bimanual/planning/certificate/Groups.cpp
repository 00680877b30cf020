#include "ompl_bimanual/planning/certificate/Groups.h"

#include <fmt/format.h>
#include <fmt/ranges.h>
#include <boost/pending/disjoint_sets.hpp>
#include <numeric>

#include "ompl_bimanual/base/Parallel.h"

namespace ompl::bimanual::detail {
namespace {

/// Which patches the stored motions join. Patches are numbered through all the levels.
class JoinedPatches {
 public:
  explicit JoinedPatches(const Roadmap& roadmap) {
    for (const LevelRoadmap& level : roadmap.levels)
      firsts_.push_back(firsts_.back() + static_cast<int>(level.patches.size()));
    boost::disjoint_sets_with_storage<> sets(count());
    const auto labels = [&] {
      std::vector<int> roots(count());
      for (int patch = 0; patch < count(); ++patch) roots[patch] = static_cast<int>(sets.find_set(patch));
      return roots;
    };
    for (const LevelRoadmap& level : roadmap.levels)
      for (const StoredTransit& transit : level.transits)
        if (transit.from) sets.union_set(numberOf(*transit.from), numberOf(transit.to));
    components_ = labels();
    for (const StoredTransfer& transfer : roadmap.transfers)
      sets.union_set(numberOf(transfer.ends[0]), numberOf(transfer.ends[1]));
    groups_ = labels();
    sizes_.resize(count());
    for (int level = 0; level < std::ssize(roadmap.levels); ++level) {
      for (int patch = 0; patch < std::ssize(roadmap.levels[level].patches); ++patch) {
        const auto nodes = std::ssize(roadmap.levels[level].patches[patch].nodes);
        sizes_[groupOf({level, patch})].first += nodes;
        sizes_[componentOf({level, patch})].second += nodes;
      }
    }
  }

  int count() const { return firsts_.back(); }
  int componentOf(const NodeId& id) const { return components_[numberOf(id)]; }
  int groupOf(const NodeId& id) const { return groups_[numberOf(id)]; }
  /// A point that is in several patches counts for the one that is joined to the most.
  auto claimOf(const NodeId& id) const { return std::pair(sizes_[groupOf(id)].first, sizes_[componentOf(id)].second); }

 private:
  int numberOf(const NodeId& id) const { return firsts_[id.level] + id.patch; }

  std::vector<int> firsts_{0};
  std::vector<int> components_;
  std::vector<int> groups_;
  std::vector<std::pair<std::ptrdiff_t, std::ptrdiff_t>> sizes_;  // nodes, by the label of a group and of a component
};

/// A point that is in no patch is a component and a group of its own, with the next of `freeLabel`.
std::vector<Component> componentsOn(const CertificateData& data, int index, const JoinedPatches& joined,
                                    int& freeLabel) {
  const LevelRoadmap& level = data.roadmap.levels[index];
  std::vector<int> order(level.patches.size());
  std::iota(order.begin(), order.end(), 0);
  std::ranges::stable_sort(order, {}, [&](int patch) { return joined.claimOf({index, patch}); });
  std::vector<int> owners(data.graspable.grid.points(), -1);
  for (const int patch : order)
    for (const Patch::Node& node : level.patches[patch].nodes) owners[node.point] = patch;
  std::vector<Component> components;
  std::map<int, std::size_t> indices;
  for (const int point : level.points) {
    const NodeId owner{index, owners[point]};
    const int label = owner.patch < 0 ? freeLabel++ : joined.componentOf(owner);
    const auto [entry, isNew] = indices.try_emplace(label, components.size());
    if (isNew) components.push_back({level.level, {}, false, owner.patch < 0 ? label : joined.groupOf(owner)});
    components[entry->second].points.push_back(point);
  }
  return components;
}

int componentAt(const CertificateData& data, const NodeId& id) {
  const std::vector<Component>& components = data.graspable.components;
  const auto found = std::ranges::find_if(components, [&](const Component& component) {
    return component.level == data.roadmap.levels[id.level].level &&
           std::ranges::binary_search(component.points, data.roadmap.pointOf(id));
  });
  return static_cast<int>(found - components.begin());
}

std::string listOf(const CertificateData& data, const std::vector<Level>& levels) {
  std::vector<std::string> names;
  names.reserve(levels.size());
  for (const Level& level : levels) names.push_back(describe(data, level));
  return fmt::format("{}", fmt::join(names, ", "));
}

std::string whatIsCutOff(const CertificateData& data) {
  const std::vector<Component>& components = data.graspable.components;
  if (const std::vector<Level> unreached = unreachedLevels(data); !unreached.empty())
    return fmt::format("no way was found to carry or tip the object from {} to {}",
                       describe(data, std::ranges::find(components, 0, &Component::group)->level),
                       listOf(data, unreached));
  const Component& largest = *std::ranges::max_element(
      components, {}, [](const Component& component) { return component.group == 0 ? 0 : component.points.size(); });
  const Vector3 at = data.graspable.grid.coordinates(largest.points[largest.points.size() / 2]);
  return fmt::format(
      "{:.1f}% of the graspable placements are cut off from the rest, such as {} near x = {:.2f}, y = {:.2f}",
      100 * (1 - data.coverage), describe(data, largest.level), at.x(), at.y());
}

/// Numbers the components' groups by falling size, from any labels, and sets the coverage. Returns the label of group
/// 0.
int rankGroups(CertificateData& data) {
  std::map<int, std::size_t> points;
  std::size_t total = 0;
  for (const Component& component : data.graspable.components) {
    points[component.group] += component.points.size();
    total += component.points.size();
  }
  data.coverage = 0;
  if (total == 0) return -1;
  std::vector<std::pair<int, std::size_t>> ranked(points.begin(), points.end());
  std::ranges::stable_sort(ranked, std::greater{}, [](const auto& group) { return group.second; });
  std::map<int, int> ranks;
  for (int rank = 0; rank < std::ssize(ranked); ++rank) ranks[ranked[rank].first] = rank;
  for (Component& component : data.graspable.components) component.group = ranks[component.group];
  data.coverage = static_cast<double>(ranked.front().second) / static_cast<double>(total);
  return ranked.front().first;
}

void findGroups(CertificateData& data) {
  const JoinedPatches joined(data.roadmap);
  int freeLabel = joined.count();
  data.graspable.components.clear();
  for (int level = 0; level < std::ssize(data.roadmap.levels); ++level)
    data.graspable.addLevel(componentsOn(data, level, joined, freeLabel));
  const int main = rankGroups(data);
  data.mainPatches.clear();
  for (int level = 0; level < std::ssize(data.roadmap.levels); ++level)
    for (int patch = 0; patch < std::ssize(data.roadmap.levels[level].patches); ++patch)
      if (joined.groupOf({level, patch}) == main) data.mainPatches.push_back({level, patch});
  for (StoredTransfer& transfer : data.roadmap.transfers)
    transfer.components = {componentAt(data, transfer.ends[0]), componentAt(data, transfer.ends[1])};
}

}  // namespace

void regroup(const CellModel& cell, CertificateData& data) {
  const Search search{cell, *data.grasps};
  parallelFor(2, [&](int task) {
    if (task == 0) data.graph = RoadmapGraph({search, data.graspable.grid}, data.roadmap);
    if (task == 1) findGroups(data);
  });
}

std::vector<std::vector<int>> groupsOf(const CertificateData& data) {
  const std::vector<Component>& components = data.graspable.components;
  std::vector<std::vector<int>> groups(components.size());
  for (int index = 0; index < std::ssize(components); ++index)
    if (!components[index].isSpeck) groups[components[index].group].push_back(index);
  std::erase(groups, std::vector<int>());
  return groups;
}

std::vector<Level> unreachedLevels(const CertificateData& data) {
  std::vector<Level> unreached;
  unreached.reserve(data.roadmap.levels.size());
  for (const LevelRoadmap& level : data.roadmap.levels) unreached.push_back(level.level);
  for (const Component& component : data.graspable.components)
    if (component.group == 0) std::erase(unreached, component.level);
  return unreached;
}

bool lacksLargeParts(const CertificateData& data) {
  std::array<std::size_t, 2> cutOff{};  // in large components, and in specks
  for (const Component& component : data.graspable.components)
    if (component.group != 0) cutOff[component.isSpeck ? 1 : 0] += component.points.size();
  return data.coverage < 0.9 && cutOff[0] > cutOff[1];
}

bool isJoinedToHome(const CertificateData& data) {
  for (const LevelRoadmap& level : data.roadmap.levels)
    for (const StoredTransit& transit : level.transits)
      if (!transit.from && std::ranges::binary_search(data.mainPatches, NodeId{transit.to.level, transit.to.patch}))
        return true;
  return false;
}

bool movesObject(const CertificateData& data) {
  return !data.roadmap.transfers.empty() ||
         std::ranges::any_of(data.graspable.components, [](const Component& each) { return each.points.size() > 1; });
}

std::string whyIncomplete(const CertificateData& data) {
  if (!data.surveyed) return "time ran out before the graspable sets were known; give it more";
  if (data.classDowns.empty() && data.nestNames.empty())
    return "the object has no flat face on which it is stable by `stability_margin`; add the fixtures that hold it to "
           "`nests`";
  if ((*data.grasps)[0].empty() || (*data.grasps)[1].empty())
    return "no grasp was found that a gripper can close on and back off from";
  const std::vector<Component>& components = data.graspable.components;
  if (components.empty()) return "at no placement on the grid can both arms grasp the object";
  const bool moves = movesObject(data);
  const bool joined = data.coverage >= kLeastCoverage && unreachedLevels(data).empty();
  if (moves && joined && isJoinedToHome(data)) return {};
  std::string why = "the arms found no way from `home` to any grasp";
  if (!moves)
    why = "the arms can grasp the object, but found no way to move it; is it too heavy?";
  else if (!joined)
    why = whatIsCutOff(data);
  if (!joined && !data.remedy.empty()) why += ". " + data.remedy;
  return data.ranOutOfTime ? "time ran out, and so far " + why : why;
}

}  // namespace ompl::bimanual::detail
