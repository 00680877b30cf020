#include "ompl_bimanual/base/geometry/Shells.h"

#include <algorithm>
#include <boost/pending/disjoint_sets.hpp>
#include <map>

#include "ompl_bimanual/base/geometry/Winding.h"

namespace ompl::bimanual::detail {

namespace {

/// Without a border: each edge has an even number of triangles.
bool isClosed(const std::vector<std::array<int, 3>>& triangles) {
  std::vector<std::pair<int, int>> edges;
  for (const auto& triangle : triangles)
    for (int k = 0; k < 3; ++k)
      if (triangle[k] != triangle[(k + 1) % 3]) edges.emplace_back(std::minmax(triangle[k], triangle[(k + 1) % 3]));
  std::ranges::sort(edges);
  for (std::size_t i = 0; i < edges.size(); i += 2)
    if (i + 1 == edges.size() || edges[i] != edges[i + 1]) return false;
  return true;
}

bool rayMeets(const Triangle& triangle, const Vector3& origin) {
  const Vector3 way(0.5377, 0.3271, 0.7771);  // along no edge or face that a modeller would draw
  const Vector3 a = triangle[0] - origin;
  const Vector3 b = triangle[1] - origin;
  const Vector3 c = triangle[2] - origin;
  const double volume = a.cross(b).dot(c);
  return volume * a.cross(b).dot(way) > 0 && volume * b.cross(c).dot(way) > 0 && volume * c.cross(a).dot(way) > 0;
}

}  // namespace

Shells::Shells(const Mesh& mesh) : mesh_(mesh) {
  const std::vector<int> welded = weldedIndicesOf(mesh);
  boost::disjoint_sets_with_storage<> sets(mesh.vertices.size());
  for (const auto& [a, b, c] : mesh.triangles) {
    sets.union_set(welded[a], welded[b]);
    sets.union_set(welded[a], welded[c]);
  }
  std::map<std::size_t, std::size_t> indices;
  for (const auto& [a, b, c] : mesh.triangles) {
    const auto [entry, isNew] = indices.try_emplace(sets.find_set(welded[a]), shells_.size());
    if (isNew) shells_.emplace_back();
    Shell& shell = shells_[entry->second];
    shell.triangles.push_back({welded[a], welded[b], welded[c]});
    shell.bounds.extend(mesh.vertices[a]).extend(mesh.vertices[b]).extend(mesh.vertices[c]);
  }
}

std::vector<Vector3> Shells::pointsOf(std::size_t shell) const {
  std::vector<Vector3> points;
  for (const auto& triangle : shells_[shell].triangles)
    for (const int corner : triangle) points.push_back(mesh_.vertices[corner]);
  return points;
}

bool Shells::enclose(const Vector3& point) const {
  int winding = 0;
  for (const Shell& shell : shells_)
    if (shell.bounds.contains(point)) winding += windingOf(shell, point);
  return winding != 0;
}

/// The solid angles of a closed shell's triangles add up to whole spheres, if they all face the same way. If they do
/// not, or each is there twice, the crossings of a ray are counted.
int Shells::windingOf(const Shell& shell, const Vector3& point) const {
  double spheres = 0;
  for (const auto& triangle : shell.triangles) {
    const auto [p, q, r] = cornersOf(mesh_, triangle);
    const Vector3 a = (p - point).normalized();
    const Vector3 b = (q - point).normalized();
    const Vector3 c = (r - point).normalized();
    spheres += std::atan2(a.cross(b).dot(c), 1 + a.dot(b) + b.dot(c) + c.dot(a)) / kTurn;
  }
  const bool whole = std::abs(spheres - std::round(spheres)) < 1e-6;
  if (whole && std::abs(spheres) > 0.5) return static_cast<int>(std::lround(spheres));

  std::vector<std::array<int, 3>> distinct = shell.triangles;
  for (auto& triangle : distinct) std::ranges::sort(triangle);
  std::ranges::sort(distinct);
  distinct.erase(std::ranges::unique(distinct).begin(), distinct.end());
  if (!isClosed(distinct)) return 0;
  return static_cast<int>(
      std::ranges::count_if(distinct,
                            [&](const auto& triangle) { return rayMeets(cornersOf(mesh_, triangle), point); }) %
      2);
}

}  // namespace ompl::bimanual::detail
