#include <fmt/format.h>

#include <utility>
#include "ompl_bimanual/model/scene/Nests.h"
#include "ompl_bimanual/model/scene/SceneRules.h"
#include "ompl_bimanual/validity/collision/FastChecker.h"

namespace ompl::bimanual::detail {

namespace {

struct PosedPart {
  const BoxTree* tree;
  Pose pose;
  Vector3 center;
  int link;
};

void addParts(const Assembly& assembly, const Pose& at, std::vector<PosedPart>& parts) {
  for (const Assembly::Part& part : assembly.parts()) {
    const Pose pose = compose(at, part.pose);
    parts.push_back({part.tree, pose, apply(pose, part.tree->bounds().pose.translation()), part.id});
  }
}

/// Lowers `gap` to that of the two parts, but leaves naming them to the caller.
bool narrows(const PosedPart& a, const PosedPart& b, FastChecker::Gap& gap) {
  if ((a.center - b.center).norm() > a.tree->bounds().half.norm() + b.tree->bounds().half.norm() + gap.metres)
    return false;
  const Separation found = a.tree->separation(*b.tree, relative(a.pose, b.pose), gap.metres);
  if (found.metres >= gap.metres) return false;
  gap.metres = found.metres;
  gap.points = {apply(a.pose, found.onFirst), apply(a.pose, found.onSecond)};
  return true;
}

/// `moving` is the first body of the gap.
bool narrowsAny(const std::vector<PosedPart>& parts, const PosedPart& moving, FastChecker::Gap& gap) {
  const double before = gap.metres;
  for (const PosedPart& part : parts) narrows(moving, part, gap);
  return gap.metres < before;
}

/// Of the object's parts below the support's top, unless a part is above the support.
bool narrowsToSides(const Support& support, const PosedPart& object, double tolerance, FastChecker::Gap& gap) {
  const auto separationFrom = [&](const Shape& shape) {
    return BoxTree(std::array{shape}).separation(*object.tree, object.pose, gap.metres);
  };
  // Just below the top, the nearest point would be on that and not on a side.
  const double lowered = std::min(kRestingTolerance + tolerance, support.size.z() - 1e-6);
  const Separation found = separationFrom(
      Shape::box(support.size - lowered * Vector3::UnitZ(), shifted(support.pose, {0, 0, -lowered / 2})));
  if (found.metres >= gap.metres || separationFrom(roomAbove(support)).metres == 0) return false;
  gap.metres = found.metres;
  gap.points = {found.onSecond, found.onFirst};
  return true;
}

std::vector<PosedPart> movingParts(const ArmBodies& bodies, const Configuration& state, int a) {
  const Arm& arm = bodies.arm();
  FramePoses frames;
  arm.poseFrames(state.arms[a], frames);
  Hand spare;
  std::vector<PosedPart> parts;
  for (int i = 1; i < arm.armFrames; ++i)
    addParts(i == arm.flangeFrame ? bodies.hand(state.grippers[a], spare).actual : bodies.body(i), frames[i], parts);
  return parts;
}

}  // namespace

std::optional<int> FastChecker::narrowGap(std::span<const Configuration> states, const std::array<bool, 2>& gripping,
                                          bool isCarried, Gap& gap) const {
  // Most states are shown to be no nearer than the nearest so far by one ordinary check.
  constexpr double kPrecision = 1e-5;
  const auto scope = [&] {
    return Scope{.object = false,
                 .grippersOnObject = !isCarried,
                 .margin = std::max(0.0, gap.metres - world_.tolerance - kPrecision),
                 .gripping = gripping};
  };
  const BatchMask farther = whichStatesAreFree(states, scope());
  std::optional<int> nearest;
  allInSpreadOrder(static_cast<int>(states.size()), [&](int i) {
    const double before = gap.metres;
    if (i == 0 || !isSame(states[i].object, states[0].object)) narrowObjectsGap(states[i].object, gap);
    if (!hasBit(farther, i) && !(nearest && isFree(states[i], scope()))) narrowArmsGap(states[i], gripping, gap);
    if (gap.metres < before) nearest = i;
    return true;
  });
  return nearest;
}

void FastChecker::narrowObjectsGap(const Pose& object, Gap& gap) const {
  std::vector<PosedPart> parts;
  addParts(world_.object.assembly, object, parts);
  const Nest* nest = nestAround(nests_, object, kStraight);
  std::vector<PosedPart> still;
  const double lowest = world_.object.hull.lowest(object);
  for (const Fixture& fixture : world_.fixtures.all()) {
    if (!fixture.blocksObject || (nest != nullptr && touches(*nest, fixture.name))) continue;
    still.clear();
    if (!fixture.top) addParts(fixture.body, Pose::Identity(), still);
    if (narrowsAny(still, parts[0], gap)) gap.between = "the object and " + fixture.name;
    if (fixture.marginOf && lowest < topOf(*fixture.marginOf) - kRestingTolerance &&
        narrowsToSides(*fixture.marginOf, parts[0], world_.tolerance, gap))
      gap.between = "the object and the side of " + fixture.name;
  }
}

void FastChecker::narrowArmsGap(const Configuration& state, const std::array<bool, 2>& gripping, Gap& gap) const {
  std::vector<PosedPart> object;
  addParts(world_.object.assembly, state.object, object);
  std::vector<PosedPart> still;
  const std::array links{movingParts(world_.arms[0], state, 0), movingParts(world_.arms[1], state, 1)};
  const auto label = [&](int a, const PosedPart& part) {
    return fmt::format("{}/{}", world_.arms[a].arm().name, world_.arms[a].arm().links[part.link].name);
  };

  for (int a = 0; a < 2; ++a) {
    const Arm& arm = world_.arms[a].arm();
    for (const PosedPart& own : links[a]) {
      const bool isJaw = arm.links[own.link].frame >= arm.armFrames;
      if (!arm.links[own.link].isSoft && (!isJaw || !gripping[a]) && narrows(own, object[0], gap))
        gap.between = label(a, own) + " and the object";
    }
  }
  const auto isOwn = [&](int a, const PosedPart& part) {
    return !world_.arms[a].arm().isShared(world_.arms[a].arm().links[part.link]);
  };
  const PairTable* only = world_.arms.pairsBetweenArms();
  for (const PosedPart& own : links[0])
    for (const PosedPart& other : links[1])
      if (isOwn(0, own) && isOwn(1, other) && (only == nullptr || only->contains(own.link, other.link)) &&
          narrows(own, other, gap))
        gap.between = label(0, own) + " and " + label(1, other);
  for (const Fixture& fixture : world_.fixtures.all()) {
    still.clear();
    addParts(fixture.body, Pose::Identity(), still);
    for (int a = 0; a < 2; ++a)
      for (const PosedPart& own : links[a])
        if (fixture.blocksArms[a] && !(fixture.top && world_.arms[a].arm().links[own.link].isSoft) &&
            narrowsAny(still, own, gap))
          gap.between = label(a, own) + " and " + fixture.name;
  }
}

}  // namespace ompl::bimanual::detail
