#include "ompl_bimanual/model/tools/Cups.h"

#include <fmt/format.h>

#include "ompl_bimanual/base/Parallel.h"
#include "ompl_bimanual/model/tools/FlatFaces.h"

namespace ompl::bimanual::detail {
namespace {

/// What a planned grasp has of flat surface around its face, and how flat that is.
constexpr double kBorder = 1e-3;
constexpr double kPlannedGap = 0.3 * kCupPlay;
constexpr double kJudgedGap = 0.8 * kCupPlay;

/// Evenly from `-room / 2` to `room / 2`, with the middle among them.
std::vector<double> offsetsIn(double room, double spacing) {
  constexpr double kMostToEdge = 12;
  const int toEdge = static_cast<int>(std::min(kMostToEdge, std::round(room / 2 / spacing + 0.25)));
  std::vector<double> offsets{0};
  for (int step = 1; step <= toEdge; ++step)
    offsets.insert(offsets.end(), {room / 2 * step / toEdge, -room / 2 * step / toEdge});
  return offsets;
}

}  // namespace

std::array<Vector3, 25> sealPointsOf(const GripperDescription& gripper) {
  std::array<Vector3, 25> points;
  for (int i = 0; i < 5; ++i)
    for (int j = 0; j < 5; ++j) points[5 * i + j] = Vector3((i - 2) * gripper.pad[0], (j - 2) * gripper.pad[1], 0) / 4;
  return points;
}

std::vector<Grasp> Cups::candidates(bool isFine) const {
  const Vector2 pad = Vector2(arm_.gripper.pad.data()).array() + 2.02 * kBorder;
  const double spacing = scene_.settings.graspSpacing.value_or(pad.minCoeff()) / (isFine ? 2 : 1);
  const int turns = isFine ? 8 : 4;
  std::vector<std::pair<double, Grasp>> ranked;
  int graspClass = 0;
  Random random(1);
  for (const FlatFace& face : flatFacesOf(material_.surface(), false)) {
    // Which way a mesh is wound says nothing sure, so both sides are tried.
    for (int way = 0; way < 2 * turns && face.area >= pad.prod(); ++way, ++graspClass) {
      const Matrix3 axes = rotationAbout(Vector3::UnitZ(), kTurn * (way % turns) / turns) *
                           rotationAbout(Vector3::UnitX(), way < turns ? kPi : 0);
      const Vector2 room = face.size - axes.topLeftCorner<2, 2>().cwiseAbs() * pad;
      if (room.minCoeff() < 0) continue;
      for (const double x : offsetsIn(room.x(), spacing))
        for (const double y : offsetsIn(room.y(), spacing))
          ranked.emplace_back(x == 0 && y == 0 ? 0 : random.uniform(),
                              graspAt(compose(face.frame, poseOf(axes, {x, y, 0})), graspClass));
    }
  }
  std::ranges::stable_sort(ranked, {}, &std::pair<double, Grasp>::first);
  std::vector<Grasp> grasps;
  grasps.reserve(ranked.size());
  for (const auto& [rank, grasp] : ranked) grasps.push_back(grasp);
  return grasps;
}

std::vector<Grasp> Cups::findGrasps(bool isFine, const StopCondition& stop) const {
  std::vector<Grasp> tried = scene_.object.grasps.empty() ? candidates(isFine) : std::vector<Grasp>();
  for (const Pose& tool : scene_.object.grasps) tried.push_back(graspAt(tool, static_cast<int>(tried.size())));
  std::vector<std::optional<Grasp>> sealed(tried.size());
  parallelFor(tried.size(), [&](std::size_t i) {
    if (!stop()) sealed[i] = closeAt(tried[i].tool);
  });
  std::vector<Grasp> grasps;
  for (std::size_t i = 0; i < tried.size(); ++i)
    if (const auto& grasp = sealed[i]) grasps.emplace_back(*grasp).graspClass = tried[i].graspClass;
  return grasps;
}

bool Cups::seals(const Pose& tool, double border, double gap) const {
  const Vector3 scale(1 + 2 * border / arm_.gripper.pad[0], 1 + 2 * border / arm_.gripper.pad[1], 1);
  return std::ranges::all_of(sealPointsOf(arm_.gripper), [&](const Vector3& point) {
    return !material_.crossings(apply(tool, scale.cwiseProduct(point)), tool.linear().col(2), gap).empty();
  });
}

bool Cups::backsOff(const Pose& objectInFlange) const {
  const auto provesClear = [&](double distance, double travel) {
    const Pose object = shifted(objectInFlange, distance * arm_.tool.linear().col(2));
    return !bodies_.handAt(0).loosened.isNear(object_, object, {kPlanningMargin + travel, travel}) &&
           !bodies_.palm().isNear(object_, object, {backOffClearance() + travel, travel});
  };
  return isClearThroughout(provesClear, 0, scene_.settings.backOff);
}

std::optional<Grasp> Cups::closeAt(const Pose& tool) const {
  constexpr double kLeastCovered = 0.9999;
  // Far enough to leave any object.
  constexpr double kRange = 100;
  const Vector3 half(arm_.gripper.pad[0] / 2, arm_.gripper.pad[1] / 2, kPlannedGap);
  const Pose objectInFlange = compose(arm_.tool, tool.inverse());
  // The area shows holes that lie between the points.
  if (!seals(tool, kBorder, kPlannedGap) ||
      material_.areaWithin(tool, {-half, half}) < kLeastCovered * 4 * half.x() * half.y() ||
      !isClear(objectInFlange, arm_.command.closed, kPlanned.clearance) || !backsOff(objectInFlange))
    return std::nullopt;
  if (touchesForbidden(graspAt(tool), kBorder)) return std::nullopt;
  // A mesh is only a surface to the tests above, so the tool could be inside it.
  const auto isBehind = [](const Material::Crossing& crossing) { return crossing.distance < -kCupPlay; };
  if (scene_.object.mesh &&
      std::ranges::count_if(material_.crossings(tool.translation(), tool.linear().col(2), kRange), isBehind) % 2 == 1)
    return std::nullopt;
  return graspAt(tool);
}

std::optional<Grasp> Cups::holding(const Pose& tool, double grip) const {
  const bool holds = std::abs(grip - arm_.command.closed) < 1e-9 && seals(tool, 0, kJudgedGap) &&
                     isClear(compose(arm_.tool, tool.inverse()), grip, kJudged.clearance / 2);
  return holds ? std::optional(graspAt(tool)) : std::nullopt;
}

/// The whole face always presses, so `contacts` need say only where its middle is.
Grasp Cups::graspAt(const Pose& tool, int graspClass) const {
  Grasp grasp{tool, arm_.command.closed, graspClass, {}};
  for (auto& corners : grasp.contacts) corners.fill(tool.translation());
  return grasp;
}

Shape Cups::padsOf(const Grasp& grasp) const {
  return Shape::box({arm_.gripper.pad[0], arm_.gripper.pad[1], 2 * kPlannedGap}, grasp.tool);
}

std::string Cups::whyNoGrasps() const {
  // A plate on the cups' face stands for any flat place.
  const BoxTree plate(std::array{padsOf(graspAt(Pose::Identity()))});
  double room = backOffClearance();
  for (const Assembly::Part& part : bodies_.palm().parts())
    room = part.tree->separation(plate, relative(part.pose, arm_.tool), room).metres;
  if (room < backOffClearance() && scene_.settings.tolerance > 0)
    return fmt::format(
        "{} can seal nowhere. Its rigid parts stand {:.1f} mm behind the cups' face, and must keep the `tolerance` of "
        "{:g} mm from the object; make that at least 1 mm less than the first, or fit longer cups",
        arm_.name, 1e3 * (room + kPlannedGap), 1e3 * scene_.settings.tolerance);
  const std::vector<FlatFace> faces = flatFacesOf(material_.surface(), true);
  const Vector2 largest = faces.empty() ? Vector2::Zero() : faces.front().size;
  return fmt::format(
      "{} can seal nowhere. Its face is {:.0f} by {:.0f} mm, and the object's largest flat patch spans {:.0f} by "
      "{:.0f} "
      "mm. The face needs a patch with no holes that is {:.0f} mm wider all round and outside `no_touch`; check the "
      "object's `{}`, or fit a smaller tool",
      arm_.name, 1e3 * arm_.gripper.pad[0], 1e3 * arm_.gripper.pad[1], 1e3 * largest.x(), 1e3 * largest.y(),
      1e3 * kBorder, scene_.object.grasps.empty() ? "scale" : "grasps");
}

}  // namespace ompl::bimanual::detail
