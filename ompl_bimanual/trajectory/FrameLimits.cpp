#include "ompl_bimanual/trajectory/FrameLimits.h"

#include <cmath>
#include "ompl_bimanual/trajectory/FramesAlong.h"

namespace ompl::bimanual::detail {
namespace {

/// Limits are required only at the ends of steps, so a little of each is left for between.
constexpr double kFrameShare = 0.995;

/// Requires |rate * acceleration + curvature * speed²| <= most. That vector lies in a half plane, as speed² is never
/// negative. There a polygon inside the circle stands for it: with n facets in a half turn, cos(π / 2n) of its radius.
void limitLength(int end, const Vector3& rate, const Vector3& curvature, double most, StepLimits& step) {
  constexpr int kFacets = 12;
  const Vector3 along = rate.normalized();
  const double across = (curvature - curvature.dot(along) * along).norm();
  for (int facet = 0; facet <= kFacets; ++facet) {
    const double cosine = std::cos(kPi * facet / kFacets);
    const double sine = std::sin(kPi * facet / kFacets);
    step.requireAt(end, cosine * rate.norm(), cosine * curvature.dot(along) + sine * across,
                   kFrameShare * std::cos(kPi / (2 * kFacets)) * most);
  }
}

/// `frames` are at the ends and the middles of the steps. The parabola through each three gives the derivatives.
void limitFrame(std::span<const Pose> frames, const CartesianLimits& limits, std::span<StepLimits> steps) {
  for (std::size_t i = 0; i < steps.size(); ++i) {
    const auto offsetOf = [&](const Pose& pose) {
      const Pose moved = relative(frames[2 * i + 1], pose);
      return std::array<Vector3, 2>{moved.translation(), rotationVector(moved.linear())};
    };
    const std::array before = offsetOf(frames[2 * i]);
    const std::array after = offsetOf(frames[2 * i + 2]);
    const std::array speeds{limits.speed, limits.angularSpeed};
    const std::array accelerations{limits.acceleration, limits.angularAcceleration};
    for (int kind = 0; kind < 2; ++kind) {
      const Vector3 curvature = 4 * (before[kind] + after[kind]);
      for (int end = 0; end < 2; ++end) {
        const Vector3 rate = after[kind] - before[kind] + (end - 0.5) * curvature;
        if (std::isfinite(speeds[kind]))
          steps[i].requireAt(end, 0, rate.squaredNorm(), std::pow(kFrameShare * speeds[kind], 2));
        if (std::isfinite(accelerations[kind])) limitLength(end, rate, curvature, accelerations[kind], steps[i]);
      }
    }
  }
}

}  // namespace

CartesianLimits toolLimitsOf(const CellModel& cell, int arm) {
  CartesianLimits limits = cell.arm(arm).cartesianLimits;
  limits.tighten({.speed = cell.scene.settings.toolSpeed.value_or(INFINITY)});
  return limits;
}

void addFrameLimits(const CellModel& cell, const RestToRestPath& curve, const std::optional<ClosedChain>& chain,
                    std::span<StepLimits> steps) {
  const std::array limits{toolLimitsOf(cell, 0), toolLimitsOf(cell, 1)};
  const bool limitsObject = chain && cell.scene.object.maxAcceleration;
  if (!limitsObject && limits == std::array<CartesianLimits, 2>{}) return;
  const std::array tools = toolsAlong(cell.robot, curve);
  for (int a = 0; a < 2; ++a) limitFrame(tools[a], limits[a], steps);
  if (limitsObject)
    limitFrame(massFramesOf(*chain, tools), {.acceleration = *cell.scene.object.maxAcceleration}, steps);
}

}  // namespace ompl::bimanual::detail
