#include "ompl_bimanual/model/bodies/Grouping.h"

#include <algorithm>
#include <array>

namespace ompl::bimanual::detail {
namespace {

/// The places along each axis at which a cut is tried.
constexpr int kBins = 8;
/// A sample finds a cut as well as all would.
constexpr std::size_t kMostBinned = 128;

struct Extent {
  void add(const Eigen::Array4f& from, const Eigen::Array4f& to, int members) {
    low = low.min(from);
    high = high.max(to);
    count += members;
  }
  void add(const Extent& other) { add(other.low, other.high, other.count); }
  /// The chance to be met, times the work that then follows.
  float cost() const {
    const Eigen::Array4f size = high - low;
    return count == 0 ? 0 : static_cast<float>(count) * (size[0] * size[1] + size[1] * size[2] + size[2] * size[0]);
  }

  Eigen::Array4f low = Eigen::Array4f::Constant(INFINITY);
  Eigen::Array4f high = -low;
  int count = 0;
};

struct Group {
  explicit Group(std::span<GroupMember> run) : members(run), stride(1 + run.size() / kMostBinned) {
    Extent whole;
    for (std::size_t i = 0; i < members.size(); i += stride) {
      whole.add(members[i].low, members[i].high, static_cast<int>(stride));
      middles.add(members[i].low + members[i].high, members[i].low + members[i].high, 1);
    }
    cost = members.size() > 1 ? whole.cost() : -1;
  }

  /// Orders the members, and returns how many come before the cheapest cut.
  std::size_t cut() const {
    const Eigen::Array4f scale = (kBins - 0.01F) / (middles.high - middles.low).max(1e-20F);
    const auto placeOf = [&](const GroupMember& member) -> Eigen::Array4f {
      return (member.low + member.high - middles.low) * scale;
    };
    std::array<std::array<Extent, kBins>, 3> bins;
    for (std::size_t i = 0; i < members.size(); i += stride) {
      const Eigen::Array4i at = placeOf(members[i]).cast<int>().max(0).min(kBins - 1);
      for (int k = 0; k < 3; ++k) bins[k][at[k]].add(members[i].low, members[i].high, 1);
    }
    std::tuple<float, int, int> best{INFINITY, 0, 0};
    for (int k = 0; k < 3; ++k) {
      std::array<Extent, kBins> onwards = bins[k];
      for (int bin = kBins - 1; bin > 0; --bin) onwards[bin - 1].add(onwards[bin]);
      Extent before;
      for (int bin = 1; bin < kBins; ++bin) {
        before.add(bins[k][bin - 1]);
        if (before.count > 0 && onwards[bin].count > 0)
          best = std::min(best, {before.cost() + onwards[bin].cost(), k, bin});
      }
    }
    const int axis = std::get<1>(best);
    const auto place = static_cast<float>(std::get<2>(best));
    const std::size_t after = std::ranges::partition(members, [&](const GroupMember& member) {
                                return placeOf(member)[axis] < place;
                              }).size();
    // Pieces with one middle cannot be told apart.
    return after == 0 || after == members.size() ? members.size() / 2 : members.size() - after;
  }

  std::span<GroupMember> members;
  std::size_t stride;
  Extent middles;  ///< Doubled.
  float cost = 0;
};

}  // namespace

std::vector<std::span<GroupMember>> groupByArea(std::span<GroupMember> members, std::size_t most) {
  std::vector<std::span<GroupMember>> runs;
  runs.reserve(most);
  if (members.size() <= most) {
    for (GroupMember& member : members) runs.emplace_back(&member, 1);
    return runs;
  }
  std::vector<Group> groups{Group(members)};
  groups.reserve(most);
  while (groups.size() < most) {
    Group& dearest = *std::ranges::max_element(groups, {}, &Group::cost);
    const std::span<GroupMember> whole = dearest.members;
    const std::size_t before = dearest.cut();
    dearest = Group(whole.first(before));
    groups.emplace_back(whole.subspan(before));
  }
  for (const Group& group : groups) runs.push_back(group.members);
  return runs;
}

}  // namespace ompl::bimanual::detail
