#include "ompl_bimanual/validity/replay/TimingFault.h"

#include <fmt/format.h>

#include "ompl_bimanual/base/Parallel.h"
#include "ompl_bimanual/validity/replay/CartesianFault.h"
#include "ompl_bimanual/validity/replay/Curve.h"
#include "ompl_bimanual/validity/replay/LoadJudge.h"

namespace ompl::bimanual::detail {
namespace {

/// A plan may be this many times too fast, for times that were rounded.
constexpr double kRoundedSpeed = 1.01;

class TimingJudge {
 public:
  TimingJudge(const CellModel& cell, std::optional<Curve::Degree> degree)
      : cell_(cell), degree_(degree), scale_(cell.scene.settings.speedScale), loads_(cell) {}

  /// On the straight line, and then on the curve if the plan has one.
  std::string limitsFault(const Waypoint& from, const Waypoint& to) const {
    const double seconds = to.time - from.time;
    if (!(seconds >= -1e-9)) return "time runs backwards";
    const auto meanOf = [&](double first, double last) {
      return std::max(0.0, std::abs(last - first) - 1e-6) / std::max(seconds, 1e-300);
    };
    for (int a = 0; a < 2; ++a)
      if (isPast(meanOf(from.configuration.grippers[a], to.configuration.grippers[a]), cell_.arm(a).gripVelocity, 1))
        return fmt::format("{}'s gripper is faster than its limit of {:.4g}{}", cell_.arm(a).name,
                           scale_ * cell_.arm(a).gripVelocity, scaleNote());
    const BothArms start = joined(from.configuration.arms);
    std::string fault = jointsFault(1, start.binaryExpr(joined(to.configuration.arms), meanOf));
    if (!fault.empty()) return fault;
    if (!degree_) return toolsFault(from, to);
    if (seconds <= 0) return (joined(to.velocities) - joined(from.velocities)).isZero(1e-6) ? "" : "a velocity steps";
    if (fault = slowZonesFault(to); !fault.empty()) return fault;

    constexpr int kSamples = 12;
    const Curve curve(from, to, *degree_);
    for (int order = 1; order <= 3 && fault.empty(); ++order) {
      BothArms most = BothArms::Zero(start.size());
      for (int sample = 0; sample <= kSamples; ++sample)
        most = most.cwiseMax(curve.derivative(order, seconds * sample / kSamples).cwiseAbs());
      // Between two cubics the acceleration steps.
      if (order == 3 && degree_ == Curve::Degree::Cubic && !most.isZero(0)) most.setConstant(1e300);
      fault = jointsFault(order, most);
    }
    return fault.empty() ? toolsFault(from, to) : fault;
  }

  void begin(const Segment& segment) {
    isCarried_ = segment.kind == Segment::Kind::Transfer;
    if (segment.kind != Segment::Kind::Transit)
      loads_.grasp(segment.waypoints.front().configuration,
                   segment.kind == Segment::Kind::Regrasp ? std::optional(segment.holding) : std::nullopt);
  }

  /// At `to`, and between the two if they are far apart.
  std::string loadFault(const Waypoint& from, const Waypoint& to) {
    constexpr double kLongestStep = 0.02;
    constexpr double kMostSteps = 16;
    const double seconds = to.time - from.time;
    if (seconds <= 0) return {};
    const Curve curve(from, to, degree_.value());
    const int steps = static_cast<int>(std::min(kMostSteps, std::ceil(scale_ * seconds / kLongestStep)));
    for (int step = 1; step <= steps; ++step) {
      const auto atFullSpeed = [&](int order) -> std::array<Joints, 2> {
        const BothArms both = curve.derivative(order, seconds * step / steps) / std::pow(scale_, order);
        return {both.head(cell_.arm(0).size()), both.tail(cell_.arm(1).size())};
      };
      const Waypoint there{0, blend(from.configuration, to.configuration, 1.0 * step / steps), atFullSpeed(1),
                           atFullSpeed(2)};
      if (const std::string fault = loads_.movingFault(from.configuration.object, there); !fault.empty())
        return fault + scaleNote();
    }
    return {};
  }

 private:
  bool isPast(double value, double limit, int order) const {
    return !(value <= std::pow(kRoundedSpeed * scale_, order) * limit);
  }

  std::string toolsFault(const Waypoint& from, const Waypoint& to) const {
    const std::string fault =
        to.time > from.time ? cartesianFault(cell_, from, to, degree_, isCarried_, kRoundedSpeed * scale_) : "";
    return fault.empty() ? fault : fault + scaleNote();
  }

  std::string scaleNote() const { return scale_ == 1 ? "" : fmt::format(", for a `speed_scale` of {}", scale_); }

  /// `values` are sizes of the derivative of that order.
  std::string jointsFault(int order, const BothArms& values) const {
    const double share = isCarried_ ? cell_.scene.settings.carrySpeedScale : 1;
    for (int index = 0, a = 0; a < 2; ++a) {
      for (const Joint& joint : cell_.arm(a).joints) {
        const double limit =
            std::pow(share, order) * std::array{joint.velocity, joint.acceleration, joint.jerk}[order - 1];
        if (isPast(values[index++], limit, order))
          return fmt::format("{}/{} {} of {:.4g}{}", cell_.arm(a).name, joint.name,
                             std::array{"is faster than its limit", "passes its limit of acceleration",
                                        "passes its limit of jerk"}[order - 1],
                             std::pow(scale_, order) * limit,
                             (share == 1 ? "" : fmt::format(", for a `carry_speed_scale` of {}", share)) + scaleNote());
      }
    }
    return {};
  }

  std::string slowZonesFault(const Waypoint& waypoint) const {
    for (int a = 0; a < 2; ++a) {
      for (int j = 0; j < cell_.arm(a).size(); ++j) {
        const Joint& joint = cell_.arm(a).joints[j];
        if (const double speed = waypoint.velocities[a][j];
            !(std::abs(speed) <= scale_ * (0.01 + 1.02 * joint.speedAt(waypoint.configuration.arms[a][j], speed > 0))))
          return fmt::format("{}/{} is faster than its limit there{}", cell_.arm(a).name, joint.name, scaleNote());
      }
    }
    return {};
  }

  const CellModel& cell_;
  std::optional<Curve::Degree> degree_;
  double scale_;
  bool isCarried_ = false;
  LoadJudge loads_;
};

}  // namespace

std::optional<PlanFault> findTimingFault(const CellModel& cell, const Plan& plan, const StopCondition& stop) {
  const auto degree = Curve::degreeOf(plan);
  const auto firstFault = [&](auto faultOf) {
    std::vector<std::optional<PlanFault>> faults(plan.segments.size() + 1);
    return faults[parallelFindFirst(static_cast<int>(plan.segments.size()), [&](int s) {
      const std::vector<Waypoint>& waypoints = plan.segments[s].waypoints;
      TimingJudge judge(cell, degree);
      judge.begin(plan.segments[s]);
      const Waypoint* last = s == 0 ? waypoints.data() : &plan.segments[s - 1].waypoints.back();
      for (std::size_t i = 0; i < waypoints.size() && !faults[s] && !stop(); last = &waypoints[i++])
        if (const std::string fault = std::invoke(faultOf, judge, *last, waypoints[i]); !fault.empty())
          faults[s] = {fmt::format("segment {}, waypoint {}: {}", s, i, fault), waypoints[i].time};
      return faults[s].has_value();
    })];
  };
  // A plan that is too fast for its joints is often so for its grasps too. The first is the plainer reason.
  const auto fault = firstFault(&TimingJudge::limitsFault);
  return fault || !degree ? fault : firstFault(&TimingJudge::loadFault);
}

}  // namespace ompl::bimanual::detail
