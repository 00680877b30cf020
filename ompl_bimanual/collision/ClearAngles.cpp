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
  constexpr double kWidestStep = 1.1;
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
  const auto rangeOf = [](double angle) { return static_cast<long>(std::floor(angle * (kRanges / kTurn))); };
  const long first = rangeOf(middle - half);
  const long last = std::min(rangeOf(middle + half), first + kRanges - 1);
  for (long range = first; range <= last; ++range)
    if (!isClear(static_cast<int>((range % kRanges + kRanges) % kRanges))) return false;
  return true;
}

bool ClearAngles::isClear(int range) const {
  constexpr double kHalfRange = kPi / kRanges;
  Proof proof = proofs_[range].load(std::memory_order_relaxed);
  if (proof == Proof::Untried) {
    const auto clears = [&](const Ring& ring) { return isClear(ring, (2 * range + 1) * kHalfRange, kHalfRange); };
    proof = std::ranges::all_of(rings_, clears) ? Proof::Clear : Proof::Failed;
    proofs_[range].store(proof, std::memory_order_relaxed);
  }
  return proof == Proof::Clear;
}

bool ClearAngles::isClear(const Ring& ring, double middle, double half) const {
  constexpr double kNarrowest = 4e-3;
  const Pose pose = compose(before_, compose(poseOf(rotationAbout(Vector3::UnitZ(), middle), Vector3::Zero()), after_));
  if (!body_.isNear(ring.body, pose, {1.1 * kPlanningSkin + ring.lever * half})) return true;
  return half > kNarrowest && isClear(ring, middle - half / 2, half / 2) && isClear(ring, middle + half / 2, half / 2);
}

}  // namespace ompl::bimanual::detail
