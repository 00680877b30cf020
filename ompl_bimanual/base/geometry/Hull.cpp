#include "ompl_bimanual/base/geometry/Hull.h"

extern "C" {
#include <libqhull_r/qhull_ra.h>
}

#include <algorithm>
#include <map>
#include <memory>

#include "ompl_bimanual/base/Errors.h"

namespace ompl::bimanual::detail {
namespace {

double cross(const Vector2& a, const Vector2& b) { return a.x() * b.y() - a.y() * b.x(); }

/// Qhull's C interface: the C++ one of Qhull 2020 does not compile as C++20.
struct QhullRun {
  explicit QhullRun(std::vector<Vector3>& points) : chatter(fmemopen(nullptr, 1, "w+")) {
    std::string command = "qhull Q12 Pp";
    qh_zero(&state, chatter);
    failed = qh_new_qhull(&state, 3, static_cast<int>(points.size()), points.front().data(), False, command.data(),
                          nullptr, chatter) != 0;
  }
  QhullRun(const QhullRun&) = delete;
  QhullRun& operator=(const QhullRun&) = delete;
  ~QhullRun() {
    int pieces = 0;
    int bytes = 0;
    qh_freeqhull(&state, False);
    qh_memfreeshort(&state, &pieces, &bytes);
    static_cast<void>(fclose(chatter));
  }

  FILE* chatter;
  qhT state{};
  bool failed = false;
};

}  // namespace

double Hull::radiusAbout(const Vector3& center) const {
  double radius = 0;
  for (const Vector3& vertex : vertices) radius = std::max(radius, (vertex - center).norm());
  return radius;
}

double Hull::lowest(const Pose& pose) const {
  const Vector3 up = pose.linear().row(2);
  double least = INFINITY;
  for (const Vector3& vertex : vertices) least = std::min(least, up.dot(vertex));
  return least + pose.translation().z();
}

Hull convexHull(std::vector<Vector3> points) {
  const auto run = std::make_unique<QhullRun>(points);
  if (run->failed) reject("the shape is flat; give it a thickness");
  qhT* qh = &run->state;
  Hull hull;
  std::map<int, int> indices;
  for (facetT* facet = qh->facet_list; facet != nullptr && facet->next != nullptr; facet = facet->next) {
    Hull::Face face{Vector3(facet->normal), -facet->offset, qh_facetarea(qh, facet), {}};
    for (int i = 0; i < qh_setsize(qh, facet->vertices); ++i) {
      const int point = qh_pointid(qh, SETelemt_(facet->vertices, i, vertexT)->point);
      const auto [entry, isNew] = indices.try_emplace(point, static_cast<int>(hull.vertices.size()));
      if (isNew) hull.vertices.push_back(points[point]);
      face.vertices.push_back(entry->second);
    }
    hull.faces.push_back(std::move(face));
  }
  return hull;
}

std::vector<Vector2> convexPolygon(std::vector<Vector2> points) {
  if (points.size() < 3) return points;
  std::ranges::sort(points, {}, [](const Vector2& p) { return std::pair(p.x(), p.y()); });
  std::vector<Vector2> corners;
  for (int half = 0; half < 2; ++half) {
    const std::size_t fixed = corners.size();
    for (const Vector2& point : points) {
      while (corners.size() >= fixed + 2 && cross(corners.back() - corners.end()[-2], point - corners.back()) <= 0)
        corners.pop_back();
      corners.push_back(point);
    }
    corners.pop_back();
    std::ranges::reverse(points);
  }
  return corners;
}

double depthInside(const std::vector<Vector2>& polygon, const Vector2& point) {
  if (polygon.size() < 3) return -std::numeric_limits<double>::infinity();
  double depth = INFINITY;
  for (std::size_t i = 0; i < polygon.size(); ++i) {
    const Vector2 edge = polygon[(i + 1) % polygon.size()] - polygon[i];
    // The direction of an edge between two copies of one corner is noise.
    if (edge.norm() > 1e-9) depth = std::min(depth, cross(edge.normalized(), point - polygon[i]));
  }
  return std::isfinite(depth) ? depth : -depth;
}

}  // namespace ompl::bimanual::detail
