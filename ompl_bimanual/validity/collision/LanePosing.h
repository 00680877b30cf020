// Where each body is in the middle of a lane's stretch, and how it moves from there. Highway includes this once for
// each instruction set.
//
// Time runs from -1 to 1 over a stretch. A point that is at x at time 0 is within `sag` of x + t (drift + spin × x).
#if defined(BIMANUAL_LANE_POSING_H) == defined(HWY_TARGET_TOGGLE)
#ifdef BIMANUAL_LANE_POSING_H
#undef BIMANUAL_LANE_POSING_H
#else
#define BIMANUAL_LANE_POSING_H
#endif

#include <utility>

#include "ompl_bimanual/base/geometry/Lanes.h"
#include "ompl_bimanual/validity/collision/LaneSweep.h"

HWY_BEFORE_NAMESPACE();
namespace ompl::bimanual::detail::HWY_NAMESPACE {

// NOLINTBEGIN(*-avoid-c-arrays, *-member-init): the model's arrays are plain, and hot data is written before it is read

/// What single precision can lose of a position, as a share of the largest coordinate. Each frame of a chain loses
/// less than 3e-7 in its rotation, and there are at most 16; the tests themselves lose less than 1e-6.
constexpr float kRounding = 6e-6F;
/// And more for each radian of the joints' values, which are rounded three times.
constexpr float kRoundingPerRadian = 2e-7F;

HWY_INLINE FloatVectors sameVectors(const float (&v)[3]) { return {v[0], v[1], v[2]}; }
HWY_INLINE FloatVectors zeroVectors() { return {0.F, 0.F, 0.F}; }

/// One lane's value in all of them.
HWY_INLINE FloatVectors spread(const FloatVectors& v, int lane) { return {v[0][lane], v[1][lane], v[2][lane]}; }

struct Poses {
  static HWY_INLINE Poses same(const float (*axes)[3], const float (&origin)[3]) {
    return {{sameVectors(axes[0]), sameVectors(axes[1]), sameVectors(axes[2])}, sameVectors(origin)};
  }

  HWY_INLINE FloatVectors turn(const float (&v)[3]) const { return v[0] * axes[0] + v[1] * axes[1] + v[2] * axes[2]; }
  HWY_INLINE FloatVectors move(const float (&v)[3]) const {
    return origin + v[0] * axes[0] + v[1] * axes[1] + v[2] * axes[2];
  }
  HWY_INLINE FloatVectors turn(const FloatVectors& v) const { return v[0] * axes[0] + v[1] * axes[1] + v[2] * axes[2]; }
  HWY_INLINE FloatVectors move(const FloatVectors& v) const {
    return origin + v[0] * axes[0] + v[1] * axes[1] + v[2] * axes[2];
  }
  HWY_INLINE FloatVectors turnBack(const FloatVectors& v) const {
    return {dot(axes[0], v), dot(axes[1], v), dot(axes[2], v)};
  }
  HWY_INLINE Poses times(const FloatPose& pose) const {
    return {{turn(pose.columns[0]), turn(pose.columns[1]), turn(pose.columns[2])}, move(pose.columns[3])};
  }
  HWY_INLINE Poses times(const OrientedBox& box) const {
    return {{turn(box.axes[0]), turn(box.axes[1]), turn(box.axes[2])}, move(box.center)};
  }
  HWY_INLINE Poses times(const Poses& pose) const {
    return {{turn(pose.axes[0]), turn(pose.axes[1]), turn(pose.axes[2])}, move(pose.origin)};
  }
  /// `other` in this frame.
  HWY_INLINE Poses relative(const Poses& other) const {
    return {{turnBack(other.axes[0]), turnBack(other.axes[1]), turnBack(other.axes[2])},
            turnBack(other.origin - origin)};
  }

  std::array<FloatVectors, 3> axes;
  FloatVectors origin;
};

struct Motions {
  static HWY_INLINE Motions none() { return {zeroVectors(), zeroVectors(), 0.F, 0.F, 0.F, 0.F}; }
  HWY_INLINE FloatVectors velocityAt(const FloatVectors& point) const { return drift + cross(spin, point); }

  FloatVectors spin;
  FloatVectors drift;
  Floats turning;  ///< At least the length of `spin`.
  Floats travel;   ///< The farthest that a point gets.
  Floats sag;
  Floats rounding;
};

/// A box along the world's axes.
struct Extents {
  static HWY_INLINE Extents empty() { return {{INFINITY, INFINITY, INFINITY}, {-INFINITY, -INFINITY, -INFINITY}}; }
  HWY_INLINE void include(const Extents& other) {
    for (int k = 0; k < 3; ++k) {
      low[k] = min(low[k], other.low[k]);
      high[k] = max(high[k], other.high[k]);
    }
  }

  FloatVectors low;
  FloatVectors high;
};

/// The lanes in which the two boxes are within `clearance`.
HWY_INLINE LaneMask mayMeet(const Extents& a, const Extents& b, double clearance) {
  return ~(max(largest(a.low - b.high), largest(b.low - a.high)) > static_cast<float>(clearance));
}

/// A body or a part. Its extents hold it throughout the stretch.
struct Placed : Extents {
  /// `opening` is how far the gripper's joint may move a point besides.
  HWY_INLINE void place(const Poses& carrier, const Motions& moving, const OrientedBox& own, const Floats& opens) {
    frame = &carrier;
    motion = &moving;
    local = &own;
    opening = opens;
    box = carrier.times(own);
    const Floats beyond = moving.sag + moving.rounding + opens;
    const FloatVectors speed = abs(moving.velocityAt(box.origin));
    const FloatVectors extent =
        own.half[0] * abs(box.axes[0]) + own.half[1] * abs(box.axes[1]) + own.half[2] * abs(box.axes[2]);
    const FloatVectors spin = abs(moving.spin);
    for (int k = 0; k < 3; ++k) {
      const int i = (k + 1) % 3;
      const int j = (k + 2) % 3;
      const Floats reach = extent[k] + speed[k] + spin[i] * extent[j] + spin[j] * extent[i] + beyond;
      low[k] = box.origin[k] - reach;
      high[k] = box.origin[k] + reach;
    }
  }

  Poses box;
  Floats opening;
  const Poses* frame;
  const Motions* motion;
  const OrientedBox* local;
};

/// Reads the lanes of a block that fit one register.
class BlockReader {
 public:
  HWY_INLINE BlockReader(const LaneBlock& block, int first)
      : middle(Floats::load(&block.middle[first])),
        half(Floats::load(&block.half[first])),
        block_(block),
        first_(first) {}

  HWY_INLINE const LaneBlock& block() const { return block_; }
  HWY_INLINE Floats operator()(const LaneBlock::Column& column) const {
    return block_.isOneLine ? Floats(column[0]) : Floats::load(&column[first_]);
  }

  const Floats middle;
  const Floats half;

 private:
  const LaneBlock& block_;
  int first_;
};

/// The cosine and the sine, within 2e-7 but for the rounding of the angle. Highway's own would each reduce the angle.
HWY_INLINE std::array<Floats, 2> cosineAndSine(const Floats& angle) {
  // Half a turn, in two parts of which the first has few bits.
  constexpr float kHalfTurnHigh = 201.F / 64;
  constexpr float kHalfTurnLow = 9.67653590e-4F;
  const Floats halfTurns = hn::Round((std::numbers::inv_pi_v<float> * angle).raw);
  const Floats x = angle - kHalfTurnHigh * halfTurns - kHalfTurnLow * halfTurns;
  const Floats sign = 1.F - 2.F * halfTurns + 4.F * Floats(hn::Floor((0.5F * halfTurns).raw));
  const Floats xx = x * x;
  const Floats cosine =
      1.F +
      xx * (-1 / 2.F +
            xx * (1 / 24.F + xx * (-1 / 720.F + xx * (1 / 40320.F + xx * (-1 / 3628800.F + xx * (1 / 479001600.F))))));
  const Floats sine =
      x + x * xx * (-1 / 6.F + xx * (1 / 120.F + xx * (-1 / 5040.F + xx * (1 / 362880.F + xx * (-1 / 39916800.F)))));
  return {sign * cosine, sign * sine};
}

HWY_INLINE void poseFrame(const LaneFrame& frame, const Poses& parent, const Floats& driver, Poses& posed) {
  const Floats value = frame.multiplier * driver + frame.offset;
  const Poses before = parent.times(frame.origin);
  if (frame.slides) {
    posed = {before.axes, before.origin + value * before.axes[2]};
    return;
  }
  const auto [cosine, sine] = cosineAndSine(value);
  posed = {{cosine * before.axes[0] + sine * before.axes[1], cosine * before.axes[1] - sine * before.axes[0],
            before.axes[2]},
           before.origin};
}

/// A body whose parts are placed only if something comes near it.
struct PlacedBody {
  const LaneBody* body = nullptr;
  int owner = 0;
  bool hasParts = false;
  Placed whole;
  std::vector<Placed> parts;
};

struct PosedArm {
  /// The wrist and the hand lie close together.
  static constexpr int kOuterFrames = 3;

  /// A bit for each moving frame whose group of bodies is near `other` in some of `lanes`.
  HWY_INLINE unsigned framesNear(const Extents& other, double clearance, LaneMask lanes) const {
    const unsigned below = (1U << std::max(0, bodies->arm().flangeFrame + 1 - kOuterFrames)) - 1;
    return bodies->solidFrames() & ~1U &
           (((lanes & mayMeet(inner, other, clearance)) != 0 ? below : 0) |
            ((lanes & mayMeet(outer, other, clearance)) != 0 ? ~below : 0));
  }

  void pose(const ArmBodies& source, int index, const BlockReader& read) {
    bodies = &source;
    const LaneArm& model = source.lanes();
    const Arm& arm = source.arm();
    if (frames.size() < model.frames.size()) frames.resize(model.frames.size());
    frames[0] = Poses::same(kNoMove.columns, kNoMove.columns[3]);
    motions[0] = Motions::none();
    const LaneBlock::Ramp& gripRamp = read.block().grips[index];
    grip = read(gripRamp.start) + read.middle * read(gripRamp.change);
    const auto speed = static_cast<float>(source.handSpeed());
    opening = speed * read.half * abs(read(gripRamp.change));
    jawsArePosed = {false, false};

    Floats radians = 0.F;
    for (int i = 1; i < arm.armFrames; ++i) {
      const LaneFrame& frame = model.frames[i];
      const LaneBlock::Ramp& ramp = read.block().joints[index][frame.variable];
      const Floats start = read(ramp.start);
      const Floats change = read(ramp.change);
      poseFrame(frame, frames[frame.parent], start + read.middle * change, frames[i]);
      radians = radians + std::abs(frame.multiplier) * (abs(start) + abs(change));
      const Floats rate = frame.multiplier * read.half * change;
      const FloatVectors axis = rate * frames[i].axes[2];
      const Motions& parent = motions[frame.parent];
      Motions& own = motions[i];
      rates[i] = abs(rate);
      own.spin = frame.slides ? parent.spin : parent.spin + axis;
      own.drift = parent.drift + (frame.slides ? axis : cross(frames[i].origin, axis));
      own.rounding = model.scale * (kRounding + kRoundingPerRadian * radians);
      boundByLevers(i, 0, own);
    }
    const auto [least, most] =
        std::minmax({static_cast<float>(arm.command.open), static_cast<float>(arm.command.closed)});
    const Floats overrun = speed * max(0.F, max(least - grip, grip - most));
    inner = outer = Extents::empty();
    for (unsigned solid = source.solidFrames(); solid != 0;) {
      const int i = takeBit(solid);
      placed[i].body = &model.bodies[i];
      placed[i].owner = index;
      placed[i].hasParts = false;
      placed[i].whole.place(frames[i], motions[i], model.bodies[i].box, i == arm.flangeFrame ? opening + overrun : 0.F);
      if (i > 0) (i + kOuterFrames > arm.flangeFrame ? outer : inner).include(placed[i].whole);
    }
  }

  /// Sets how far the joints after the first `skipped` turn a body, move its points, and bend their paths.
  ///
  /// For joints j before k, a point's second derivative in q_j and q_k is at most the lever of k. So its acceleration
  /// is at most the sum of lever_k |q_k'| (|q_k'| + 2 |turning before k|), and the sag is half of that.
  HWY_INLINE void boundByLevers(int frame, std::size_t skipped, Motions& motion) const {
    const LaneArm& model = bodies->lanes();
    Floats turning = 0.F;
    Floats travel = 0.F;
    Floats sag = 0.F;
    for (const Lever& lever : std::span(model.levers[frame]).subspan(skipped)) {
      const Floats speed = lever.metres * rates[lever.frame];
      const Floats own = model.frames[lever.frame].slides ? 0.F : rates[lever.frame];
      travel = travel + speed;
      sag = sag + speed * (turning + 0.5F * own);
      turning = turning + own;
    }
    motion.turning = turning;
    motion.travel = travel;
    motion.sag = sag;
  }

  /// The frames of the gripper, as it is or opened by its play.
  const std::vector<Poses>& jaws(bool isLoosened) {
    std::vector<Poses>& posed = isLoosened ? loosenedFrames : frames;
    if (std::exchange(jawsArePosed[isLoosened ? 1 : 0], true)) return posed;
    const Arm& arm = bodies->arm();
    const std::vector<LaneFrame>& model = bodies->lanes().frames;
    Floats driver = grip;
    if (isLoosened) {
      const auto open = static_cast<float>(arm.command.open);
      const auto closed = static_cast<float>(arm.command.closed);
      driver = min(max(grip + static_cast<float>(kFingerPlay) * (open - closed), std::min(open, closed)),
                   std::max(open, closed));
      if (posed.size() < model.size()) posed.resize(model.size());
      Poses& flange = posed[arm.flangeFrame] = frames[arm.flangeFrame];
      for (int k = 0; k < 3; ++k) flange.origin = flange.origin + static_cast<float>(arm.padsGive[k]) * flange.axes[k];
    }
    for (std::size_t i = arm.armFrames; i < model.size(); ++i)
      poseFrame(model[i], posed[model[i].parent], driver, posed[i]);
    return posed;
  }

  std::vector<Poses> frames;
  std::vector<Poses> loosenedFrames;
  std::array<Motions, kMaxArmFrames> motions;
  std::array<Floats, kMaxArmFrames> rates;
  std::array<PlacedBody, kMaxArmFrames> placed;
  Extents inner;
  Extents outer;
  Floats grip;
  Floats opening;
  const ArmBodies* bodies;
  std::array<bool, 2> jawsArePosed;
};

struct PosedObject {
  void pose(const LaneBody& body, const BlockReader& read) {
    const LaneBlock& block = read.block();
    FloatVectors shift;
    for (int k = 0; k < 3; ++k) {
      shift[k] = read(block.objectPosition[k].change);
      frame.origin[k] = read(block.objectPosition[k].start) + read.middle * shift[k];
      for (int i = 0; i < 3; ++i) frame.axes[i][k] = read(block.objectAxes[i][k]);
    }
    motion = Motions::none();
    if (block.objectTurns) {
      const FloatVectors turn{read(block.objectTurn[0]), read(block.objectTurn[1]), read(block.objectTurn[2])};
      const Floats angle = norm(turn);
      const FloatVectors axis = 1.F / max(angle, 1e-15F) * turn;
      const auto [cosine, sine] = cosineAndSine(read.middle * angle);
      for (FloatVectors& own : frame.axes)
        own = cosine * own + sine * cross(axis, own) + (1.F - cosine) * dot(axis, own) * axis;
      motion.spin = read.half * turn;
      motion.turning = read.half * angle;
    }
    const Floats distance = norm(shift);
    motion.drift = read.half * shift - cross(motion.spin, frame.origin);
    motion.travel = read.half * distance + body.radius * motion.turning;
    motion.sag = 0.5F * body.radius * motion.turning * motion.turning;
    motion.rounding = kRounding * (largest(abs(frame.origin)) + distance + body.radius);
    placed.body = &body;
    placed.owner = PartOfCell::kObject;
    placed.hasParts = false;
    placed.whole.place(frame, motion, body.box, 0.F);
  }

  /// A height that no point gets below. Only a turn about a level axis bends a point's height.
  Floats lowest(const ObjectBody& object) const {
    const FloatVectors up{frame.axes[0][2], frame.axes[1][2], frame.axes[2][2]};
    const FloatVectors rising = frame.turnBack({-motion.spin[1], motion.spin[0], 0.F});
    const Floats rise = motion.velocityAt(frame.origin)[2];
    Floats least = INFINITY;
    for (const std::array<float, 3>& corner : object.hullCorners) {
      const FloatVectors point{corner[0], corner[1], corner[2]};
      least = min(least, dot(up, point) - abs(rise + dot(rising, point)));
    }
    return frame.origin[2] + least - 0.5F * object.lanes.radius * motion.turning * norm(rising) - motion.rounding;
  }

  Poses frame;
  Motions motion;
  PlacedBody placed;
};

// NOLINTEND(*-avoid-c-arrays, *-member-init)

}  // namespace ompl::bimanual::detail::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
