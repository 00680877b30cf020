// Which bodies the lanes tier sets against each other, and with what clearance.

#include "ompl_bimanual/validity/collision/LaneSweep.h"

#include "ompl_bimanual/base/Dispatch.h"
#include "ompl_bimanual/model/bodies/ClearAngles.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "ompl_bimanual/validity/collision/LaneSweep.cpp"
#include <hwy/foreach_target.h>
// foreach_target.h must come first.
#include "ompl_bimanual/validity/collision/LaneDescent.h"

HWY_BEFORE_NAMESPACE();
namespace ompl::bimanual::detail::HWY_NAMESPACE {
namespace {

// NOLINTBEGIN(*-member-init): hot data is written before it is read

/// A stretch in which two parts travel less than this goes to the exact tier, in place of being split again.
constexpr float kFinestTravel = 1e-4F;

/// Too large for the stack, and kept so that a check allocates nothing.
struct Scratch {
  std::array<PosedArm, 2> arms;
  PosedObject object;
  Poses fixtureFrame;
  Motions fixtureMotion;
  PlacedBody fixture;
};

/// Two bodies, of which the first counts as still.
struct Meeting {
  std::array<PlacedBody*, 2> bodies;
  int group;
  double clearance;
  LaneMask lanes;
  /// For two bodies of one robot.
  const PairTable* only = nullptr;
  /// Their motions against the last frame that moves both.
  std::array<const Motions*, 2> bounds{bodies[0]->whole.motion, bodies[1]->whole.motion};
  const ArmBodies::Bend* bend = nullptr;
  bool firstIsSupport = false;
};

class Sweep {
 public:
  HWY_INLINE Sweep(const CollisionWorld& world, const Scope& scope, const LaneBlock& block, int first, Scratch& scratch,
                   LaneVerdicts& verdicts)
      : read_(block, first), world_(world), scope_(scope), first_(first), scratch_(scratch), verdicts_(verdicts) {
    unsigned open = (1U << block.count) - 1;
    for (unsigned hits = verdicts.hits; hits != 0;) open &= ~static_cast<unsigned>(block.endsWith[takeBit(hits)]);
    open_ = ownLanes(open);
    for (int lane = 0; lane < Floats::kCount; ++lane) endsWith_[lane] = ownLanes(block.endsWith[first + lane]);
  }

  /// The likeliest collisions come first.
  void run() {
    if (open_ == 0) return;
    if (scope_.object || scope_.arms[0] || scope_.arms[1]) scratch_.object.pose(world_.object.lanes, read_);
    if (scope_.object) objectOnFixtures();
    for (int a = 0; a < 2 && open_ != 0; ++a) {
      if (scope_.arms[a] || scope_.betweenArms) scratch_.arms[a].pose(world_.arms[a], a, read_);
      if (!scope_.arms[a]) continue;
      armOnFixtures(a);
      armOnObject(a);
      armOnItself(a);
    }
    if (scope_.betweenArms && open_ != 0) armOnArm();
    verdicts_.hits |= hits_ << first_;
  }

 private:
  HWY_INLINE LaneMask ownLanes(unsigned ofBlock) const { return ofBlock >> first_ & Floats::kAll; }
  HWY_INLINE unsigned movingFrames(int a) const { return world_.arms[a].solidFrames() & ~1U; }
  HWY_INLINE unsigned framesNear(int a, const Extents& other) const {
    return scratch_.arms[a].framesNear(other, scope_.margin + world_.tolerance, open_);
  }
  static HWY_INLINE Extents extentsOf(const Fixture& fixture) {
    return {sameVectors(fixture.low), sameVectors(fixture.high)};
  }
  static HWY_INLINE int takeOutermost(unsigned& frames) {
    const int frame = static_cast<int>(std::bit_width(frames)) - 1;
    frames ^= 1U << frame;
    return frame;
  }

  static HWY_INLINE int groupOf(int first, int second) { return (first * 19 + second) & 63; }
  static HWY_INLINE int idOf(int a, int frame) { return 1 + 9 * a + frame; }
  HWY_INLINE LaneMask lanesOf(int group) const { return hasBit(read_.block().pairGroups, group) ? open_ : 0; }

  PlacedBody* placeFixture(const Fixture& fixture, bool isLowered) {
    scratch_.fixtureFrame = Poses::same(kNoMove.columns, kNoMove.columns[3]);
    if (isLowered) scratch_.fixtureFrame.origin[2] = -static_cast<float>(kSink);
    scratch_.fixtureMotion = Motions::none();
    scratch_.fixtureMotion.rounding = kRounding * fixture.lanes.radius;
    PlacedBody& placed = scratch_.fixture;
    placed.body = &fixture.lanes;
    placed.owner = isLowered ? PartOfCell::kSupport : PartOfCell::kFixture;
    placed.hasParts = false;
    placed.whole.place(scratch_.fixtureFrame, scratch_.fixtureMotion, fixture.lanes.box, 0.F);
    return &placed;
  }

  /// With no margin: a query may put the object as near to something as it likes, and it must still get away.
  void objectOnFixtures() {
    PosedObject& object = scratch_.object;
    const std::vector<Fixture>& fixtures = world_.fixtures.all();
    bool knowsLowest = false;
    Floats lowest = 0.F;
    for (int index = 0; index < std::ssize(fixtures); ++index) {
      const Fixture& fixture = fixtures[index];
      if (!fixture.blocksObject) continue;
      const int group = groupOf(0, index);
      LaneMask lanes = lanesOf(group) & mayMeet(extentsOf(fixture), object.placed.whole, fixture.clearance + kSink);
      if (lanes != 0 && fixture.top) {
        if (!std::exchange(knowsLowest, true)) lowest = object.lowest(world_.object);
        lanes &= ~(lowest > static_cast<float>(*fixture.top - kSink));
      }
      if (lanes != 0)
        meet({{placeFixture(fixture, fixture.top.has_value()), &object.placed}, group, fixture.clearance, lanes});
    }
  }

  void armOnFixtures(int a) {
    auto& placed = scratch_.arms[a].placed;
    for (const int index : world_.fixtures.inReachOf(a)) {
      const Fixture& fixture = world_.fixtures.all()[index];
      const double clearance = scope_.margin + std::max(fixture.clearance, world_.tolerance);
      const Extents extents = extentsOf(fixture);
      PlacedBody* still = nullptr;
      for (unsigned frames = scratch_.arms[a].framesNear(extents, clearance, open_); frames != 0;) {
        const int frame = takeOutermost(frames);
        const LaneMask near = open_ & mayMeet(extents, placed[frame].whole, clearance);
        const int group = groupOf(idOf(a, frame), 2 * kMaxArmFrames + index);
        if (near == 0 || lanesOf(group) == 0) continue;
        if (still == nullptr) still = placeFixture(fixture, false);
        meet({.bodies = {still, &placed[frame]},
              .group = group,
              .clearance = clearance,
              .lanes = near,
              .firstIsSupport = fixture.top.has_value()});
      }
    }
  }

  void armOnObject(int a) {
    unsigned frames = framesNear(a, scratch_.object.placed.whole);
    if (!scope_.grippersOnObject) frames &= ~(1U << world_.arms[a].arm().flangeFrame);
    while (frames != 0) {
      const int frame = takeOutermost(frames);
      meetIfNear(scratch_.object.placed, scratch_.arms[a].placed[frame], groupOf(idOf(a, frame), 0));
    }
  }

  void armOnArm() {
    // Each arm meets the links that both have among its self pairs.
    const auto ownOf = [&](int a, unsigned frames) { return frames & ~world_.arms[a].arm().sharedFrames; };
    for (unsigned own = ownOf(0, framesNear(0, scratch_.arms[1].inner) | framesNear(0, scratch_.arms[1].outer));
         own != 0;) {
      const int frame = takeOutermost(own);
      for (unsigned others = ownOf(1, framesNear(1, scratch_.arms[0].placed[frame].whole)); others != 0;) {
        const int other = takeOutermost(others);
        meetIfNear(scratch_.arms[0].placed[frame], scratch_.arms[1].placed[other],
                   groupOf(idOf(0, frame), idOf(1, other)), world_.arms.pairsBetweenArms());
      }
    }
  }

  HWY_INLINE void meetIfNear(PlacedBody& still, PlacedBody& moving, int group, const PairTable* only = nullptr) {
    const double clearance = scope_.margin + world_.tolerance;
    const LaneMask lanes = lanesOf(group) & mayMeet(still.whole, moving.whole, clearance);
    if (lanes != 0) meet({{&still, &moving}, group, clearance, lanes, only});
  }

  void armOnItself(int a) {
    const ArmBodies& bodies = world_.arms[a];
    PosedArm& posed = scratch_.arms[a];
    // Links that always pass close by each other could never keep a wide margin.
    const double margin = std::min(scope_.margin, kPlanningMargin);
    for (unsigned own = movingFrames(a); own != 0;) {
      const int frame = takeOutermost(own);
      for (unsigned others = bodies.selfFrames(frame); others != 0;) {
        const int other = takeOutermost(others);
        const int group = groupOf(idOf(a, frame), idOf(a, other));
        LaneMask lanes = lanesOf(group) & mayMeet(posed.placed[other].whole, posed.placed[frame].whole, margin);
        // One joint's sectors are quicker to look up than the two bodies' boxes are to test; two joints' are not.
        const ArmBodies::Bend* bend = bodies.bendBetween(frame, other);
        if (lanes != 0 && bend != nullptr && bend->angles->joints() == 1)
          lanes = notClearByAngles(a, *std::exchange(bend, nullptr), lanes);
        if (lanes == 0) continue;
        const std::size_t shared = std::popcount(bodies.movers(frame) & bodies.movers(other));
        std::array<Motions, 2> bounds;
        posed.boundByLevers(other, shared, bounds[0]);
        posed.boundByLevers(frame, shared, bounds[1]);
        meet({{&posed.placed[other], &posed.placed[frame]},
              group,
              margin,
              lanes,
              &bodies.selfLinks(),
              {bounds.data(), &bounds[1]},
              bend});
      }
    }
  }

  LaneMask notClearByAngles(int a, const ArmBodies::Bend& bend, LaneMask lanes) const {
    std::array<Floats, 2> middle{0.F, 0.F};
    std::array<Floats, 2> half{0.F, 0.F};
    for (int j = 0; j < bend.angles->joints(); ++j) {
      const LaneFrame& joint = world_.arms[a].lanes().frames[bend.frames[j]];
      const LaneBlock::Ramp& ramp = read_.block().joints[a][joint.variable];
      const Floats start = read_(ramp.start);
      const Floats change = read_(ramp.change);
      middle[j] = joint.multiplier * (start + read_.middle * change) + joint.offset;
      half[j] = scratch_.arms[a].rates[bend.frames[j]] +
                2 * kRounding * (1.F + std::abs(joint.multiplier) * (abs(start) + abs(change)));
    }
    // Whole sectors that are known to be clear settle most lanes together.
    constexpr auto kPerRadian = static_cast<float>(ClearAngles::kSectors / kTurn);
    const Floats first = hn::Floor((kPerRadian * (middle[0] - half[0])).raw);
    const Floats last = hn::Floor((kPerRadian * (middle[0] + half[0])).raw);
    const std::uint32_t sectors = bend.angles->clearSectors();
    lanes &= ~(isIn(sectors, first) & isIn(sectors, last) & (last - first < 1.5F));
    return static_cast<LaneMask>(keepBits(lanes, [&](int lane) {
      return !bend.angles->covers({middle[0][lane], middle[1][lane]}, {half[0][lane], half[1][lane]});
    }));
  }

  static HWY_INLINE LaneMask isIn(std::uint32_t sectors, const Floats& sector) {
    const hn::RebindToSigned<Floats::Tag> whole;
    const hn::RebindToUnsigned<Floats::Tag> bits;
    const auto index = hn::And(hn::BitCast(bits, hn::ConvertTo(whole, sector.raw)), hn::Set(bits, 31U));
    const auto bit = hn::And(hn::Shr(hn::Set(bits, sectors), index), hn::Set(bits, 1U));
    return Floats(hn::ConvertTo(Floats::Tag(), hn::BitCast(whole, bit))) > 0.5F;
  }

  static HWY_INLINE void setMargins(const Meeting& meeting, const Floats& opening, double clearance,
                                    Approach& approach) {
    const Motions& still = *meeting.bounds[0];
    const Motions& moving = *meeting.bounds[1];
    const auto kept = static_cast<float>(clearance);
    approach.slack = still.sag + moving.sag + opening + still.turning * (kept + still.travel + moving.travel + opening);
    approach.stillMargin = kept + approach.rounding;
    approach.sweptMargin = approach.stillMargin + approach.slack;
  }

  const Placed* partsOf(PlacedBody& placed) {
    const std::vector<LanePart>& parts = placed.body->parts;
    if (parts.size() == 1 && !parts[0].isJaw) return &placed.whole;
    if (std::exchange(placed.hasParts, true)) return placed.parts.data();
    if (placed.parts.size() < parts.size()) placed.parts.resize(parts.size());
    for (std::size_t i = 0; i < parts.size(); ++i) {
      if (parts[i].isJaw)
        placeJaw(placed, parts[i], false, placed.parts[i]);
      else
        placed.parts[i].place(*placed.whole.frame, *placed.whole.motion, parts[i].box, 0.F);
    }
    return placed.parts.data();
  }

  void placeJaw(const PlacedBody& hand, const LanePart& part, bool isLoosened, Placed& jaw) {
    PosedArm& arm = scratch_.arms[hand.owner];
    jaw.place(arm.jaws(isLoosened)[part.frame], *hand.whole.motion, part.box, arm.opening);
  }

  HWY_NOINLINE void meet(const Meeting& meeting) {
    PlacedBody& still = *meeting.bodies[0];
    PlacedBody& moving = *meeting.bodies[1];
    Approach approach;
    approach.spin = moving.whole.motion->spin - still.whole.motion->spin;
    approach.drift = moving.whole.motion->drift - still.whole.motion->drift;
    approach.rounding = still.whole.motion->rounding + moving.whole.motion->rounding;
    setMargins(meeting, still.whole.opening + moving.whole.opening, meeting.clearance, approach);
    const Overlap overlap = overlapOf(still.whole, moving.whole, approach, meeting.lanes);
    if (overlap.near == 0) return;

    const Placed* stillParts = partsOf(still);
    const Placed* movingParts = partsOf(moving);
    for (std::size_t i = 0; i < still.body->parts.size(); ++i) {
      const PartOfCell first{&still.body->parts[i], still.owner};
      for (std::size_t j = 0; j < moving.body->parts.size(); ++j) {
        const PartOfCell second{&moving.body->parts[j], moving.owner};
        if (meeting.only != nullptr && !meeting.only->contains(first.part->exact.id, second.part->exact.id)) continue;
        const std::array placed{stillParts + i, movingParts + j};
        if (placed[0] == &still.whole && placed[1] == &moving.whole)
          descend(meeting, {first, second}, placed, meeting.clearance, overlap, approach);
        else if (first.owner == PartOfCell::kObject && second.part->isJaw)
          meetObjectAndJaw(meeting, {first, second}, placed, overlap.near, approach);
        else
          meetParts(meeting, {first, second}, placed,
                    meeting.firstIsSupport && second.part->isSoft ? scope_.margin : meeting.clearance, overlap.near,
                    approach);
      }
    }
  }

  /// Jaws that grip need not keep the tolerance, and a finger may then touch the object within its play.
  void meetObjectAndJaw(const Meeting& meeting, std::array<PartOfCell, 2> parts, std::array<const Placed*, 2> placed,
                        LaneMask lanes, Approach& approach) {
    const LaneMask gripping = world_.tolerance == 0 || parts[1].part->isSoft
                                  ? lanes
                                  : lanes & ownLanes(read_.block().gripping[parts[1].owner]);
    meetParts(meeting, parts, placed, meeting.clearance, lanes & ~gripping, approach);
    Placed finger;
    if (gripping != 0 && parts[1].part->isPad) {
      placeJaw(*meeting.bodies[1], *parts[1].part, true, finger);
      placed[1] = &finger;
      parts[1].isLoosened = true;
    }
    meetParts(meeting, parts, placed, scope_.margin, gripping, approach);
  }

  HWY_INLINE void meetParts(const Meeting& meeting, const std::array<PartOfCell, 2>& parts,
                            const std::array<const Placed*, 2>& placed, double clearance, LaneMask lanes,
                            Approach& approach) {
    lanes &= open_ & mayMeet(*placed[0], *placed[1], clearance);
    if (lanes == 0) return;
    setMargins(meeting, placed[0]->opening + placed[1]->opening, clearance, approach);
    const Overlap overlap = overlapOf(*placed[0], *placed[1], approach, lanes);
    if (overlap.near != 0) descend(meeting, parts, placed, clearance, overlap, approach);
  }

  HWY_NOINLINE void descend(const Meeting& meeting, const std::array<PartOfCell, 2>& parts,
                            const std::array<const Placed*, 2>& placed, double clearance, Overlap overlap,
                            const Approach& approach) {
    if (meeting.bend != nullptr && !parts[1].part->isJaw) {
      overlap.near = notClearByAngles(parts[1].owner, *meeting.bend, overlap.near);
      overlap.touching &= overlap.near;
      if (overlap.near == 0) return;
    }
    LaneDescent descent({parts[0].part, parts[1].part}, {placed[0]->frame, placed[1]->frame}, approach,
                        endsWith_.data(), open_, hits_);
    descent.run(overlap);
    LaneMask unproved = descent.unproved & open_;
    if (unproved == 0) return;
    constexpr float kRoundingOfSpeed = 1e-4F;
    const Floats travel = norm(approach.velocityAt(placed[1]->box.origin)) +
                          norm(approach.spin) * parts[1].part->exact.tree->root().radius + approach.slack +
                          kRoundingOfSpeed * (placed[0]->motion->travel + placed[1]->motion->travel);
    const LaneMask doubtful = descent.doubtful | ~(travel > kFinestTravel);
    while (unproved != 0) {
      const int lane = takeBit(unproved);
      if (hasBit(doubtful, lane))
        verdicts_.doubts.push_back({first_ + lane, meeting.group, parts, clearance, travel[lane]});
      else
        verdicts_.unproved[first_ + lane] |= bitAt(meeting.group);
    }
  }

  BlockReader read_;
  const CollisionWorld& world_;
  const Scope& scope_;
  int first_;
  Scratch& scratch_;
  LaneVerdicts& verdicts_;
  std::array<LaneMask, Floats::kCount> endsWith_;
  /// The lanes that still need a verdict.
  LaneMask open_;
  LaneMask hits_ = 0;
};

// NOLINTEND(*-member-init)

void sweepKernel(const CollisionWorld& world, const Scope& scope, const LaneBlock& block, LaneVerdicts& verdicts) {
  thread_local const auto scratch = std::make_unique_for_overwrite<Scratch>();
  for (int first = 0; first < block.count; first += Floats::kCount)
    Sweep(world, scope, block, first, *scratch, verdicts).run();
}

}  // namespace
}  // namespace ompl::bimanual::detail::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace ompl::bimanual::detail {

void sweepLanes(const CollisionWorld& world, const Scope& scope, const LaneBlock& block, LaneVerdicts& verdicts) {
  BIMANUAL_DISPATCH(sweepKernel)(world, scope, block, verdicts);
}

}  // namespace ompl::bimanual::detail
#endif
