#include "ompl_bimanual/validity/collision/Surroundings.h"

#include <algorithm>
#include "ompl_bimanual/base/geometry/Polygon.h"
#include "ompl_bimanual/base/geometry/Surface.h"
#include "ompl_bimanual/model/scene/SceneRules.h"
#include "ompl_bimanual/validity/collision/CollisionChecker.h"

namespace ompl::bimanual::detail {

namespace {

/// The tops of the supports over which the surface has a level face.
std::vector<double> flushTops(const Scene& scene, const Shape& shape) {
  Eigen::AlignedBox3d bounds;
  for (const Vector3& point : enclosingPoints(std::array{shape})) bounds.extend(point);
  std::vector<double> tops;
  std::optional<Mesh> surface;
  for (const Support& support : scene.supports) {
    const double top = topOf(support);
    const auto isAtTop = [&](double z) { return std::abs(z - top) <= kRestingTolerance; };
    // A base that stands on the table has nothing below the top.
    if (bounds.max().z() < top - kRestingTolerance ||
        (!isAtTop(bounds.max().z()) && (!shape.mesh || bounds.min().z() > top - kRestingTolerance)))
      continue;
    if (!surface) surface = surfaceOf(std::array{shape});
    const Pose toSupport = support.pose.inverse();
    const Vector3 half(support.size.x() / 2, support.size.y() / 2, support.size.z());
    const auto liesOver = [&](const std::array<int, 3>& triangle) {
      const Triangle corners = cornersOf(*surface, triangle);
      return std::ranges::all_of(corners, [&](const Vector3& corner) { return isAtTop(corner.z()); }) &&
             !cut({apply(toSupport, corners[0]), apply(toSupport, corners[1]), apply(toSupport, corners[2])},
                  {-half - kRestingTolerance * Vector3::Ones(), half + kRestingTolerance * Vector3::Ones()})
                  .empty();
    };
    if (std::ranges::count(tops, top) == 0 && std::ranges::any_of(surface->triangles, liesOver)) tops.push_back(top);
  }
  std::ranges::sort(tops);
  return tops;
}

void addFan(Mesh& mesh, const Polygon& polygon, double highest = INFINITY) {
  if (polygon.size() < 3) return;
  const int first = static_cast<int>(mesh.vertices.size());
  for (const Vector3& corner : polygon)
    mesh.vertices.emplace_back(corner.x(), corner.y(), std::min(corner.z(), highest));
  for (int k = 2; k < std::ssize(polygon); ++k) {
    const auto [a, b, c] = cornersOf(mesh, {first, first + k - 1, first + k});
    if ((b - a).cross(c - a).norm() > 1e-14) mesh.triangles.push_back({first, first + k - 1, first + k});
  }
}

/// A mesh for each top, pressed down to it, and then one of the rest. What lies within the clearance below a top
/// belongs to it, or nothing could rest there.
std::vector<Mesh> slice(const Mesh& surface, const std::vector<double>& tops, double clearance) {
  std::vector<Mesh> slices(tops.size() + 1);
  for (const auto& triangle : surface.triangles) {
    const Triangle corners = cornersOf(surface, triangle);
    Polygon above(corners.begin(), corners.end());
    for (std::size_t i = 0; i < tops.size(); ++i) {
      const double low = tops[i] - 2 * kRestingTolerance - clearance;
      const double high = tops[i] + kRestingTolerance + 1e-9;
      addFan(slices.back(), cut(above, 2, 1, low));
      addFan(slices[i], cut(cut(above, 2, -1, low), 2, 1, high), tops[i]);
      above = cut(above, 2, -1, high);
    }
    addFan(slices.back(), above);
  }
  return slices;
}

}  // namespace

std::vector<Surrounding> splitIfFlush(const Scene& scene, const Surrounding& fixture) {
  std::vector<Surrounding> parts;
  Surrounding rest{fixture.name, {}, fixture.clearance};
  for (const Shape& shape : fixture.shapes) {
    const std::vector<double> tops = flushTops(scene, shape);
    if (tops.empty()) {
      rest.shapes.push_back(shape);
    } else if (!shape.mesh) {
      const double highest =
          std::ranges::max(enclosingPoints(std::array{shape}), {}, [](const Vector3& p) { return p.z(); }).z();
      Shape lowered = shape;
      lowered.pose.translation().z() -= std::max(0.0, highest - tops.front());
      parts.push_back({fixture.name, {lowered}, 0, tops.front()});
      // Its sides keep the clearance, from as far below the top as a mesh's do.
      lowered.pose.translation().z() -= 2 * kRestingTolerance + fixture.clearance;
      if (fixture.clearance > 0) rest.shapes.push_back(lowered);
    } else {
      std::vector<Mesh> slices = slice(surfaceOf(std::array{shape}), tops, fixture.clearance);
      for (std::size_t i = 0; i < slices.size(); ++i) {
        if (slices[i].triangles.empty()) continue;
        const Shape piece = Shape::fromMesh(std::make_shared<Mesh>(std::move(slices[i])));
        if (i < tops.size())
          parts.push_back({fixture.name, {piece}, 0, tops[i]});
        else
          rest.shapes.push_back(piece);
      }
    }
  }
  if (!parts.empty() && !rest.shapes.empty()) parts.push_back(std::move(rest));
  return parts;
}

std::vector<Surrounding> stillLinksOf(const Arm& arm, double clearance) {
  std::vector<Surrounding> links;
  for (const Link& link : arm.links) {
    if (link.frame != 0 || link.shapes.empty()) continue;
    links.push_back({arm.name + "/" + link.name, link.shapes, clearance});
    for (Shape& shape : links.back().shapes) shape.pose = compose(link.offset, shape.pose);
  }
  return links;
}

Shape withMargin(const Support& support, double tolerance) {
  return Shape::box(support.size + tolerance * Vector3(2, 2, 1), shifted(support.pose, {0, 0, -tolerance / 2}));
}

Shape roomAbove(const Support& support) {
  constexpr double kHeight = 20;
  return Shape::box({support.size.x(), support.size.y(), kHeight},
                    shifted(support.pose, {0, 0, (support.size.z() + kHeight) / 2 - kRestingTolerance}));
}

}  // namespace ompl::bimanual::detail
