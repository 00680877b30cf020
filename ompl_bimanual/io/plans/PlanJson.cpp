#include "ompl_bimanual/io/plans/PlanJson.h"

#include <fmt/compile.h>
#include <fmt/format.h>
#include "ompl_bimanual/base/Parallel.h"
#include "ompl_bimanual/base/geometry/PoseMath.h"
#include "ompl_bimanual/io/files/Output.h"

namespace ompl::bimanual {
namespace detail {
namespace {

constexpr int kPlanFormat = 1;
/// In the order of Segment::Kind.
constexpr std::array<std::string_view, 3> kSegmentKinds{"transit", "transfer", "regrasp"};

/// In the order of PlanAddition::Kind.
constexpr std::array<std::string_view, 3> kAdditionKinds{"obstacle", "support", "nest"};

Json additionToJson(const PlanAddition& added) {
  Json json{{"kind", kAdditionKinds[static_cast<int>(added.kind)]},
            {"name", added.name},
            {"shape", added.shape},
            {"size", {added.size.x(), added.size.y(), added.size.z()}}};
  json.update(detail::toJson(added.pose));
  return json;
}

PlanAddition additionFrom(const JsonField& field) {
  const auto* kind = std::ranges::find(kAdditionKinds, field["kind"].text());
  if (kind == kAdditionKinds.end()) field["kind"].expected(R"("obstacle", "support" or "nest")");
  return {static_cast<PlanAddition::Kind>(kind - kAdditionKinds.begin()), field["name"].text(), field["shape"].text(),
          poseFrom(field), Vector3(field["size"].numbers(3).data())};
}

Json toJson(const std::array<Joints, 2>& arms) {
  return Json::array({std::vector(arms[0].begin(), arms[0].end()), std::vector(arms[1].begin(), arms[1].end())});
}

// Waypoints are written as text at once: as a tree of JSON values they would take longer than planning them.
void write(std::string& text, double number) {
  std::array<char, 32> digits{};
  char* end = fmt::format_to(digits.data(), FMT_COMPILE("{}"), number);
  // Some readers take a number with no point for an integer.
  if (number == std::trunc(number) && std::abs(number) < 1e16) end = std::ranges::copy(std::string_view(".0"), end).out;
  text += std::isfinite(number) ? std::string_view(digits.data(), end) : "null";
}

template <typename List>
void write(std::string& text, const List& list) {
  text += '[';
  for (const auto& item : list) {
    if (text.back() != '[') text += ',';
    write(text, item);
  }
  text += ']';
}

void write(std::string& text, const Waypoint& waypoint) {
  const auto add = [&](const char* lead, const auto& value) { write(text += lead, value); };
  const Configuration& state = waypoint.configuration;
  add(R"({"t":)", waypoint.time);
  add(R"(,"arms":)", state.arms);
  if (waypoint.velocities[0].size() > 0) add(R"(,"velocities":)", waypoint.velocities);
  if (waypoint.accelerations[0].size() > 0) add(R"(,"accelerations":)", waypoint.accelerations);
  add(R"(,"grippers":)", state.grippers);
  const Eigen::Quaterniond turn(state.object.linear());
  add(R"(,"object":{"xyz":)", std::array{state.object(0, 3), state.object(1, 3), state.object(2, 3)});
  add(R"(,"quat_xyzw":)", std::array{turn.x(), turn.y(), turn.z(), turn.w()});
  text += "}}";
}

std::string segmentText(const Segment& segment) {
  constexpr std::size_t kUsualWaypointBytes = 1200;
  std::string text = fmt::format(R"({{"kind":"{}",)", kSegmentKinds[static_cast<int>(segment.kind)]);
  text.reserve(kUsualWaypointBytes * (segment.waypoints.size() + 1));
  if (segment.kind == Segment::Kind::Regrasp) text += fmt::format(R"("holding":{},)", segment.holding);
  text += R"("waypoints":[)";
  for (const Waypoint& waypoint : segment.waypoints) write(text += text.back() == '[' ? "" : ",", waypoint);
  text += "]}";
  return text;
}

std::array<Joints, 2> armsFrom(const JsonField& field) {
  std::array<Joints, 2> arms;
  const auto lists = field.items(2);
  for (int a = 0; a < 2; ++a) {
    const std::vector<double> values = lists[a].numbers();
    if (values.size() > kMaxJoints) lists[a].expected("one value for each joint");
    arms[a] = Eigen::Map<const Eigen::VectorXd>(values.data(), std::ssize(values));
  }
  return arms;
}

Segment segmentFrom(const JsonField& field) {
  const std::string kind = field["kind"].text();
  const auto* known = std::ranges::find(kSegmentKinds, kind);
  if (known == kSegmentKinds.end()) field["kind"].expected(R"("transit", "transfer" or "regrasp")");
  Segment segment{static_cast<Segment::Kind>(known - kSegmentKinds.begin()), {}};
  if (segment.kind == Segment::Kind::Regrasp) segment.holding = field["holding"].integer(0, 1);
  for (const JsonField& waypoint : field["waypoints"].items()) {
    const std::vector<double> grippers = waypoint["grippers"].numbers(2);
    const auto ratesAt = [&](const char* key) {
      const auto rates = waypoint.find(key);
      return rates ? armsFrom(*rates) : std::array<Joints, 2>{};
    };
    segment.waypoints.push_back({waypoint["t"].number(),
                                 {poseFrom(waypoint["object"]), armsFrom(waypoint["arms"]), {grippers[0], grippers[1]}},
                                 ratesAt("velocities"),
                                 ratesAt("accelerations")});
  }
  return segment;
}

}  // namespace

Json toJson(const Pose& pose) {
  const Eigen::Quaterniond turn(pose.linear());
  return {{"xyz", {pose(0, 3), pose(1, 3), pose(2, 3)}}, {"quat_xyzw", {turn.x(), turn.y(), turn.z(), turn.w()}}};
}

Pose poseFrom(const JsonField& field) {
  const Eigen::Quaterniond turn(field["quat_xyzw"].numbers(4).data());
  if (!std::isnormal(turn.squaredNorm())) field["quat_xyzw"].expected("a quaternion of length 1");
  return poseOf(turn.normalized().toRotationMatrix(), Vector3(field["xyz"].numbers(3).data()));
}

std::string planText(const Plan& plan) {
  Json root{{"format", kPlanFormat}, {"joint_names", Json::array({plan.jointNames[0], plan.jointNames[1]})}};
  if (plan.fromArms) root["from_joints"] = toJson(*plan.fromArms);
  if (plan.toArms) root["to_joints"] = toJson(*plan.toArms);
  if (plan.fromHeld) root["from_held"] = true;
  if (plan.toHeld) root["to_held"] = true;
  if (!plan.adjustments.empty()) root["adjustments"] = plan.adjustments;
  for (const PlanAddition& added : plan.madeWith) root["made_with"].push_back(additionToJson(added));
  std::string text = toText(root);
  text.pop_back();
  text += R"(,"segments":[)";
  std::vector<std::string> segments(plan.segments.size());
  parallelFor(segments.size(), [&](std::size_t i) { segments[i] = segmentText(plan.segments[i]); });
  // With room for the end of the line.
  std::size_t size = text.size() + 3;
  for (const std::string& segment : segments) size += segment.size() + 1;
  text.reserve(size);
  for (const std::string& segment : segments) text.append(text.back() == '[' ? "" : ",").append(segment);
  text += "]}";
  return text;
}

Plan planFrom(const JsonField& root) {
  if (root["format"].number() != kPlanFormat) root["format"].expected("1; a later format needs a later ompl_bimanual");
  Plan plan;
  const auto names = root["joint_names"].items(2);
  for (int a = 0; a < 2; ++a)
    for (const JsonField& name : names[a].items()) plan.jointNames[a].push_back(name.text());
  if (const auto arms = root.find("from_joints")) plan.fromArms = armsFrom(*arms);
  if (const auto arms = root.find("to_joints")) plan.toArms = armsFrom(*arms);
  for (const auto& [key, isHeld] : {std::pair("from_held", &plan.fromHeld), {"to_held", &plan.toHeld}}) {
    const auto flag = root.find(key);
    if (flag && !flag->value().is_boolean()) flag->expected("true or false");
    *isHeld = flag && flag->value() == true;
  }
  if (const auto adjustments = root.find("adjustments"))
    for (const JsonField& line : adjustments->items()) plan.adjustments.push_back(line.text());
  if (const auto additions = root.find("made_with"))
    for (const JsonField& added : additions->items()) plan.madeWith.push_back(additionFrom(added));
  for (const JsonField& segment : root["segments"].items()) plan.segments.push_back(segmentFrom(segment));
  return plan;
}

}  // namespace detail

void savePlan(const Plan& plan, const std::filesystem::path& file) {
  detail::writeAtomically(file, detail::OutputKind::Plan, detail::planText(plan) + "\n");
}

Plan loadPlan(const std::filesystem::path& file) {
  const detail::Json document = detail::readJson(file);
  return detail::planFrom({document, file.string() + ": "});
}

}  // namespace ompl::bimanual
