#include "ompl_bimanual/collision/ClearAngles.h"

#include "ompl_bimanual/collision/CollisionChecker.h"

namespace ompl::bimanual::detail {

Revolved::Point Revolved::include(const Vector3& point, double margin) {
  const Point turned{point.z(), point.head<2>().norm()};
  radius_ = std::max(radius_, turned.radius + margin);
  low_ = std::min(low_, turned.height - margin);
  high_ = std::max(high_, turned.height + margin);
  return turned;
}

// At each height, the hull is farthest from the axis on a line between two of its points.
void Revolved::add(std::span<const Vector3> points, double margin) {
  for (std::size_t i = 0; i < points.size(); ++i)
    for (std::size_t j = 0; j < i; ++j)
      lines_.push_back({include(points[i], margin), include(points[j], margin), margin});
}

void Revolved::add(const Mesh& mesh, const Pose& pose) {
  std::vector<Point>& points = meshes_.emplace_back(&mesh, std::vector<Point>()).second;
  points.reserve(mesh.vertices.size());
  for (const Vector3& vertex : mesh.vertices) points.push_back(include(apply(pose, vertex), 0));
}

std::vector<Shape> Revolved::cylinders() const {
  constexpr int kSlices = 256;
  constexpr double kWidestStep = 1.06;
  constexpr double kRounding = 1e-6;
  const double low = low_ - kRounding;
  const double slice = (high_ + kRounding - low) / kSlices;
  std::array<double, kSlices> radii{};
  const auto sliceOf = [&, perMetre = 1 / slice](double height) { return static_cast<int>((height - low) * perMetre); };
  const auto widen = [&](const Point& a, const Point& b, double margin) {
    const auto& [bottom, top] = std::minmax(a, b, [](const Point& p, const Point& q) { return p.height < q.height; });
    const double widest = std::max(a.radius, b.radius);
    const int last = sliceOf(top.height + margin);
    int i = sliceOf(bottom.height - margin);
    while (i <= last && radii[i] >= widest + margin + kRounding) ++i;
    if (i > last) return;
    const bool flat = top.height - bottom.height < slice;
    const double slope = flat ? 0 : (top.radius - bottom.radius) / (top.height - bottom.height);
    // Along the cone's side, from whichever end of a slice is the wider.
    const double start = low - bottom.height + (slope > 0 ? slice + margin : -margin);
    for (; i <= last; ++i) {
      const double radius = flat ? widest : std::min(widest, bottom.radius + slope * (start + i * slice));
      radii[i] = std::max(radii[i], radius + margin + kRounding);
    }
  };
  for (const Line& line : lines_) widen(line.from, line.to, line.margin);
  for (const auto& [mesh, points] : meshes_)
    for (const auto& triangle : mesh->triangles)
      for (int k = 0; k < 3; ++k) widen(points[triangle[k]], points[triangle[(k + 1) % 3]], 0);
  std::vector<Shape> stack;
  for (int first = 0, end = 0; first < kSlices; first = end) {
    double least = radii[first];
    double most = least;
    for (; end < kSlices && std::max(most, radii[end]) <= kWidestStep * std::min(least, radii[end]); ++end) {
      least = std::min(least, radii[end]);
      most = std::max(most, radii[end]);
    }
    if (most > 0)
      stack.push_back(Shape::cylinder(most, (end - first) * slice + kRounding,
                                      shifted(Pose::Identity(), {0, 0, low + slice * (first + end) / 2})));
  }
  return stack;
}

ClearAngles::ClearAngles(Assembly body, Pose before, const Revolved& revolved, Pose after)
    : body_(std::move(body)), before_(std::move(before)), after_(std::move(after)) {
  for (const Shape& cylinder : revolved.cylinders()) {
    const BoxTree& tree = trees_.emplace_back(std::array{cylinder});
    double lever = 0;
    for (unsigned corner = 0; corner < 8; ++corner)
      lever = std::max(lever, apply(after_, tree.bounds().corner(corner)).head<2>().norm());
    rings_.push_back({Assembly({{&tree, Pose::Identity()}}), lever});
  }
}

bool ClearAngles::covers(double middle, double half) const {
  constexpr int kAround = kSectors * kSlices;
  if (!(std::abs(middle) + half < 1e6)) return false;
  const auto sliceOf = [](double angle) { return static_cast<long>(std::floor(angle * (kAround / kTurn))); };
  const long low = sliceOf(middle - half);
  const int first = static_cast<int>((low % kAround + kAround) % kAround);
  const int end = first + static_cast<int>(std::min<long>(sliceOf(middle + half) - low + 1, kAround));
  for (int sector = first / kSlices; sector * kSlices < end; ++sector) {
    const auto below = [&](int slice) { return (1U << std::clamp(slice - sector * kSlices, 0, kSlices)) - 1; };
    if ((doubtfulSlices(sector % kSectors) & below(end) & ~below(first)) != 0) return false;
  }
  return true;
}

unsigned ClearAngles::doubtfulSlices(int sector) const {
  if (const unsigned clear = clearSlices_[sector].load(std::memory_order_relaxed); clear != 0) return ~clear;
  unsigned doubtful = 0;
  for (const Ring& ring : rings_) doubtful |= doubtfulSlices(ring, (sector + 0.5) * kTurn / kSectors, kSlices);
  clearSlices_[sector].store(~doubtful, std::memory_order_relaxed);
  if (doubtful == 0) clearSectors_.fetch_or(1U << sector, std::memory_order_relaxed);
  return doubtful;
}

unsigned ClearAngles::doubtfulSlices(const Ring& ring, double middle, int slices) const {
  const double half = slices * kPi / (kSectors * kSlices);
  const Pose pose = compose(before_, compose(poseOf(rotationAbout(Vector3::UnitZ(), middle), Vector3::Zero()), after_));
  if (!body_.isNear(ring.body, pose, {1.1 * kPlanningSkin + ring.lever * half})) return 0;
  if (slices == 1) return 1;
  const int each = slices / 2;
  return doubtfulSlices(ring, middle - half / 2, each) | doubtfulSlices(ring, middle + half / 2, each) << each;
}

}  // namespace ompl::bimanual::detail
