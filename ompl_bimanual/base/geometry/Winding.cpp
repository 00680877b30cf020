#include "ompl_bimanual/base/geometry/Winding.h"

#include <algorithm>
#include <boost/pending/disjoint_sets.hpp>
#include <map>
#include <numeric>

#include "ompl_bimanual/base/geometry/Shells.h"

namespace ompl::bimanual::detail {
namespace {

/// Sums over triangles that tell whether they bound a solid, whatever vertices they share. By the divergence theorem a
/// closed surface has ∫ n dA = 0 and ∫ p nᵀ dA = volume · I.
struct Enclosure {
  double area = 0;
  Vector3 normals = Vector3::Zero();
  Matrix3 moments = Matrix3::Zero();
  Eigen::AlignedBox3d bounds;

  void add(const Triangle& corners, int sign, const Vector3& origin) {
    const auto& [a, b, c] = corners;
    const Vector3 normal = sign * (b - a).cross(c - a) / 2;
    area += normal.norm();
    normals += normal;
    moments.noalias() += ((a + b + c) / 3 - origin) * normal.transpose();
    bounds.extend(a).extend(b).extend(c);
  }

  double volume() const { return moments.trace() / 3; }

  bool isClosed() const {
    constexpr double kLeak = 1e-5;  // of the area: rounding, and cracks that do not matter
    return normals.norm() <= kLeak * area &&
           (moments - volume() * Matrix3::Identity()).norm() <= 10 * kLeak * area * bounds.sizes().norm();
  }

  bool isSolid() const {
    constexpr double kThinnest = 1e-4;  // of the size
    return isClosed() && std::abs(volume()) > kThinnest * area * bounds.sizes().norm();
  }
};

/// The sets of triangles that `links` join, each as a list.
std::vector<std::vector<int>> partsOf(const Mesh& mesh, const std::vector<int>& links) {
  boost::disjoint_sets_with_storage<> sets(mesh.vertices.size());
  for (const auto& [a, b, c] : mesh.triangles) {
    sets.union_set(links[a], links[b]);
    sets.union_set(links[a], links[c]);
  }
  std::vector<std::vector<int>> parts(mesh.vertices.size());
  for (int t = 0; t < std::ssize(mesh.triangles); ++t) parts[sets.find_set(links[mesh.triangles[t][0]])].push_back(t);
  std::erase_if(parts, [](const std::vector<int>& part) { return part.empty(); });
  return parts;
}

Enclosure enclosureOf(const Mesh& mesh, const std::vector<int>& part, const std::vector<int>& signs) {
  Enclosure enclosure;
  for (const int t : part)
    enclosure.add(cornersOf(mesh, mesh.triangles[t]), signs[t], mesh.vertices[mesh.triangles[part.front()][0]]);
  return enclosure;
}

/// Turns triangles so that neighbours run along their common edge in opposite directions.
class EdgeMatcher {
 public:
  EdgeMatcher(const Mesh& mesh, const std::vector<int>& welded, std::vector<int>& signs)
      : mesh_(mesh), signs_(signs), sides_(3 * mesh.triangles.size()) {
    std::vector<std::pair<std::pair<int, int>, int>> edges;
    for (int side = 0; side < std::ssize(sides_); ++side) {
      const int from = welded[mesh.triangles[side / 3][side % 3]];
      const int to = welded[mesh.triangles[side / 3][(side + 1) % 3]];
      const int third = welded[mesh.triangles[side / 3][(side + 2) % 3]];
      sides_[side].way = from < to ? 1 : -1;
      if (from != to && from != third && to != third) edges.emplace_back(std::minmax(from, to), side);
    }
    std::ranges::sort(edges);
    for (std::size_t first = 0, last = 0; first < edges.size(); first = last) {
      for (; last < edges.size() && edges[last].first == edges[first].first; ++last)
        sides_[edges[last].second].edge = static_cast<int>(first);
      if (last != first + 2) continue;
      sides_[edges[first].second].twin = edges[first + 1].second;
      sides_[edges[first + 1].second].twin = edges[first].second;
    }
  }

  void run() {
    std::vector<std::vector<int>> sheets;
    std::vector<bool> isSeen(signs_.size());
    for (int t = 0; t < std::ssize(signs_); ++t)
      if (!isSeen[t]) sheets.push_back(growSheet(t, isSeen));
    // Where more than two triangles meet, as many must run each way. The smaller sheet gives in.
    std::vector<int> excess(sides_.size());
    for (const std::vector<int>& sheet : sheets)
      for (const auto& [edge, ways] : borderOf(sheet)) excess[edge] += ways;
    std::ranges::stable_sort(sheets, {}, &std::vector<int>::size);
    for (const std::vector<int>& sheet : sheets) {
      const std::map<int, int> border = borderOf(sheet);
      int gain = 0;
      for (const auto& [edge, ways] : border) gain += std::abs(excess[edge]) - std::abs(excess[edge] - 2 * ways);
      if (gain <= 0) continue;
      for (const auto& [edge, ways] : border) excess[edge] -= 2 * ways;
      for (const int t : sheet) signs_[t] = -signs_[t];
    }
  }

 private:
  struct Side {
    int way = 0;    ///< Along its edge, as the file has it.
    int edge = -1;  ///< None for a triangle with two corners in one place.
    int twin = -1;  ///< If exactly one other side is on the edge.
  };

  /// The triangles that twins join to `seed`, wound as most of their area was.
  std::vector<int> growSheet(int seed, std::vector<bool>& isSeen) {
    std::vector<int> sheet{seed};
    isSeen[seed] = true;
    double kept = 0;
    for (std::size_t i = 0; i < sheet.size(); ++i) {
      const int t = sheet[i];
      const auto [a, b, c] = cornersOf(mesh_, mesh_.triangles[t]);
      kept += signs_[t] * (b - a).cross(c - a).norm();
      for (const Side& side : std::span(sides_).subspan(3UL * t, 3)) {
        if (side.twin < 0 || isSeen[side.twin / 3]) continue;
        isSeen[side.twin / 3] = true;
        signs_[side.twin / 3] = -signs_[t] * side.way * sides_[side.twin].way;
        sheet.push_back(side.twin / 3);
      }
    }
    if (kept < 0)
      for (const int t : sheet) signs_[t] = -signs_[t];
    return sheet;
  }

  /// For each edge without twins, how many more of the sheet's sides run along it than against it.
  std::map<int, int> borderOf(const std::vector<int>& sheet) const {
    std::map<int, int> border;
    for (const int t : sheet)
      for (const Side& side : std::span(sides_).subspan(3UL * t, 3))
        if (side.edge >= 0 && side.twin < 0) border[side.edge] += signs_[t] * side.way;
    return border;
  }

  const Mesh& mesh_;
  std::vector<int>& signs_;
  std::vector<Side> sides_;
};

/// A closed part that faces against the largest is a cavity if the others are all around it, and else is inside out.
void turnInsideOutParts(const Mesh& mesh, const std::vector<std::vector<int>>& parts, std::vector<int>& signs) {
  std::vector<Enclosure> enclosures;
  enclosures.reserve(parts.size());
  for (const std::vector<int>& part : parts) enclosures.push_back(enclosureOf(mesh, part, signs));
  const double largest =
      std::ranges::max(enclosures, {}, [](const Enclosure& e) { return std::abs(e.volume()); }).volume();
  const auto isAgainst = [&](const Enclosure& part) { return part.isClosed() && part.volume() * largest < 0; };
  if (std::ranges::none_of(enclosures, isAgainst)) return;
  Mesh outer{mesh.vertices, {}};
  for (std::size_t i = 0; i < parts.size(); ++i)
    if (!isAgainst(enclosures[i]))
      for (const int t : parts[i]) outer.triangles.push_back(mesh.triangles[t]);
  const Shells shells(outer);
  for (std::size_t i = 0; i < parts.size(); ++i) {
    constexpr std::size_t kProbes = 12;
    bool isCavity = true;
    for (std::size_t k = 0; k < kProbes && isCavity && isAgainst(enclosures[i]); ++k)
      isCavity = shells.enclose(mesh.vertices[mesh.triangles[parts[i][k * parts[i].size() / kProbes]][k % 3]]);
    if (!isCavity)
      for (const int t : parts[i]) signs[t] = -signs[t];
  }
}

}  // namespace

std::vector<int> weldedIndicesOf(const Mesh& mesh) {
  const auto placeOf = [&](int i) {
    return std::tuple(mesh.vertices[i].x(), mesh.vertices[i].y(), mesh.vertices[i].z());
  };
  std::vector<int> order(mesh.vertices.size());
  std::iota(order.begin(), order.end(), 0);
  std::ranges::stable_sort(order, {}, placeOf);
  std::vector<int> welded(order.size());
  for (std::size_t i = 0; i < order.size(); ++i)
    welded[order[i]] = i > 0 && placeOf(order[i]) == placeOf(order[i - 1]) ? welded[order[i - 1]] : order[i];
  return welded;
}

std::optional<std::vector<int>> solidWindingOf(const Mesh& mesh) {
  std::vector<int> signs(mesh.triangles.size(), 1);
  std::vector<int> indices(std::max(mesh.vertices.size(), mesh.triangles.size()));
  std::iota(indices.begin(), indices.end(), 0);
  std::vector<std::vector<int>> parts = partsOf(mesh, indices);
  // Most meshes are sound, and are spared the sorting.
  if (!std::ranges::all_of(parts, [&](const auto& part) { return enclosureOf(mesh, part, signs).isClosed(); })) {
    const std::vector<int> welded = weldedIndicesOf(mesh);
    EdgeMatcher(mesh, welded, signs).run();
    parts = partsOf(mesh, welded);
  }
  if (parts.size() > 1) turnInsideOutParts(mesh, parts, signs);
  indices.resize(mesh.triangles.size());
  return enclosureOf(mesh, indices, signs).isSolid() ? std::optional(std::move(signs)) : std::nullopt;
}

}  // namespace ompl::bimanual::detail
