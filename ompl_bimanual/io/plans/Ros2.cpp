#include <fmt/ranges.h>
#include <utility>
#include "ompl_bimanual/base/Errors.h"
#include "ompl_bimanual/base/Parallel.h"
#include "ompl_bimanual/io/files/JsonField.h"
#include "ompl_bimanual/io/files/Output.h"
#include "ompl_bimanual/io/plans/ExportNames.h"
#include "ompl_bimanual/io/plans/Leeway.h"
#include "ompl_bimanual/io/plans/PlanJson.h"
#include "ompl_bimanual/io/plans/Playback.h"
#include "ompl_bimanual/io/plans/Watch.h"

namespace ompl::bimanual {

namespace {

using namespace detail;

Json rosTime(double seconds) {
  constexpr long long kBillion = 1'000'000'000;
  const long long nanoseconds = std::llround(seconds * kBillion);
  return {{"sec", nanoseconds / kBillion}, {"nanosec", nanoseconds % kBillion}};
}

Json rosHeader() { return {{"stamp", rosTime(0)}, {"frame_id", ""}}; }

/// The controller joins points by quintics, which overshoot between samples of any other curve. So the samples become
/// the control points of a cubic B-spline: the quintics then are that spline, whose derivatives are means of the
/// plan's. It strays from the plan by a h² / 6, so the rate is doubled until that is small.
std::vector<Sample> splinePoints(const JointBounds& bounds, std::span<const Waypoint> waypoints, Curve::Degree degree,
                                 double rate) {
  constexpr double kMostStray = 0.3e-3;
  constexpr double kFastestRate = 10'000;
  const std::vector<Sample> samples = sampleEvenly(waypoints, degree, rate);
  const auto control = [&](std::ptrdiff_t k) -> const BothArms& {
    return samples[std::clamp<std::ptrdiff_t>(k, 0, std::ssize(samples) - 1)].position;
  };
  std::vector<Sample> points;
  for (std::ptrdiff_t k = -1; k <= std::ssize(samples); ++k) {
    const BothArms bend = (control(k + 1) - control(k)) - (control(k) - control(k - 1));
    if (bounds.lever.dot(bend.cwiseAbs()) / 6 > kMostStray && 2 * rate <= kFastestRate)
      return splinePoints(bounds, waypoints, degree, 2 * rate);
    points.push_back({static_cast<double>(k + 1) / rate,
                      control(k) + bend / 6,
                      rate / 2 * (control(k + 1) - control(k - 1)),
                      rate * rate * bend,
                      {}});
  }
  return points;
}

class StepWriter {
 public:
  /// `heading` has keys for the first entry.
  StepWriter(const Cell& cell, const Plan& plan, const Ros2Options& options, Json heading = Json::object())
      : cell_(cell.model()),
        options_(options),
        names_(cell_, options),
        bounds_(cell_),
        leeway_(cell, plan),
        heading_(std::move(heading)) {}

  void play(const Playable& motion) {
    const std::vector<Waypoint>& waypoints = motion.waypoints;
    auto first = waypoints.begin();
    for (auto last = first; last != waypoints.end(); ++last) {
      const auto next = last + 1;
      if (next != waypoints.end() && next->configuration.grippers == last->configuration.grippers) continue;
      if (last != first) move({first, next}, motion.degree);
      if (next != waypoints.end()) grip(*last, *next);
      first = next;
    }
  }

  /// It has a type of its own, so that a program which does not know of waits fails there, and does not go on.
  void wait(std::size_t afterMove, const Shape& box, const Configuration& state) {
    Json outside = toJson(box.pose);
    outside["size"] = {box.size.x(), box.size.y(), box.size.z()};
    const Json step{{"type", "ompl_bimanual/Wait"}, {"message", {{"after_move", afterMove}, {"outside", outside}}}};
    add(std::vector<Json>(1, step), state);
  }

  const std::vector<std::string>& entries() const { return steps_; }

 private:
  void move(std::span<const Waypoint> waypoints, Curve::Degree degree) {
    constexpr double kStepsInMetre = 1e6;  // keeps the file short
    const std::vector<Sample> points = splinePoints(bounds_, waypoints, degree, options_.rate);
    std::vector<double> leeways;
    for (const Sample& point : points) {
      // The spline starts one period before the plan does.
      const double time = std::clamp(waypoints.front().time + point.time - points[1].time, waypoints.front().time,
                                     waypoints.back().time);
      leeways.push_back(std::floor(kStepsInMetre * leeway_.at(time)) / kStepsInMetre);
    }
    std::vector<Json> steps;
    steps.reserve(names_.controllers.size());
    for (const std::string& controller : names_.controllers)
      steps.push_back(trajectory(points, controller, std::ranges::min(leeways)));
    steps.front()["chains"] = chainsJson(cell_, names_);
    steps.front()["leeway"] = leeways;
    steps.front()["mass"] = cell_.scene.object.mass;
    add(std::move(steps), waypoints.front().configuration);
  }

  void grip(const Waypoint& from, const Waypoint& to) {
    std::vector<Json> commands;
    for (int a = 0; a < 2; ++a) {
      if (!isSame(from.configuration.arms[a], to.configuration.arms[a]) || !from.velocities[a].isZero(1e-9))
        reject("at {:.3f} s an arm moves together with a gripper, which these messages cannot say; export it as CSV",
               from.time);
      if (to.configuration.grippers[a] != from.configuration.grippers[a])
        commands.push_back(command(a, from.configuration, to.configuration));
    }
    add(std::move(commands), from.configuration);
  }

  /// Steps that start at once.
  void add(std::vector<Json> steps, const Configuration& start) {
    steps.front().update(std::exchange(heading_, Json::object()));
    steps.front()["hands"] = handsJson(cell_, names_, start);
    for (Json& step : steps) {
      if (&step != &steps.back()) step["with_next"] = true;
      steps_.push_back(toText(step));
    }
  }

  /// For each joint, the error by which it alone moves no point of its arm more than `metres`.
  Json tolerances(const std::string& controller, double metres) const {
    // Metres for each unit. A shared joint that is held has no frame, and a last link may have no shape.
    constexpr double kUnknownLever = 1;
    Json list = Json::array();
    for (const ExportNames::Column& joint : names_.joints) {
      if (joint.controller != controller) continue;
      const double lever = bounds_.lever[joint.index] > 0 ? bounds_.lever[joint.index] : kUnknownLever;
      list.push_back({{"name", joint.name}, {"position", metres / lever}, {"velocity", 0.0}, {"acceleration", 0.0}});
    }
    return list;
  }

  Json trajectory(const std::vector<Sample>& samples, const std::string& controller, double leeway) const {
    Json points = Json::array();
    for (const Sample& sample : samples)
      points.push_back({{"positions", names_.pick(sample.position, controller)},
                        {"velocities", names_.pick(sample.velocity, controller)},
                        {"accelerations", names_.pick(sample.acceleration, controller)},
                        {"effort", Json::array()},
                        {"time_from_start", rosTime(sample.time)}});
    Json step{{"type", "trajectory_msgs/msg/JointTrajectory"}};
    if (!controller.empty()) step["arm"] = controller;
    step["path_tolerance"] = tolerances(controller, leeway);
    step["goal_tolerance"] = tolerances(controller, leeway / 2);
    step["message"] = {
        {"header", rosHeader()}, {"joint_names", names_.names(controller)}, {"points", std::move(points)}};
    return step;
  }

  /// A gripper that closes on the object is sent all the way, so that it stalls there and presses.
  Json command(int a, const Configuration& from, const Configuration& to) const {
    const Arm& arm = cell_.arm(a);
    const double closed = arm.command.closed;
    const bool presses = !arm.command.isSwitch() &&
                         std::abs(to.grippers[a] - closed) < std::abs(from.grippers[a] - closed) &&
                         cell_.exact().pinches(to, a);
    const double position = presses ? closed : to.grippers[a];
    // A vacuum's own controller, such as the EPick's, has only the older action.
    const bool isParallel = options_.parallelGripper && !arm.command.isSwitch();
    Json step{{"type", isParallel ? "control_msgs/action/ParallelGripperCommand" : "control_msgs/msg/GripperCommand"},
              {"arm", arm.name},
              {"joint", names_.grippers[a]}};
    if (presses) step["touches_at"] = to.grippers[a];
    if (arm.command.isSwitch()) step["wait"] = *arm.command.switchSeconds;
    if (isParallel)
      step["message"]["command"] = {{"header", rosHeader()},
                                    {"name", Json::array({names_.grippers[a]})},
                                    {"position", Json::array({position})},
                                    {"velocity", Json::array({arm.gripVelocity})},
                                    {"effort", Json::array({arm.gripper.force})}};
    else
      step["message"] = {{"position", position}, {"max_effort", arm.gripper.force}};
    return step;
  }

  const CellModel& cell_;
  const Ros2Options& options_;
  ExportNames names_;
  JointBounds bounds_;
  Leeway leeway_;
  Json heading_;
  std::vector<std::string> steps_;
};

void writeEntries(const std::filesystem::path& file, const std::vector<std::string>& entries) {
  writeAtomically(file, OutputKind::Steps, fmt::format("[{}]\n", fmt::join(entries, ",\n ")));
}

/// The first move was planned with none of the objects that stay. They can be taken away only if the arms wait.
bool canRepeat(const JobPlan& job) {
  const auto stays = [](const PlannedMove& move) { return move.after.stays; };
  return job.repeat && (job.moves.back().after.waitOutside || std::ranges::none_of(job.moves, stays));
}

}  // namespace

void exportForControllers(const Cell& cell, const Plan& plan, const std::filesystem::path& file,
                          const Ros2Options& options) {
  const Playable motion = playable(cell, plan);
  requireRate(options.rate, plan.duration());
  StepWriter writer(cell, plan, options);
  writer.play(motion);
  writeEntries(file, writer.entries());
}

void exportForControllers(const CellPtr& cell, const JobPlan& job, const std::filesystem::path& file,
                          const Ros2Options& options) {
  const std::vector<Playable> motions = playable(cell, job);
  requireRate(options.rate, job.duration());
  std::vector<std::vector<std::string>> moves(motions.size());
  parallelTry(moves.size(), [&](std::size_t i) {
    const auto& [plan, after] = job.moves[i];
    const CellPtr own = cellOfMove(cell, job, i);
    const Json heading{{"number", i + 1}, {"of", moves.size()}, {"stays", after.stays}, {"repeats", canRepeat(job)}};
    StepWriter writer(*own, plan, options, {{"move", heading}});
    writer.play(motions[i]);
    if (after.waitOutside) writer.wait(i + 1, *after.waitOutside, motions[i].waypoints.back().configuration);
    moves[i] = writer.entries();
  });
  std::vector<std::string> entries;
  for (std::vector<std::string>& own : moves) std::ranges::move(own, std::back_inserter(entries));
  writeEntries(file, entries);
}

void exportRos2(const Cell& cell, const Plan& plan, const std::filesystem::path& file, double rate) {
  exportForControllers(cell, plan, file, {.rate = rate});
}

}  // namespace ompl::bimanual
