#include "ompl_bimanual/model/tools/Crest.h"

#include <algorithm>
#include <optional>
#include <vector>

namespace ompl::bimanual::detail {
namespace {

/// A surface is flat if one plane has this share of what is pressed. The rest may be a chamfer or a fillet.
constexpr double kFlatShare = 0.75;
/// Slopes that differ by less are one plane's, and a surface whose slopes spread by less does not curve.
constexpr double kSameSlope = 0.02;
/// A face that is steeper to the pad is a side of the part.
constexpr double kSteepest = 1;
/// Half the turn between two facets of the coarsest round side, which a pad on their edge meets.
constexpr double kFlankSlope = 0.28;

/// A flat piece, as the pad sees it: in its x and z.
struct Facet {
  double area;
  Vector2 middle;
  Vector2 slope;  ///< Of its height towards the pad.
};

Vector2 inPad(const Vector3& point) { return {point.x(), point.z()}; }

std::optional<Facet> facetOf(const Polygon& polygon, double side) {
  Vector3 normal = Vector3::Zero();
  Vector3 moment = Vector3::Zero();
  for (std::size_t k = 2; k < polygon.size(); ++k) {
    const Vector3 doubled = (polygon[k - 1] - polygon[0]).cross(polygon[k] - polygon[0]);
    normal += doubled;
    moment += doubled.y() * (polygon[0] + polygon[k - 1] + polygon[k]) / 3;
  }
  if (std::abs(normal.y()) < 1e-12 || inPad(normal).norm() > kSteepest * std::abs(normal.y())) return std::nullopt;
  return Facet{std::abs(normal.y()) / 2, inPad(moment) / normal.y(), -side * inPad(normal) / normal.y()};
}

bool isMostlyFlat(const std::vector<Facet>& facets, double area) {
  const Vector2 largest = std::ranges::max(facets, {}, &Facet::area).slope;
  double flat = 0;
  for (const Facet& facet : facets) flat += (facet.slope - largest).norm() < kSameSlope ? facet.area : 0;
  return flat >= kFlatShare * area;
}

}  // namespace

Crest::Crest(std::span<const Polygon> pieces, double face, double side, double give) {
  constexpr double kSameHeight = 1e-5;
  std::vector<Facet> facets;
  Eigen::AlignedBox3d top;
  double area = 0;
  for (const Polygon& piece : pieces) {
    const Polygon pressed = cut(piece, 1, -side, face - side * give);
    for (const Vector3& corner : pressed)
      if (std::abs(corner.y() - face) < kSameHeight) top.extend(corner);
    if (const auto facet = facetOf(pressed, side)) area += facets.emplace_back(*facet).area;
  }
  if (facets.empty() || top.isEmpty() || isMostlyFlat(facets, area)) return;
  top_ = top.center();

  Vector2 mean = Vector2::Zero();
  for (const Facet& facet : facets) mean += facet.area / area * facet.slope;
  Eigen::Matrix2d spread = Eigen::Matrix2d::Zero();
  Eigen::Matrix2d change = Eigen::Matrix2d::Zero();  // of the slope with the position
  for (const Facet& facet : facets) {
    spread += facet.area / area * (facet.slope - mean) * (facet.slope - mean).transpose();
    change += facet.area / area * (facet.slope - mean) * facet.middle.transpose();
  }
  const double angle = std::atan2(2 * spread(0, 1), spread(0, 0) - spread(1, 1)) / 2;
  const Vector2 most(std::cos(angle), std::sin(angle));
  for (const Vector2& way : {most, most.unitOrthogonal()}) {
    if (way.dot(spread * way) < kSameSlope * kSameSlope || way.dot(change * way) >= 0) continue;
    curved_.emplace_back(way.x(), 0, way.y());
    isOnFlank_ = isOnFlank_ || std::abs(mean.dot(way)) > kFlankSlope;
  }
}

Vector3 Crest::nearestTo(const Vector3& point) const {
  Vector3 nearest = point;
  for (const Vector3& way : curved_) nearest -= way.dot(point - top_) * way;
  return nearest;
}

}  // namespace ompl::bimanual::detail
