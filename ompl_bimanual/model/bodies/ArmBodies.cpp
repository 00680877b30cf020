#include "ompl_bimanual/model/bodies/ArmBodies.h"

#include <algorithm>

#include "ompl_bimanual/base/Batch.h"
#include "ompl_bimanual/base/Parallel.h"
#include "ompl_bimanual/model/bodies/ClearAngles.h"
#include "ompl_bimanual/model/bodies/Margins.h"
#include "ompl_bimanual/model/bodies/SelfPairs.h"

namespace ompl::bimanual::detail {
namespace {

/// The gripper is measured at every few levels, and this covers what happens between them.
constexpr double kBetweenLevels = 1.02;
constexpr int kLevelStride = 5;

/// The farthest that a sliding frame gets from its origin.
double strokeOf(const Arm& arm, const Frame& frame) {
  if (!frame.slides) return 0;
  const Joint& joint = arm.joints[frame.variable];
  return std::abs(frame.offset) + std::abs(frame.multiplier) * std::max(std::abs(joint.lower), std::abs(joint.upper));
}

}  // namespace

TreeStore::TreeStore(const Arms& arms) {
  for (const auto& arm : arms)
    for (const Link& link : arm->links)
      if (!link.shapes.empty() && indexOf(link) == std::ssize(links_)) links_.push_back(&link);
  trees_.resize(links_.size());
  parallelFor(links_.size(), [&](std::size_t i) { trees_[i] = std::make_unique<BoxTree>(links_[i]->shapes); });
}

std::ptrdiff_t TreeStore::indexOf(const Link& link) const {
  const auto same = [](const Shape& a, const Shape& b) {
    return a.kind == b.kind && a.mesh == b.mesh && a.size == b.size && a.pose.matrix() == b.pose.matrix();
  };
  const auto sameShapes = [&](const Link* known) { return std::ranges::equal(known->shapes, link.shapes, same); };
  return std::ranges::find_if(links_, sameShapes) - links_.begin();
}

const BoxTree* TreeStore::treeOf(const Link& link) const {
  return link.shapes.empty() ? nullptr : trees_[indexOf(link)].get();
}

ArmBodies::ArmBodies(const Arm& arm, const TreeStore& store, const ArmBodies* other)
    : arm_(arm), selfLinks_(arm.links.size()) {
  std::vector<std::vector<Assembly::Part>> parts(arm.armFrames);
  for (int i = 0; i < std::ssize(arm.links); ++i) {
    const Link& link = arm.links[i];
    trees_.push_back(store.treeOf(link));
    if (link.shapes.empty()) continue;
    solidFrames_ |= 1U << (arm.inGripper(link) ? arm.flangeFrame : link.frame);
    if (!arm.inGripper(link)) parts[link.frame].push_back({trees_.back(), link.offset, i});
  }
  for (auto& group : parts) bodies_.emplace_back(std::move(group));

  std::vector<Assembly::Part> fixed = handAt(0).actual.parts();
  std::erase_if(fixed, [&](const Assembly::Part& part) {
    return arm.links[part.id].frame != arm.flangeFrame || arm.links[part.id].isSoft;
  });
  palm_ = Assembly(std::move(fixed), arm.tool.linear());
  for (int frame = 1; frame < arm.armFrames; ++frame) measureLevers(frame);
  measureHandSpeed();
  findSelfPairs();
  describeForLanes();
  findBends(other != nullptr && bendsLike(*other) ? other : nullptr);
}

void ArmBodies::findBends(const ArmBodies* twin) {
  std::vector<std::pair<int, int>> pairs;
  for (int frame = 1; frame < arm_.armFrames; ++frame) {
    for (unsigned others = selfFrames_[frame] & (movers_[frame] | 1U); others != 0;) {
      const int base = takeBit(others);
      const int joints = std::popcount(movers_[frame] & ~movers_[base]);
      // Of links three joints apart, only the hand is near the other often enough to repay the proofs.
      if (base == arm_.flangeFrame || (joints != 2 && (joints != 3 || frame != arm_.flangeFrame))) continue;
      if (twin != nullptr && base > 0)
        bends_[frame][base] = twin->bends_[frame][base];
      else
        pairs.emplace_back(frame, base);
    }
  }
  parallelFor(pairs.size(), [&](std::size_t i) {
    const auto [frame, base] = pairs[i];
    bends_[frame][base] = bendOf(frame, base);
  });
}

/// All but the first frame, which the base moves, and the links that never move.
bool ArmBodies::bendsLike(const ArmBodies& other) const {
  const auto sameFrame = [](const Frame& a, const Frame& b) {
    return std::tie(a.parent, a.slides, a.variable, a.multiplier, a.offset) ==
               std::tie(b.parent, b.slides, b.variable, b.multiplier, b.offset) &&
           (a.parent == 0 || isSame(a.origin, b.origin));
  };
  const auto sameLink = [](const Link& a, const Link& b) {
    return a.frame == b.frame && (a.frame == 0 || isSame(a.offset, b.offset));
  };
  const Arm& theirs = other.arm_;
  return trees_ == other.trees_ && selfLinks_ == other.selfLinks_ && arm_.flangeFrame == theirs.flangeFrame &&
         arm_.command.open == theirs.command.open && arm_.command.closed == theirs.command.closed &&
         std::ranges::equal(arm_.frames, theirs.frames, sameFrame) &&
         std::ranges::equal(arm_.links, theirs.links, sameLink);
}

double ArmBodies::gripAt(int level) const {
  return std::lerp(arm_.command.open, arm_.command.closed, static_cast<double>(level) / kLevels);
}

double ArmBodies::levelOf(double grip) const {
  return kLevels * (grip - arm_.command.open) / (arm_.command.closed - arm_.command.open);
}

double ArmBodies::halfOpened(double grip) const { return gripAt(static_cast<int>(std::lround(levelOf(grip))) / 2); }

const Hand& ArmBodies::handAt(int level) const {
  std::call_once(handsBuilt_[level], [&] { hands_[level] = makeHand(gripAt(level)); });
  return hands_[level];
}

const Hand& ArmBodies::hand(double grip, Hand& spare) const {
  const double position = levelOf(grip);
  const int level = static_cast<int>(std::clamp(position + 0.5, 0.0, double{kLevels}));
  if (std::abs(position - level) < 1e-6) return handAt(level);
  spare = makeHand(grip);
  return spare;
}

Hand ArmBodies::makeHand(double grip) const {
  std::vector<Assembly::Part> actual;
  std::vector<Assembly::Part> loosened;
  for (int i = 0; i < std::ssize(arm_.links); ++i) {
    const Link& link = arm_.links[i];
    if (trees_[i] == nullptr || !arm_.inGripper(link)) continue;
    actual.push_back({trees_[i], arm_.poseInFlange(link, grip), i});
    loosened.push_back(actual.back());
    if (link.pad >= 0) loosened.back().pose = shifted(arm_.poseInFlange(link, arm_.loosened(grip)), arm_.padsGive);
  }
  return {Assembly(std::move(actual), arm_.tool.linear()), Assembly(std::move(loosened), arm_.tool.linear())};
}

void ArmBodies::findSelfPairs() {
  const auto touch = [&](int i, int j, const std::vector<Pose>& poses) {
    return trees_[i]->isNear(*trees_[j], relative(poses[i], poses[j]), {kFlushGap});
  };
  const auto frameOf = [&](int i) { return arm_.inGripper(arm_.links[i]) ? arm_.flangeFrame : arm_.links[i].frame; };
  for (const auto& [i, j] : selfPairs(arm_, touch)) {
    // Such pairs are near each other all the time, which would make them the dearest of every check.
    if (frameOf(j) > 0 && arm_.frames[frameOf(j)].parent == arm_.links[i].frame && alwaysPass(j, i)) continue;
    selfLinks_.add(i, j);
    selfLinks_.add(j, i);
    selfFrames_[std::max(frameOf(i), frameOf(j))] |= 1U << std::min(frameOf(i), frameOf(j));
  }
}

bool ArmBodies::alwaysPass(int outer, int inner) const {
  const Link& link = arm_.links[outer];
  const Frame& joint = arm_.frames[arm_.inGripper(link) ? arm_.flangeFrame : link.frame];
  if (joint.slides) return false;
  const Pose innerOnAxis = relative(joint.origin, arm_.links[inner].offset);
  const Revolved room = revolve({{trees_[outer], link.offset, outer}}, Pose::Identity());
  const auto isApartFrom = [&](const std::vector<Shape>& cylinders) {
    return !cylinders.empty() && !BoxTree(cylinders).isNear(*trees_[inner], innerOnAxis, {kFlushGap});
  };
  return isApartFrom({room.cylinder()}) || isApartFrom(room.cylinders());
}

std::vector<Assembly::Part> ArmBodies::partsFacing(int frame, int other) const {
  const auto partsOf = [&](int i) { return (i == arm_.flangeFrame ? handAt(0).actual : bodies_[i]).parts(); };
  std::vector<Assembly::Part> parts = partsOf(frame);
  const std::vector<Assembly::Part> others = partsOf(other);
  std::erase_if(parts, [&](const Assembly::Part& own) {
    return std::ranges::none_of(others, [&](const auto& part) { return selfLinks_.contains(own.id, part.id); });
  });
  return parts;
}

Revolved ArmBodies::revolve(const std::vector<Assembly::Part>& parts, const Pose& toAxis) const {
  Revolved revolved;
  const auto addBox = [&](const Bounds& box, double margin) {
    std::array<Vector3, 8> corners;
    for (unsigned corner = 0; corner < 8; ++corner) corners[corner] = box.corner(corner);
    revolved.add(corners, margin);
  };
  for (const Assembly::Part& part : parts) {
    const Link& link = arm_.links[part.id];
    if (link.frame >= arm_.armFrames) {
      for (int level = 0; level <= kLevels; level += kLevelStride)
        addBox(part.tree->bounds().moved(compose(toAxis, arm_.poseInFlange(link, gripAt(level)))),
               handSpeed_ * std::abs(gripAt(kLevelStride) - gripAt(0)) / 2);
      continue;
    }
    for (const Shape& shape : link.shapes) {
      const Pose pose = compose(toAxis, compose(part.pose, shape.pose));
      if (!shape.mesh) {
        addBox({pose, shape.size / 2}, 0);
        continue;
      }
      revolved.add(*shape.mesh, pose);
    }
  }
  return revolved;
}

/// Revolves whichever of the two bodies is slimmer about its joint; the hand always, since its shape varies.
ArmBodies::Bend ArmBodies::bendOf(int frame, int base) const {
  std::vector<int> joints;
  std::vector<Pose> chain;
  for (unsigned between = movers_[frame] & ~movers_[base]; between != 0;) {
    const Frame& joint = arm_.frames[joints.emplace_back(takeBit(between))];
    if (joint.slides) return {};
    chain.push_back(joint.origin);
  }
  auto above = partsFacing(frame, base);
  // Revolved jaws take so much room that they would leave little to prove.
  if (joints.size() > 2)
    std::erase_if(above, [&](const Assembly::Part& part) { return arm_.links[part.id].frame != frame; });
  if (above.empty()) return {};
  const auto below = partsFacing(base, frame);
  const Revolved top = revolve(above, Pose::Identity());
  if (frame != arm_.flangeFrame) {
    // Seen from above, the upper joint turns the other way, which a half turn about x undoes.
    const Pose flip = poseOf(Vector3(1, -1, -1).asDiagonal(), Vector3::Zero());
    if (const Revolved bottom = revolve(below, chain[0].inverse()); bottom.radius() < top.radius())
      return {
          {frame, frame},
          std::make_shared<ClearAngles>(Assembly(above), std::vector{flip, compose(flip, chain[1].inverse())}, bottom)};
  }
  return {{joints[0], joints[joints.size() - 2]},
          std::make_shared<ClearAngles>(Assembly(below), std::move(chain), top)};
}

void ArmBodies::measureLevers(int frame) {
  double fromOrigin = 0;
  double fromAxis = 0;
  const auto include = [&](const Assembly& assembly) {
    for (unsigned corner = 0; corner < 8; ++corner) {
      const Vector3 point = assembly.bounds().corner(corner);
      fromOrigin = std::max(fromOrigin, kBetweenLevels * point.norm());
      fromAxis = std::max(fromAxis, kBetweenLevels * point.head<2>().norm());
    }
  };
  if (frame != arm_.flangeFrame) include(bodies_[frame]);
  for (int level = 0; frame == arm_.flangeFrame && level <= kLevels; level += kLevelStride)
    include(handAt(level).actual);

  for (int mover = frame; mover > 0; mover = arm_.frames[mover].parent) {
    const Frame& joint = arm_.frames[mover];
    movers_[frame] |= 1U << mover;
    levers_[frame][mover] = joint.slides ? 1 : fromAxis;
    fromOrigin += strokeOf(arm_, joint);
    if (joint.parent == 0) span_ = std::max(span_, fromOrigin + metresBetween(joint.origin, arm_.frames[1].origin));
    fromAxis = fromOrigin + joint.origin.translation().head<2>().norm();
    fromOrigin += joint.origin.translation().norm();
  }
}

void ArmBodies::measureHandSpeed() {
  for (int level = kLevelStride; level <= kLevels; level += kLevelStride) {
    const auto& before = handAt(level - kLevelStride).actual.parts();
    const auto& after = handAt(level).actual.parts();
    for (std::size_t i = 0; i < after.size(); ++i) {
      const Bounds& bounds = after[i].tree->bounds();
      const Vector3 center = bounds.pose.translation();
      const double moved = (apply(after[i].pose, center) - apply(before[i].pose, center)).norm() +
                           radiansBetween(after[i].pose, before[i].pose) * bounds.half.norm();
      handSpeed_ = std::max(handSpeed_, kBetweenLevels * moved / std::abs(gripAt(kLevelStride) - gripAt(0)));
    }
  }
}

LaneBody ArmBodies::handInLanes() const {
  const Matrix3 axes = arm_.tool.linear();
  std::vector<Vector3> corners;
  for (int level = 0; level <= kLevels; level += kLevelStride)
    for (unsigned corner = 0; corner < 8; ++corner) corners.push_back(handAt(level).actual.bounds().corner(corner));
  Bounds envelope = Bounds::around(corners, axes);
  envelope.half.array() += handSpeed_ * std::abs(gripAt(kLevelStride) - gripAt(0)) / 2;

  LaneBody hand;
  hand.box = envelope.box();
  hand.radius = static_cast<float>(envelope.pose.translation().norm() + envelope.half.norm());
  for (const Assembly::Part& part : handAt(0).actual.parts()) {
    const Link& link = arm_.links[part.id];
    LanePart& own = hand.parts.emplace_back(Assembly::Part{part.tree, link.offset, part.id}, link.frame);
    own.isSoft = link.isSoft;
    own.isJaw = link.frame != arm_.flangeFrame || link.isSoft;
    own.isPad = link.pad >= 0;
  }
  return hand;
}

void ArmBodies::describeForLanes() {
  for (const Frame& frame : arm_.frames) lanes_.frames.emplace_back(frame);
  lanes_.scale = static_cast<float>(arm_.frames[1].origin.translation().norm() + span_);
  for (int frame = 0; frame < arm_.armFrames; ++frame) {
    lanes_.bodies.push_back(frame == arm_.flangeFrame ? handInLanes() : LaneBody(bodies_[frame], frame));
    std::vector<Lever>& levers = lanes_.levers.emplace_back();
    for (unsigned movers = movers_[frame]; movers != 0;) {
      const int mover = takeBit(movers);
      levers.push_back({mover, static_cast<float>(levers_[frame][mover])});
    }
    for (const LanePart& part : lanes_.bodies.back().parts)
      lanes_.scale = std::max(lanes_.scale, static_cast<float>(part.exact.pose.translation().norm()));
  }
  lanes_.scale = std::max(lanes_.scale, lanes_.bodies[0].radius);
}

}  // namespace ompl::bimanual::detail
