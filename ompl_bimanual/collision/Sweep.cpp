// How FastChecker clears a state, a line or a path.

#include <algorithm>
#include <boost/container/small_vector.hpp>

#include "ompl_bimanual/collision/Course.h"
#include "ompl_bimanual/collision/FastChecker.h"

namespace ompl::bimanual::detail {
namespace {

/// A pair still unproved when it can travel less than this counts as touching.
constexpr double kLeastTravel = 2e-6;
/// A little less than the rule allows, to stay on its safe side.
constexpr double kSink = 0.9 * kRestingTolerance;

/// The pairs not yet proved apart, as a bit for each frame of an arm.
struct Pending {
  using Frames = std::uint16_t;
  std::array<Frames, 2> fixtures;
  std::array<Frames, 2> whichFixtures;  // bit i for every 16th fixture in reach, from the i-th
  std::array<Frames, 2> object;
  std::array<std::array<Frames, kMaxArmFrames>, 2> self;  // [arm][frame]: lower frames
  std::array<Frames, kMaxArmFrames> betweenArms;          // [first arm's frame]: second arm's frames
  Frames objectOnFixtures;

  bool operator==(const Pending&) const = default;
};

/// How a body moves in the middle of an interval. Rates are for the whole motion.
struct BodyMotion {  // NOLINT(*-member-init)
  Vector3 spin;
  Vector3 drift;  // the velocity of the body's point at the world's origin
  Vector3 center;
  double radius;
  double opening;  // the speed of a hand's jaws
  double speed;    // the most that any point gets
  double bend;     // the most that a point strays from its tangent within the interval
};

/// How far two bodies move against each other within `half`: next to nothing for two hands on one object.
///
/// Let a frame go on with the twist that `b` has now. A point p of `a` leaves it at the speed |v_a(p) - v_b(p)|, and
/// one of `b` at none. Beyond that each strays by its bend, and the frame by half² |spin_b| |v_b(p)| / 2.
double relativeTravel(const BodyMotion& a, const BodyMotion& b, double half) {
  const Vector3 spin = a.spin - b.spin;
  const double apart = (a.drift - b.drift + spin.cross(a.center)).norm() + spin.norm() * a.radius;
  return half * (apart + a.opening + b.opening + half * b.spin.norm() * (a.speed + apart + b.speed) / 2) + a.bend +
         b.bend;
}

/// An arm in the middle of an interval. The arrays are hot, and so are written before use, not cleared.
struct PosedArm {  // NOLINT(*-member-init)
  Joints q;
  FramePoses frames;
  std::array<BoxPack, kMaxArmFrames / BoxPack::kLanes> packs;
  std::array<double, kMaxArmFrames> travel;
  std::array<BodyMotion, kMaxArmFrames> motions;
  std::array<double, kMaxArmFrames> rates;   // of each frame's joint, over the whole motion
  std::array<double, kMaxArmFrames> strays;  // of each frame's joint, from the course
  double handRate = 0;
  const Hand* hand = nullptr;
  Hand spareHand;
};

}  // namespace

class FastChecker::Sweep {
 public:
  /// The grippers do on every line what they do on this one.
  Sweep(const FastChecker& world, const Configuration& from, const Configuration& to, const Scope& scope)
      : world_(world), scope_(scope) {
    for (int a = 0; a < 2 && world.tolerance_ > 0; ++a)
      gripping_[a] = scope.gripping ? (*scope.gripping)[a] : isGripping(world.arms_[a].arm(), a, from, to);
  }

  bool stateIsFree(const Configuration& state) {
    course_.origin = course_.end = &state;
    if (scope_.object) lowest_ = world_.object_.hull.lowest(state.object);
    Pending pending = everything();
    return narrow(0, 0, pending);
  }

  bool lineIsFree(const Configuration& from, const Configuration& to) {
    follow(Course::ofLine(from, to, world_.object_.radius));
    if (scope_.object)
      lowest_ =
          course_.lowestOfLine(std::min(world_.object_.hull.lowest(from.object), world_.object_.hull.lowest(to.object)),
                               world_.object_.radius);
    return halvesAreFree(everything());
  }

  /// Breadth first, so that a collision anywhere is met early.
  bool pathIsFree(std::span<const Configuration> path) {
    struct Run {
      int first;
      int last;
      Pending pending;
    };
    const Polyline polyline(path, world_.object_.radius, scope_.object ? &world_.object_.hull : nullptr);
    boost::container::small_vector<Run, 64> queue{{0, static_cast<int>(path.size()) - 1, everything()}};
    for (std::size_t next = 0; next < queue.size(); ++next) {
      auto [first, last, pending] = queue[next];
      lowest_ = polyline.lowest(first, last);
      if (last - first == 1) {
        follow(Course::ofLine(path[first], path[last], world_.object_.radius));
        if (!halvesAreFree(pending)) return false;
        continue;
      }
      follow(polyline.over(first, last));
      looksForHits_ = next < 3 || std::bit_width(static_cast<unsigned>(last - first)) % 2 == 0;
      if (!narrow(0, 0.5, pending)) return false;
      if (pending == Pending{}) continue;
      const int parts = last - first == 3 ? 3 : 2;
      for (int part = 0; part < parts; ++part)
        queue.push_back({first + (last - first) * part / parts, first + (last - first) * (part + 1) / parts, pending});
    }
    return true;
  }

  /// After a hit of one arm: the outer frame of the pair.
  int hitFrame() const { return frame_; }

 private:
  void follow(const Course& course) {
    course_ = course;
    for (int a = 0; a < 2; ++a) {
      const Arm& arm = world_.arms_[a].arm();
      for (int i = 1; i < arm.armFrames; ++i) {
        const Frame& frame = arm.frames[i];
        arms_[a].rates[i] = frame.multiplier * course.rates[a][frame.variable];
        arms_[a].strays[i] = std::abs(frame.multiplier) * course.strays[a][frame.variable];
      }
      arms_[a].handRate = world_.arms_[a].handSpeed() * std::abs(course.end->grippers[a] - course.origin->grippers[a]);
    }
  }

  /// Of the line that is being followed, breadth first.
  bool halvesAreFree(const Pending& doubtful) {
    struct Interval {
      double middle;
      double half;
      Pending pending;
    };
    boost::container::small_vector<Interval, 128> queue{{0.5, 0.5, doubtful}};
    for (std::size_t next = 0; next < queue.size(); ++next) {
      Interval interval = queue[next];
      // Looking is as dear as the proof, and only ends a hopeless motion sooner, so every other depth does without.
      looksForHits_ = interval.half > 0.2 || std::ilogb(interval.half) % 2 == 0;
      if (!narrow(interval.middle, interval.half, interval.pending)) return false;
      if (interval.pending == Pending{}) continue;
      for (const double side : {0.5, -0.5})
        queue.push_back({interval.middle + side * interval.half, interval.half / 2, interval.pending});
    }
    return true;
  }

  Pending everything() const {
    Pending all{};
    const auto moving = [&](int a) { return static_cast<Pending::Frames>(world_.arms_[a].solidFrames() & ~1U); };
    for (int a = 0; a < 2; ++a) {
      if (!scope_.arms[a]) continue;
      const ArmBodies& bodies = world_.arms_[a];
      all.fixtures[a] = all.object[a] = moving(a);
      all.whichFixtures[a] = std::numeric_limits<Pending::Frames>::max();
      if (!scope_.grippersOnObject) all.object[a] &= ~(1U << bodies.arm().flangeFrame);
      for (int i = 0; i < bodies.arm().armFrames; ++i) all.self[a][i] = bodies.selfFrames(i);
    }
    for (unsigned frames = scope_.betweenArms ? moving(0) : 0; frames != 0;)
      all.betweenArms[takeBit(frames)] = moving(1);
    all.objectOnFixtures = scope_.object ? 1 : 0;
    return all;
  }

  /// Drops the pairs that are apart throughout `middle ± half`. Returns false if one collides.
  bool narrow(double middle, double half, Pending& pending) {
    half_ = half;
    hit_ = false;
    poseObject(middle);
    const bool betweenArms = pending.betweenArms != decltype(pending.betweenArms){};
    if (pending.objectOnFixtures != 0) pending.objectOnFixtures = objectIsUnsure() ? 1 : 0;
    for (int a = 0; a < 2 && !hit_; ++a) {
      if (!betweenArms && (pending.fixtures[a] | pending.object[a]) == 0 && pending.self[a] == Pending{}.self[a])
        continue;
      poseArm(a, middle);
      pending.object[a] = unsureOnObject(a, pending.object[a]);
      narrowFixtures(a, pending);
      for (int i = world_.arms_[a].arm().armFrames; i-- > 0;)
        pending.self[a][i] = unsureOnSelf(a, i, pending.self[a][i]);
    }
    for (int i = world_.arms_[0].arm().armFrames; i-- > 0;)
      pending.betweenArms[i] = unsureOnOtherArm(i, pending.betweenArms[i]);
    return !hit_;
  }

  [[gnu::flatten]] void poseObject(double middle) {
    object_ = course_.objectAt(middle);
    const Bounds& bounds = world_.object_.assembly.bounds();
    objectBox_ = bounds.moved(object_).box();
    objectTravel_ = 0;
    if (!course_.objectMoves) return;
    const Vector3& shift = course_.objectShift;
    const Vector3& spin = course_.objectSpin;
    const Vector3 velocity = shift + spin.cross(object_.linear() * bounds.pose.translation());
    objectMotion_ = {spin,
                     shift - spin.cross(Vector3(object_.translation())),
                     Vector3::Zero(),
                     0,
                     0,
                     shift.norm() + spin.norm() * world_.object_.radius,
                     half_ * half_ * course_.objectCurving + course_.objectStray};
    objectTravel_ = half_ * (velocity.norm() + spin.norm() * bounds.half.norm()) + objectMotion_.bend;
  }

  /// A body's travel is the lesser of two bounds: by its levers, and by its velocity here plus the most that the
  /// joints can bend its path.
  [[gnu::flatten]] void poseArm(int a, double middle) {
    PosedArm& posed = arms_[a];
    const ArmBodies& bodies = world_.arms_[a];
    const Arm& arm = bodies.arm();
    const bool isFirst = posed.hand == nullptr;
    posed.q = course_.origin->arms[a];
    if (middle != 0) posed.q += middle * course_.rates[a];
    arm.poseFrames(posed.q, posed.frames);
    const double grip = course_.origin->grippers[a];
    posed.hand = &bodies.hand(grip + middle * (course_.end->grippers[a] - grip), posed.spareHand);
    if (isFirst) std::fill_n(posed.packs.begin(), (arm.armFrames + BoxPack::kLanes - 1) / BoxPack::kLanes, BoxPack{});
    posed.travel.fill(0);
    std::array<double, kMaxArmFrames> turning;  // NOLINT(*-member-init)
    posed.motions[0] = {Vector3::Zero(), Vector3::Zero(), Vector3::Zero(), 0, 0, 0, 0};
    turning[0] = 0;
    for (int i = 0; i < arm.armFrames; ++i) {
      const Bounds bounds = body(a, i).bounds().moved(posed.frames[i]);
      setLane(posed.packs[i / BoxPack::kLanes], i % BoxPack::kLanes, bounds.box());
      if (i == 0 || half_ == 0) continue;
      const Frame& frame = arm.frames[i];
      const Vector3 axis = posed.rates[i] * posed.frames[i].linear().col(2);
      const BodyMotion& parent = posed.motions[frame.parent];
      turning[i] = turning[frame.parent] + (frame.slides ? 0 : std::abs(posed.rates[i]));
      const auto [byLevers, stray] = leverage(a, i, bodies.movers(i));
      const BodyMotion& own =
          posed.motions[i] = {parent.spin + (frame.slides ? Vector3::Zero() : axis),
                              parent.drift + (frame.slides ? axis : Vector3(posed.frames[i].translation()).cross(axis)),
                              bounds.pose.translation(),
                              bounds.half.norm(),
                              i == arm.flangeFrame ? posed.handRate : 0,
                              byLevers,
                              half_ * half_ * turning[i] * byLevers + stray};
      const double here = (own.drift + own.spin.cross(own.center)).norm() + own.spin.norm() * own.radius + own.opening;
      posed.travel[i] = std::min(half_ * byLevers + stray, half_ * here + own.bend);
    }
  }

  /// The fastest that the joints of `movers`, and the gripper's, move a point of a frame's body, and the farthest
  /// that they take it off the course.
  std::pair<double, double> leverage(int a, int frame, unsigned movers) const {
    double stray = 0;
    double speed = frame == world_.arms_[a].arm().flangeFrame ? arms_[a].handRate : 0;
    while (movers != 0) {
      const int mover = takeBit(movers);
      const double lever = world_.arms_[a].lever(mover, frame);
      speed += lever * std::abs(arms_[a].rates[mover]);
      stray += lever * arms_[a].strays[mover];
    }
    return {speed, stray};
  }

  /// How far each joint gets from where it is posed.
  Joints jointSpread(int a) const {
    if (half_ == 0) return Joints::Zero(arms_[a].q.size());
    return half_ * course_.rates[a].cwiseAbs() + course_.strays[a];
  }

  const Assembly& body(int a, int frame) const {
    return frame == world_.arms_[a].arm().flangeFrame ? arms_[a].hand->actual : world_.arms_[a].body(frame);
  }

  OrientedBox boxOf(int a, int frame) const {
    return laneOf(arms_[a].packs[frame / BoxPack::kLanes], frame % BoxPack::kLanes);
  }

  /// Of `frames`, those whose boxes may come within `margin(frame)` of `box`.
  template <typename Margin>
  unsigned framesNear(int a, unsigned frames, const OrientedBox& box, Margin margin) const {
    unsigned near = 0;
    for (int first = 0; !hit_ && (frames >> first) != 0; first += BoxPack::kLanes) {
      LaneMargins margins;
      margins.fill(-1);  // clears the lanes that are not asked about
      for (unsigned lanes = (frames >> first) & 0xFFU; lanes != 0;) {
        const int lane = takeBit(lanes);
        margins[lane] = static_cast<float>(margin(first + lane));
      }
      near |= nearLanes(box, kNoMove, arms_[a].packs[first / BoxPack::kLanes], margins.data()) << first;
    }
    return near & frames;
  }

  /// Of `frames`, those for which `unsure` holds. The hand comes first, being the likeliest to collide.
  template <typename Unsure>
  unsigned keep(unsigned frames, Unsure unsure) const {
    unsigned kept = 0;
    while (frames != 0 && !hit_) {
      const unsigned bit = std::bit_floor(frames);
      frames ^= bit;
      if (unsure(std::countr_zero(bit))) kept |= bit;
    }
    return kept;
  }

  double tightened(double travel, const BodyMotion& a, const BodyMotion& b) const {
    return travel == 0 ? 0 : std::min(travel, relativeTravel(a, b, half_));
  }

  /// Might two bodies come within `clearance` in this interval? Notes a hit if they do.
  bool isUnsure(const Assembly& a, const Assembly& b, const Pose& bInA, double travel, double clearance,
                const PairTable* only = nullptr) {
    const bool last = travel < std::max(kLeastTravel, std::min(clearance, scope_.skin));
    if (!a.isNear(b, bInA, {clearance + travel, last ? 0 : travel}, only)) return false;
    hit_ = last || (looksForHits_ && a.isNear(b, bInA, {clearance, 0}, only));
    return true;
  }

  /// With no skin: a query may put the object as near to something as it likes, and it must still get away.
  bool objectIsUnsure() {
    bool unsure = false;
    const auto& fixtures = world_.fixtures_.all();
    for (std::size_t first = 0; first < fixtures.size() && !hit_; first += BoxPack::kLanes) {
      LaneMargins margins{};
      const std::size_t count = std::min<std::size_t>(BoxPack::kLanes, fixtures.size() - first);
      for (std::size_t lane = 0; lane < count; ++lane)
        margins[lane] = static_cast<float>(objectTravel_ + fixtures[first + lane].clearance + kSink);
      const unsigned near =
          nearLanes(objectBox_, kNoMove, world_.fixtures_.packs()[first / BoxPack::kLanes], margins.data());
      unsure |= 0 != keep(near & ((1U << count) - 1), [&](int lane) {
                  const Fixture& fixture = fixtures[first + lane];
                  if (!fixture.blocksObject || (fixture.top && lowest_ >= *fixture.top - kSink)) return false;
                  return isUnsure(fixture.body, world_.object_.assembly,
                                  shifted(object_, {0, 0, fixture.top ? kSink : 0}), objectTravel_, fixture.clearance);
                });
    }
    return unsure;
  }

  void narrowFixtures(int a, Pending& pending) {
    const PosedArm& posed = arms_[a];
    const unsigned frames = std::exchange(pending.fixtures[a], 0);
    const unsigned which = std::exchange(pending.whichFixtures[a], 0);
    Pending::Frames bit = 1;
    for (const int index : world_.fixtures_.inReachOf(a)) {
      const Pending::Frames own = std::exchange(bit, std::rotl(bit, 1));
      if ((which & own) == 0) continue;
      const Fixture& fixture = world_.fixtures_.all()[index];
      const double clearance = scope_.skin + std::max(fixture.clearance, world_.tolerance_);
      const unsigned unsure =
          keep(framesNear(a, frames, fixture.box, [&](int i) { return posed.travel[i] + clearance; }), [&](int i) {
            frame_ = i;
            return isUnsure(fixture.body, body(a, i), posed.frames[i], posed.travel[i], clearance);
          });
      pending.fixtures[a] |= unsure;
      if (unsure != 0) pending.whichFixtures[a] |= own;
    }
  }

  unsigned unsureOnObject(int a, unsigned frames) {
    const PosedArm& posed = arms_[a];
    const int flange = world_.arms_[a].arm().flangeFrame;
    const auto travel = [&](int i) { return posed.travel[i] + objectTravel_; };
    // Loosened fingers may stand outside the hand's box.
    const double play = kFingerPlay * world_.arms_[a].arm().gripper.stroke;
    const double clearance = scope_.skin + world_.tolerance_;
    return keep(framesNear(a, frames, objectBox_, [&](int i) { return travel(i) + clearance + 2 * play; }), [&](int i) {
      frame_ = i;
      const Pose object = relative(posed.frames[i], object_);
      const double moved =
          course_.objectMoves ? std::min(travel(i), relativeTravel(posed.motions[i], objectMotion_, half_)) : travel(i);
      const auto unsure = [&](const Assembly& own, double kept) {
        return !hit_ && isUnsure(own, world_.object_.assembly, object, moved, kept);
      };
      if (i != flange) return unsure(body(a, i), clearance);
      if (world_.tolerance_ == 0) return unsure(posed.hand->loosened, clearance);
      if (!gripping_[a]) return unsure(posed.hand->actual, clearance);
      const bool jaws = unsure(posed.hand->loosened, scope_.skin);
      return unsure(world_.arms_[a].palm(), clearance) || jaws;
    });
  }

  unsigned unsureOnSelf(int a, int frame, unsigned others) {
    if (others == 0 || hit_) return 0;
    const ArmBodies& bodies = world_.arms_[a];
    const FramePoses& frames = arms_[a].frames;
    frame_ = frame;
    // Links that always pass close by each other could never keep a wide skin.
    const double skin = std::min(scope_.skin, kPlanningSkin);
    std::array<double, kMaxArmFrames> travels;  // NOLINT(*-member-init)
    const auto measure = [&](int i) {
      if (half_ == 0) return travels[i] = 0;
      const auto [ownSpeed, ownStray] = leverage(a, frame, bodies.movers(frame) & ~bodies.movers(i));
      const auto [speed, stray] = leverage(a, i, bodies.movers(i) & ~bodies.movers(frame));
      const double byLevers = half_ * (ownSpeed + speed) + ownStray + stray;
      return travels[i] = std::min(byLevers, arms_[a].travel[frame] + arms_[a].travel[i]);
    };
    const int grandparent = bodies.arm().frames[bodies.arm().frames[frame].parent].parent;
    return keep(framesNear(a, others, boxOf(a, frame), [&](int i) { return measure(i) + skin; }), [&](int i) {
      if (i == grandparent && bodies.clearsGrandparent(frame, arms_[a].q, jointSpread(a))) return false;
      return isUnsure(body(a, frame), body(a, i), relative(frames[frame], frames[i]),
                      tightened(travels[i], arms_[a].motions[frame], arms_[a].motions[i]), skin, &bodies.selfLinks());
    });
  }

  unsigned unsureOnOtherArm(int frame, unsigned others) {
    if (others == 0 || hit_) return 0;
    const auto travel = [&](int i) { return arms_[0].travel[frame] + arms_[1].travel[i]; };
    const double clearance = scope_.skin + world_.tolerance_;
    return keep(framesNear(1, others, boxOf(0, frame), [&](int i) { return travel(i) + clearance; }), [&](int i) {
      return isUnsure(body(0, frame), body(1, i), relative(arms_[0].frames[frame], arms_[1].frames[i]),
                      tightened(travel(i), arms_[0].motions[frame], arms_[1].motions[i]), clearance);
    });
  }

  const FastChecker& world_;
  const Scope& scope_;
  std::array<bool, 2> gripping_{};
  Course course_;
  double lowest_ = 0;

  double half_ = 0;
  bool hit_ = false;
  bool looksForHits_ = true;
  int frame_ = kMaxArmFrames;
  Pose object_;
  OrientedBox objectBox_{};
  double objectTravel_ = 0;
  BodyMotion objectMotion_;  // NOLINT(*-member-init): set where the object moves
  std::array<PosedArm, 2> arms_;
};

bool FastChecker::isFree(const Configuration& state, const Scope& scope) const {
  return Sweep(*this, state, state, scope).stateIsFree(state);
}

std::optional<int> FastChecker::collidingFrame(const Configuration& state, const Scope& scope) const {
  Sweep sweep(*this, state, state, scope);
  return sweep.stateIsFree(state) ? std::nullopt : std::optional(sweep.hitFrame());
}

bool FastChecker::isFree(const Configuration& from, const Configuration& to, const Scope& scope) const {
  return Sweep(*this, from, to, scope).lineIsFree(from, to);
}

/// The levers hold only within a sliding joint's stroke, which a course along many lines may leave.
std::span<const Configuration> FastChecker::evenStart(std::span<const Configuration> path) const {
  const auto isLikeTheFirst = [&](const Configuration& from, const Configuration& to) {
    for (int a = 0; a < 2; ++a) {
      const Arm& arm = arms_[a].arm();
      if (from.grippers[a] != to.grippers[a] ||
          (tolerance_ > 0 && isGripping(arm, a, from, to) != isGripping(arm, a, path[0], path[1])))
        return false;
      for (int j = 0; j < arm.size(); ++j)
        if (arm.joints[j].slides && from.arms[a][j] != to.arms[a][j]) return false;
    }
    return true;
  };
  std::size_t lines = 0;
  while (lines + 1 < path.size() && isLikeTheFirst(path[lines], path[lines + 1])) ++lines;
  return path.first(std::max<std::size_t>(lines, 1) + 1);
}

bool FastChecker::isFreePath(std::span<const Configuration> path, const Scope& scope) const {
  while (path.size() > 1) {
    const auto part = evenStart(path);
    Sweep sweep(*this, part[0], part[1], scope);
    if (!(part.size() == 2 ? sweep.lineIsFree(part[0], part[1]) : sweep.pathIsFree(part))) return false;
    path = path.subspan(part.size() - 1);
  }
  return true;
}

}  // namespace ompl::bimanual::detail
