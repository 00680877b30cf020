#include "ompl_bimanual/collision/ClearAngles.h"

#include "ompl_bimanual/collision/CollisionChecker.h"

namespace ompl::bimanual::detail {

void Revolved::add(std::span<const Vector3> points, double margin) {
  Band band{points[0].z(), points[0].z(), 0};
  for (const Vector3& point : points)
    band = {std::min(band.low, point.z()), std::max(band.high, point.z()),
            std::max(band.radius, point.head<2>().squaredNorm())};
  bands_.push_back({band.low - margin, band.high + margin, std::sqrt(band.radius) + margin});
}

double Revolved::radius() const { return std::ranges::max(bands_, {}, &Band::radius).radius; }

std::vector<Shape> Revolved::cylinders() const {
  constexpr int kSlices = 256;
  constexpr double kWidestStep = 1.06;
  constexpr double kRounding = 1e-6;
  const double low = std::ranges::min(bands_, {}, &Band::low).low - kRounding;
  const double slice = (std::ranges::max(bands_, {}, &Band::high).high + kRounding - low) / kSlices;
  std::array<double, kSlices> radii{};
  for (const Band& band : bands_)
    for (auto i = static_cast<int>((band.low - low) / slice); i <= static_cast<int>((band.high - low) / slice); ++i)
      radii[i] = std::max(radii[i], band.radius + kRounding);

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
  constexpr int kAround = kRanges * kSlices;
  const auto sliceOf = [](double angle) { return static_cast<long>(std::floor(angle * (kAround / kTurn))); };
  const long low = sliceOf(middle - half);
  const int first = static_cast<int>((low % kAround + kAround) % kAround);
  const int end = first + static_cast<int>(std::min<long>(sliceOf(middle + half) - low + 1, kAround));
  for (int range = first / kSlices; range * kSlices < end; ++range) {
    const auto below = [&](int slice) { return (1U << std::clamp(slice - range * kSlices, 0, kSlices)) - 1; };
    if ((doubtfulSlices(range % kRanges) & below(end) & ~below(first)) != 0) return false;
  }
  return true;
}

unsigned ClearAngles::doubtfulSlices(int range) const {
  if (const unsigned clear = clearSlices_[range].load(std::memory_order_relaxed); clear != 0) return ~clear;
  unsigned doubtful = 0;
  for (const Ring& ring : rings_) doubtful |= doubtfulSlices(ring, (range + 0.5) * kTurn / kRanges, kSlices);
  clearSlices_[range].store(~doubtful, std::memory_order_relaxed);
  return doubtful;
}

unsigned ClearAngles::doubtfulSlices(const Ring& ring, double middle, int slices) const {
  const double half = slices * kPi / (kRanges * kSlices);
  const Pose pose = compose(before_, compose(poseOf(rotationAbout(Vector3::UnitZ(), middle), Vector3::Zero()), after_));
  if (!body_.isNear(ring.body, pose, {1.1 * kPlanningSkin + ring.lever * half})) return 0;
  if (slices == 1) return 1;
  const int each = slices / 2;
  return doubtfulSlices(ring, middle - half / 2, each) | doubtfulSlices(ring, middle + half / 2, each) << each;
}

}  // namespace ompl::bimanual::detail
