#include "ompl_bimanual/model/tools/Jaws.h"

#include <fmt/format.h>

#include <algorithm>

#include "ompl_bimanual/model/tools/Crest.h"
#include "ompl_bimanual/model/tools/GraspFinder.h"

namespace ompl::bimanual::detail {
namespace {

/// A pad presses on all that comes this near the part's outermost point.
constexpr double kPadGive = 1e-3;

/// From where it is when open, in the flange frame.
Vector3 travelOfPad(const Arm& arm, int pad, double grip) {
  // A separate gripper's links come last, and may have the names of the arm's.
  const Link& link = *std::ranges::find_if(arm.links.rbegin(), arm.links.rend(), [&](const Link& each) {
    return each.pad == pad && each.name == arm.gripper.fingers[pad];
  });
  return arm.poseInFlange(link, grip).translation() - arm.poseInFlange(link, arm.command.open).translation();
}

std::pair<double, double> spanAlongY(const std::vector<Vector3>& points) {
  const auto [low, high] = std::ranges::minmax(points, {}, [](const Vector3& p) { return p.y(); });
  return {low.y(), high.y()};
}

/// A part that only borders the pads can set the width, and would then be held by their very edge.
bool pressesInsideRim(const Material& material, const GripperDescription& gripper, const Pose& tool, double tip) {
  constexpr double kRim = 1e-3;
  const Vector3 low = -Vector3(gripper.pad[0], gripper.stroke, gripper.pad[1]) / 2;
  const Vector3 high(-low.x(), -low.y(), tip);
  const Vector3 rim(kRim, 0, kRim);
  const auto inner = material.within(tool, {low + rim, high - rim});
  if (inner.empty()) return false;
  const auto [innerLow, innerHigh] = spanAlongY(inner);
  const auto [outerLow, outerHigh] = spanAlongY(material.within(tool, {low, high}));
  return std::max(innerLow - outerLow, outerHigh - innerHigh) < kPadGive;
}

}  // namespace

double gapOf(const Arm& arm, double grip) {
  const auto closedBy = [&](int pad) { return std::abs(arm.tool.linear().col(1).dot(travelOfPad(arm, pad, grip))); };
  return arm.gripper.stroke - closedBy(0) - closedBy(1);
}

Jaws::Jaws(const Scene& scene, const ArmBodies& bodies, const Assembly& object, const Material& material)
    : Gripper(scene, bodies, object, material) {
  for (int level = 0; level <= ArmBodies::kLevels; ++level) gaps_.push_back(gapOf(arm_, bodies_.gripAt(level)));
}

std::vector<Grasp> Jaws::findGrasps(bool isFine, const StopCondition& stop) const {
  const double usual = scene_.settings.graspSpacing.value_or(2 * arm_.gripper.pad[0]);
  return detail::findGrasps(scene_, *this, material_, isFine ? usual / 4 : usual, isFine, stop);
}

std::optional<std::string> Jaws::whyNothingFits() const {
  const Object& object = scene_.object;
  // Beside a mesh, boxes only say where to grasp, and prove nothing of the object.
  if (object.mesh || !object.grasps.empty()) return std::nullopt;
  double thinnest = INFINITY;
  for (const Shape& box : object.boxes) thinnest = std::min(thinnest, box.size.minCoeff());
  if (thinnest <= arm_.gripper.stroke) return std::nullopt;
  return fmt::format("no grasp fits the gripper: the thinnest side of the object is {:.0f} mm, and {} opens {:.0f} mm",
                     1e3 * thinnest, arm_.name, 1e3 * arm_.gripper.stroke);
}

std::string Jaws::whyNoGrasps() const {
  const Object& object = scene_.object;
  const char* source = object.mesh && !object.boxes.empty() ? "`boxes`, which say where to grasp the mesh" : "`scale`";
  return fmt::format(
      "{} has no grasp that it can close on and back off from. With a `tolerance` of {:g} mm its gripper takes parts "
      "from {:.0f} to {:.0f} mm thick, "
      "with pads of {:.0f} by {:.0f} mm; check the object's {}, or fit fingers that suit it",
      arm_.name, 1e3 * scene_.settings.tolerance, 1e3 * std::max(0.0, gapOf(arm_, arm_.command.closed)), 1e3 * widest(),
      1e3 * arm_.gripper.pad[0], 1e3 * arm_.gripper.pad[1], object.grasps.empty() ? source : "`grasps`");
}

double Jaws::widest() const { return arm_.gripper.stroke - 2 * backOffClearance(); }

double Jaws::tipAt(double grip) const {
  const Vector3 moved = travelOfPad(arm_, 0, grip);
  return std::min(tipOfOpenHand() + arm_.tool.linear().col(2).dot(moved), arm_.gripper.pad[1] / 2);
}

int Jaws::levelFor(double width) const {
  const auto touching = std::ranges::find_if(gaps_, [&](double gap) { return gap <= width; });
  return std::min(static_cast<int>(touching - gaps_.begin()), ArmBodies::kLevels);
}

std::optional<Grasp> Jaws::closeAround(const Pose& tips) const {
  const auto [padWidth, padLength] = arm_.gripper.pad;
  const Vector3 corner(padWidth / 2, arm_.gripper.stroke / 2, 0);
  const auto points = material_.within(tips, {-corner - padLength * Vector3::UnitZ(), corner});
  if (points.empty()) return std::nullopt;
  const auto [low, high] = spanAlongY(points);
  const double tip = tipAt(bodies_.gripAt(levelFor(high - low)));
  return close(shifted(tips, tips.linear() * Vector3(0, (low + high) / 2, -tip)), high - low);
}

std::optional<Grasp> Jaws::closeAt(const Pose& tool) const {
  const Vector3 corner = Vector3(arm_.gripper.pad[0], arm_.gripper.stroke, arm_.gripper.pad[1]) / 2;
  const auto points = material_.within(tool, {-corner, corner});
  if (points.empty()) return std::nullopt;
  const auto [low, high] = spanAlongY(points);
  return close(tool, high - low);
}

std::optional<Grasp> Jaws::close(const Pose& tool, double width) const {
  if (width > widest()) return std::nullopt;
  const Pose objectInFlange = compose(arm_.tool, tool.inverse());
  // A URDF's fingers are seldom exactly `stroke` apart, so the neighbouring levels get a try.
  const auto stillTouches = [&](const Pose& at, double grip) {
    return std::ranges::all_of(
        std::array<Vector3, 4>{{{1, 0, 1}, {1, 0, -1}, {-1, 0, 1}, {-1, 0, -1}}}, [&](const Vector3& way) {
          return fingersTouch(compose(arm_.tool, shifted(at, kSlipMetres * (at.linear() * way)).inverse()), grip);
        });
  };
  for (const int nudge : {0, -2, 2, -4, 4}) {
    const int level = levelFor(width) + nudge;
    if (level < 1 || level > ArmBodies::kLevels) continue;
    if (auto grasp = hold(tool, bodies_.gripAt(level), kPlanned)) {
      const bool usable = pressesInsideRim(material_, arm_.gripper, tool, tipAt(grasp->grip)) &&
                          stillTouches(tool, grasp->grip) && canLetGo(objectInFlange, level) &&
                          !touchesForbidden(*grasp, kPadGive);
      return usable ? grasp : std::nullopt;
    }
  }
  return std::nullopt;
}

std::optional<Grasp> Jaws::holding(const Pose& tool, double grip) const { return hold(tool, grip, kJudged); }

std::optional<Grasp> Jaws::pressing(const Pose& tool, double grip) const {
  Grasp grasp{tool, grip, 0, {}};
  return findContacts(grasp, kJudged) ? std::optional(grasp) : std::nullopt;
}

std::optional<Grasp> Jaws::hold(const Pose& tool, double grip, const Margins& margins) const {
  const Pose objectInFlange = compose(arm_.tool, tool.inverse());
  if (!isClear(objectInFlange, grip, margins.clearance)) return std::nullopt;
  Grasp grasp{tool, grip, 0, {}};
  return fingersTouch(objectInFlange, grip) && findContacts(grasp, margins) ? std::optional(grasp) : std::nullopt;
}

bool Jaws::fingersTouch(const Pose& objectInFlange, double grip) const {
  std::array<bool, 2> touching{};
  for (const double share : {-kFingerPlay, 0.0}) {
    Hand spare;
    for (const Assembly::Part& part : bodies_.hand(arm_.loosened(grip, share), spare).actual.parts()) {
      const int finger = arm_.links[part.id].pad;
      if (finger >= 0 && !touching[finger])
        touching[finger] =
            part.tree->isNear(*object_.parts()[0].tree, relative(part.pose, objectInFlange), {kTouchingGap / 2});
    }
    if (touching[0] && touching[1]) return true;
  }
  return false;
}

bool Jaws::findContacts(Grasp& grasp, const Margins& margins) const {
  const double rim = margins.rim;
  const auto [padWidth, padLength] = arm_.gripper.pad;
  const double halfGap = gapOf(arm_, grasp.grip) / 2;
  const double halfSpan = halfGap + kFingerPlay * arm_.gripper.stroke;
  const Eigen::AlignedBox3d window(Vector3(rim - padWidth / 2, -halfSpan, rim - padLength / 2),
                                   Vector3(padWidth / 2 - rim, halfSpan, tipAt(grasp.grip) - rim));
  const auto points = material_.within(grasp.tool, window);
  if (points.empty()) return false;
  const auto [low, high] = spanAlongY(points);
  if (high - low < 2 * halfGap - 2 * kFingerPlay * arm_.gripper.stroke) return false;
  // Boxes have no round sides.
  const auto pieces = scene_.object.mesh ? material_.piecesWithin(grasp.tool, window) : std::vector<Polygon>();
  for (int pad = 0; pad < 2; ++pad) {
    const double face = pad == 0 ? low : high;
    const Crest crest(pieces, face, pad == 0 ? -1 : 1, kPadGive);
    if (crest.isOnFlank() && !margins.takesFlanks) return false;
    for (unsigned corner = 0; corner < 4; ++corner) {
      // Not quite diagonal, so that rounding never has to break a tie.
      const Vector3 outward((corner & 1U) != 0 ? 1.013 : -1.013, 0, (corner & 2U) != 0 ? 1 : -1);
      Vector3 outmost = std::ranges::max(
          points, {}, [&](const Vector3& p) { return std::abs(p.y() - face) <= kPadGive ? p.dot(outward) : -1; });
      outmost.y() = pad == 0 ? -halfGap : halfGap;
      grasp.contacts[pad][corner] = apply(grasp.tool, crest.nearestTo(outmost));
    }
  }
  return true;
}

bool Jaws::canLetGo(const Pose& objectInFlange, int level) const {
  const auto backsOff = [&](double distance, double travel) {
    const Pose object = shifted(objectInFlange, distance * arm_.tool.linear().col(2));
    return !bodies_.handAt(0).actual.isNear(object_, object, {backOffClearance() + travel, travel});
  };
  const double metresPerLevel = bodies_.handSpeed() * std::abs(bodies_.gripAt(1) - bodies_.gripAt(0));
  const auto opens = [&](double distance, double travel) {
    const Hand& hand = bodies_.handAt(static_cast<int>(std::lround(distance / metresPerLevel)));
    return !hand.loosened.isNear(object_, objectInFlange, {kPlanningMargin + metresPerLevel / 2 + travel, travel});
  };
  return backsOff(0, 0) && isClearThroughout(backsOff, 0, scene_.settings.backOff) &&
         isClearThroughout(opens, 0, level * metresPerLevel);
}

Shape Jaws::padsOf(const Grasp& grasp) const {
  return Shape::box({arm_.gripper.pad[0], std::max(1e-6, gapOf(arm_, grasp.grip)), arm_.gripper.pad[1]},
                    shifted(grasp.tool, (tipAt(grasp.grip) - arm_.gripper.pad[1] / 2) * grasp.tool.linear().col(2)));
}

}  // namespace ompl::bimanual::detail
