#include "ompl_bimanual/apps/viewer/EffortsView.h"

#include <cmath>

#include "ompl_bimanual/validity/replay/LoadJudge.h"

namespace ompl::bimanual::detail {
namespace {

constexpr std::size_t kPlottedEfforts = 600;

/// Each run of samples becomes one, which has each joint's effort that is farthest from 0.
std::vector<EffortSample> peaksOf(const std::vector<EffortSample>& samples) {
  const std::size_t run = std::max<std::size_t>(1, samples.size() / kPlottedEfforts);
  std::vector<EffortSample> peaks;
  for (std::size_t i = 0; i < samples.size(); ++i) {
    if (i % run == 0) peaks.push_back(samples[i]);
    for (int a = 0; a < 2; ++a) {
      Joints& peak = peaks.back().efforts[a];
      const Joints& own = samples[i].efforts[a];
      peak = (own.array().abs() > peak.array().abs()).select(own, peak);
    }
  }
  return peaks;
}

}  // namespace

std::vector<EffortSample> effortsOf(const CellModel& cell, const Plan& plan, double start) {
  if (!cell.arm(0).limitsEffort && !cell.arm(1).limitsEffort) return {};
  LoadJudge judge(cell);
  std::vector<EffortSample> samples;
  for (const Segment& segment : plan.segments) {
    const std::vector<Waypoint>& waypoints = segment.waypoints;
    if (segment.kind == Segment::Kind::Transit)
      judge.letGo();
    else
      judge.grasp(waypoints.front().configuration,
                  segment.kind == Segment::Kind::Regrasp ? std::optional(segment.holding) : std::nullopt);
    for (std::size_t i = 1; i < waypoints.size(); ++i) {
      const double time = start + waypoints[i].time;
      if (samples.empty() || time >= samples.back().time + plan.duration() / kPlottedEfforts)
        samples.push_back({time, judge.effortsAt(waypoints[i - 1].configuration.object, waypoints[i])});
    }
  }
  return samples;
}

Json effortsView(const CellModel& cell, const std::vector<EffortSample>& samples) {
  if (samples.empty()) return {};
  const std::vector<EffortSample> peaks = peaksOf(samples);
  Json times = Json::array();
  for (const EffortSample& peak : peaks) times.push_back(peak.time);
  Json joints = Json::array();
  for (int a = 0; a < 2; ++a) {
    // The first arm's effort at a shared joint is that of both.
    for (int j = a == 0 ? 0 : cell.arm(a).sharedJoints; j < cell.arm(a).size(); ++j) {
      const Joint& joint = cell.arm(a).joints[j];
      if (!std::isfinite(joint.effort)) continue;
      Json values = Json::array();
      for (const EffortSample& peak : peaks) values.push_back(std::round(100 * peak.efforts[a][j]) / 100);
      joints.push_back({{"name", cell.arm(a).name + "/" + joint.name},
                        {"slides", joint.slides},
                        {"limit", joint.effort},
                        {"values", std::move(values)}});
    }
  }
  return {{"times", std::move(times)}, {"joints", std::move(joints)}};
}

}  // namespace ompl::bimanual::detail
