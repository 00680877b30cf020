#include "ompl_bimanual/model/tools/GraspSites.h"

#include <algorithm>
#include <map>
#include <optional>
#include <set>

#include "ompl_bimanual/base/geometry/Hull.h"

namespace ompl::bimanual::detail {
namespace {

Matrix3 toolAxes(const Vector3& closing, const Vector3& approach) {
  Matrix3 axes;
  axes << closing.cross(approach), closing, approach;
  return axes;
}

double slideAt(int term) { return term == 1 || term == 2 ? term - 1 : vanDerCorput(std::max(0, term - 2)); }

class SurfaceSampler {
 public:
  SurfaceSampler(const Material& material, const SiteOptions& options)
      : material_(material), options_(options), window_(1.5 * options.padLength) {}

  void sample(const Vector3& point, const Vector3& normal) {
    constexpr double kOpposite = 0.94;  // the cosine of 20°
    std::vector<Material::Crossing> faces = material_.crossings(point, normal, options_.widest);
    std::erase_if(faces, [&](const Material::Crossing& face) {
      return std::abs(face.distance) <= 1e-4 || std::abs(face.normal.dot(normal)) <= kOpposite;
    });
    const auto depthOf = [](const Material::Crossing& face) { return std::abs(face.distance); };
    addSites(point, normal, faces.empty() ? std::nullopt : std::optional(std::ranges::min(faces, {}, depthOf)), false);
    // A wall's inside, another's, and that one's outside, all to one side.
    constexpr std::size_t kHollowFaces = 3;
    if (faces.size() >= kHollowFaces && std::ranges::all_of(faces, [&](const Material::Crossing& face) {
          return face.distance * faces[0].distance > 0;
        }))
      hollows_.emplace_back(point, normal, std::ranges::max(faces, {}, depthOf));
  }

  /// After all samples.
  void spanHollows(const StopCondition& stop) {
    for (const auto& [point, normal, across] : hollows_)
      if (!stop()) addSites(point, normal, across, true);
  }

  std::vector<GraspSite> sites;

 private:
  void addSites(const Vector3& point, const Vector3& normal, const std::optional<Material::Crossing>& across,
                bool spansHollow) {
    const Vector3 opposite = across ? std::copysign(1.0, across->normal.dot(normal)) * across->normal : normal;
    // With nothing opposite, this may be an open sheet; if it is not, the fingers will not fit.
    const double thickness = across ? across->distance : 0;
    const Vector3 closing = (normal + opposite).normalized();
    const Vector3 middle = point + thickness / 2 * normal;
    const double halfWidth = std::abs(thickness) / 2 + 2e-3;
    const Vector3 grain = grainAt(middle, closing, halfWidth);
    for (const Vector3& approach : {grain, Vector3(-grain), grain.cross(closing), closing.cross(grain)})
      addSite(poseOf(toolAxes(closing, approach), middle), halfWidth, spansHollow);
  }

  /// The direction, across `closing`, in which the part runs here.
  Vector3 grainAt(const Vector3& middle, const Vector3& closing, double halfWidth) const {
    int least = 0;
    closing.cwiseAbs().minCoeff(&least);
    const Pose frame = poseOf(toolAxes(closing, closing.cross(Vector3::Unit(least)).normalized()), middle);
    const Vector3 corner(window_, halfWidth, window_);
    std::vector<Vector2> flat;
    for (const Vector3& point : material_.within(frame, {-corner, corner})) flat.emplace_back(point.x(), point.z());
    const std::vector<Vector2> polygon = convexPolygon(flat);
    Vector2 best = Vector2::UnitX();
    double narrowest = INFINITY;
    for (std::size_t i = 0; i < polygon.size(); ++i) {
      const Vector2 edge = polygon[(i + 1) % polygon.size()] - polygon[i];
      if (edge.norm() < 1e-4) continue;
      double width = 0;
      for (const Vector2& p : polygon) width = std::max(width, std::abs(edge.unitOrthogonal().dot(p - polygon[i])));
      if (width < narrowest) std::tie(narrowest, best) = std::pair(width, edge.normalized());
    }
    return frame.linear() * Vector3(best.x(), 0, best.y());
  }

  void addSite(const Pose& frame, double halfWidth, bool spansHollow) {
    const Vector3 corner(options_.padWidth / 2, halfWidth, window_);
    const std::vector<Vector3> points = material_.within(frame, {-corner, corner});
    if (points.empty()) return;
    const auto [near, far] = std::ranges::minmax(points, {}, [](const Vector3& p) { return p.z(); });
    if (near.z() < -0.99 * window_) return;  // no edge on this side
    const Pose pose = shifted(frame, near.z() * frame.linear().col(2));
    const int place =
        places_.try_emplace(keyOf(pose, pose.translation() / options_.spacing), static_cast<int>(places_.size()))
            .first->second;
    if (!taken_.emplace(place, spansHollow).second) return;
    const Vector3 slide = pose.linear().col(0);
    const Vector3 line = pose.translation() - slide.dot(pose.translation()) * slide;
    const auto entry =
        classes_.try_emplace(keyOf(pose, line / options_.widest), static_cast<int>(classes_.size())).first;
    sites.push_back({pose, far.z() - near.z(), entry->second, place, spansHollow});
  }

  using Key = std::array<long, 9>;

  static Key keyOf(const Pose& pose, const Vector3& position) {
    Key key{};
    for (int k = 0; k < 3; ++k) {
      key[k] = std::lround(position[k] + 0.137);  // off the round numbers at which parts tend to lie
      key[3 + k] = std::lround(1.3 * pose(k, 2));
      key[6 + k] = std::lround(1.3 * std::abs(pose(k, 1)));
    }
    return key;
  }

  const Material& material_;
  SiteOptions options_;
  double window_;
  std::vector<std::tuple<Vector3, Vector3, Material::Crossing>> hollows_;
  std::map<Key, int> places_;
  std::set<std::pair<int, bool>> taken_;
  std::map<Key, int> classes_;
};

}  // namespace

std::vector<GraspSite> sitesOnBoxes(const std::vector<Shape>& boxes, const SiteOptions& options) {
  std::vector<std::pair<int, GraspSite>> ranked;
  for (int index = 0; index < std::ssize(boxes); ++index) {
    const Shape& box = boxes[index];
    for (int face = 0; face < 6; ++face) {
      const int along = face / 2;
      const Vector3 approach = (face % 2 == 0 ? 1 : -1) * Vector3::Unit(along);
      for (const int closing : {(along + 1) % 3, (along + 2) % 3}) {
        if (box.size[closing] > options.widest) continue;
        const int slide = 3 - along - closing;
        const double room = std::max(0.0, box.size[slide] - options.padWidth);
        const int terms = room < options.spacing / 2 ? 1 : 2 + static_cast<int>(std::ceil(room / options.spacing));
        for (int term = 0; term < terms; ++term) {
          const Vector3 origin = (slideAt(term) - 0.5) * room * Vector3::Unit(slide) - box.size[along] / 2 * approach;
          const Pose pose = compose(box.pose, poseOf(toolAxes(Vector3::Unit(closing), approach), origin));
          ranked.push_back({term, {pose, box.size[along], 6 * index + face}});
        }
      }
    }
  }
  std::ranges::stable_sort(ranked, {}, &std::pair<int, GraspSite>::first);
  std::vector<GraspSite> sites;
  sites.reserve(ranked.size());
  for (const auto& [term, site] : ranked) sites.push_back(site);
  return sites;
}

std::vector<GraspSite> sitesOnSurface(const Material& material, const SiteOptions& options, const StopCondition& stop) {
  constexpr double kSamplesPerSpacingSquared = 4;
  constexpr double kMostSamples = 30'000;
  const Mesh& mesh = material.surface();
  std::vector<double> areaUpTo;
  double area = 0;
  for (const auto& triangle : mesh.triangles) {
    const auto [a, b, c] = cornersOf(mesh, triangle);
    areaUpTo.push_back(area += (b - a).cross(c - a).norm() / 2);
  }
  const auto samples = static_cast<std::size_t>(
      std::clamp(kSamplesPerSpacingSquared * area / (options.spacing * options.spacing), 500.0, kMostSamples));
  SurfaceSampler sampler(material, options);
  for (std::size_t i = 0; i < samples && area > 0 && !stop(); ++i) {
    const auto chosen = std::ranges::lower_bound(areaUpTo, area * vanDerCorput(i)) - areaUpTo.begin();
    const auto [a, b, c] = cornersOf(mesh, mesh.triangles[chosen]);
    const double out = std::sqrt(vanDerCorput(i, 3));
    sampler.sample(a + out * (b - a + vanDerCorput(i, 5) * (c - b)), (b - a).cross(c - a).normalized());
  }
  sampler.spanHollows(stop);
  return std::move(sampler.sites);
}

}  // namespace ompl::bimanual::detail
