#include "ompl_bimanual/model/bodies/ClearAngles.h"
#include "ompl_bimanual/model/bodies/Margins.h"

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
  constexpr int kSlices = 128;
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

ClearAngles::ClearAngles(Assembly body, std::vector<Pose> chain, const Revolved& revolved)
    : body_(std::move(body)),
      chain_(std::move(chain)),
      slices_(joints() == 1 ? std::array{16, 1} : std::array{4, 4}),
      clearSlices_(joints() == 1 ? kSectors : kSectors * kSectors) {
  for (const Shape& cylinder : revolved.cylinders()) {
    const BoxTree& tree = trees_.emplace_back(std::array{cylinder});
    Ring& ring = rings_.emplace_back(Assembly({{&tree, Pose::Identity()}}));
    for (unsigned corner = 0; corner < 8; ++corner) {
      const Vector3 point = apply(chain_.back(), tree.bounds().corner(corner));
      ring.levers[joints() - 1] = std::max(ring.levers[joints() - 1], point.head<2>().norm());
      if (joints() == 2)
        ring.levers[0] = std::max(ring.levers[0], point.norm() + chain_[1].translation().head<2>().norm());
    }
  }
}

bool ClearAngles::covers(const Angles& middle, const Angles& half) const {
  std::array first{0, 0};
  std::array end{1, 1};
  for (int j = 0; j < joints(); ++j) {
    if (!(std::abs(middle[j]) + half[j] < 1e6)) return false;
    const int around = kSectors * slices_[j];
    const auto sliceOf = [&](double angle) { return static_cast<int>(std::floor(angle * (around / kTurn))); };
    const int low = sliceOf(middle[j] - half[j]);
    first[j] = low & (around - 1);
    end[j] = first[j] + std::min(sliceOf(middle[j] + half[j]) - low + 1, around);
  }
  // The slices of a sector that lie in the range of joint `j`, with `width` bits for each.
  const auto bitsIn = [&](int j, int sector, int width) {
    const auto below = [&](int slice) {
      return (1U << width * std::clamp(slice - sector * slices_[j], 0, slices_[j])) - 1;
    };
    return below(end[j]) & ~below(first[j]);
  };
  const unsigned eachRow = joints() == 1 ? 1 : 0x1111;
  for (int row = first[1] / slices_[1]; row * slices_[1] < end[1]; ++row)
    for (int column = first[0] / slices_[0]; column * slices_[0] < end[0]; ++column)
      if (const unsigned doubtful = doubtfulSlices({column % kSectors, row % kSectors}) & 0xFFFFU;
          doubtful != 0 && (doubtful & eachRow * bitsIn(0, column, 1) & bitsIn(1, row, slices_[0])) != 0)
        return false;
  return true;
}

unsigned ClearAngles::doubtfulSlices(const std::array<int, 2>& sector) const {
  std::atomic<unsigned>& known = clearSlices_[sector[1] * kSectors + sector[0]];
  if (const unsigned clear = known.load(std::memory_order_relaxed); clear != 0) return ~clear;
  unsigned doubtful = 0;
  for (const Ring& ring : rings_)
    doubtful = doubtfulSlices(ring, {{sector[0] * slices_[0], sector[1] * slices_[1]}, slices_}, doubtful);
  known.store(~doubtful, std::memory_order_relaxed);
  if (doubtful == 0 && joints() == 1) clearSectors_.fetch_or(1U << sector[0], std::memory_order_relaxed);
  return doubtful;
}

unsigned ClearAngles::doubtfulSlices(const Ring& ring, const Slices& slices, unsigned soFar) const {
  unsigned own = 0;
  for (int row = 0; row < slices.count[1]; ++row)
    own |= ((1U << slices.count[0]) - 1) << ((slices.first[1] + row) % slices_[1] * slices_[0] +
                                             slices.first[0] % slices_[0]);
  if ((own & ~soFar) == 0) return soFar;
  Pose pose = chain_[0];
  double travel = 0;
  for (int j = 0; j < joints(); ++j) {
    const double slice = kTurn / (kSectors * slices_[j]);
    const Matrix3 turn = rotationAbout(Vector3::UnitZ(), slice * (slices.first[j] + 0.5 * slices.count[j]));
    pose = compose(pose, compose(poseOf(turn, Vector3::Zero()), chain_[j + 1]));
    travel += ring.levers[j] * slice * slices.count[j] / 2;
  }
  // Boxes that are small beside the travel would prove little more than their parent.
  if (!body_.isNear(ring.body, pose, {1.1 * kPlanningMargin + travel, travel})) return soFar;
  if (std::has_single_bit(own)) return soFar | own;
  const int cut = slices.count[0] >= slices.count[1] ? 0 : 1;
  Slices part = slices;
  part.count[cut] /= 2;
  soFar = doubtfulSlices(ring, part, soFar);
  part.first[cut] += part.count[cut];
  return doubtfulSlices(ring, part, soFar);
}

}  // namespace ompl::bimanual::detail
