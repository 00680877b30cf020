#include "ompl_bimanual/model/kinematics/ClosedFormLanes.h"

#include <numbers>

#include "ompl_bimanual/base/Dispatch.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "ompl_bimanual/model/kinematics/ClosedFormLanes.cpp"
#include <hwy/foreach_target.h>
// foreach_target.h must come first.
#include "ompl_bimanual/base/geometry/Lanes.h"

HWY_BEFORE_NAMESPACE();
namespace ompl::bimanual::detail::HWY_NAMESPACE {
namespace {

using Model = ClosedFormModel;
constexpr double kHalfTurn = std::numbers::pi;

/// Of `small / large`, which is from 0 to 1, to within 1e-15. Highway's takes a second division and twice the terms.
HWY_INLINE Doubles arctangent(const Doubles& small, const Doubles& large) {
  // The series of atan(t) / t in t², economised by Chebyshev's polynomials for |t| up to tan(π / 8).
  constexpr std::array kTerms{0.9999999999999991,   -0.33333333333224424, 0.19999999978852445, -0.14285712688917754,
                              0.11111049662441011,  -0.09089543454739347, 0.07673667840154477, -0.06506740280426665,
                              0.050270985661521134, -0.025346521881582564};
  const Doubles bound = (std::numbers::sqrt2 - 1) * large;
  const Doubles t =
      ifBelow(bound, small, small - large, small) / max(ifBelow(bound, small, small + large, large), 1e-300);
  const Doubles t2 = t * t;
  const Doubles t4 = t2 * t2;
  const Doubles t8 = t4 * t4;
  const auto pair = [&](int first) HWY_ATTR { return kTerms[first] + kTerms[first + 1] * t2; };
  return ifBelow(bound, small, kHalfTurn / 4, 0.0) +
         t * (pair(0) + t4 * pair(2) + t8 * (pair(4) + t4 * pair(6) + t8 * pair(8)));
}

/// A vector of the plane, or an angle as its cosine and sine.
struct Planar {
  HWY_INLINE Planar turnedBy(const Planar& angle) const {
    return {angle.x * x - angle.y * y, angle.y * x + angle.x * y};
  }
  HWY_INLINE Planar inSense(double sense) const { return {x, sense * y}; }
  HWY_INLINE Doubles squaredNorm() const { return x * x + y * y; }

  /// From -π to π, whatever its length.
  HWY_INLINE Doubles radians() const {
    const Doubles across = abs(x);
    const Doubles up = abs(y);
    const Doubles inOctant = arctangent(min(across, up), max(across, up));
    const Doubles inQuadrant = ifBelow(across, up, kHalfTurn / 2 - inOctant, inOctant);
    return hn::CopySign(ifBelow(x, 0.0, kHalfTurn - inQuadrant, inQuadrant).raw, y.raw);
  }

  Doubles x;
  Doubles y;
};

HWY_INLINE Planar planarOf(const Model::Pair& v) { return {v[0], v[1]}; }
HWY_INLINE Planar planarOf(const DoubleVectors& v) { return {v[0], v[1]}; }
HWY_INLINE DoubleVectors vectorsOf(const Model::Triple& v) { return {v[0], v[1], v[2]}; }

HWY_INLINE DoubleVectors times(const Model::Rows& rows, const DoubleVectors& v) {
  return {dot(vectorsOf(rows[0]), v), dot(vectorsOf(rows[1]), v), dot(vectorsOf(rows[2]), v)};
}

HWY_INLINE DoubleVectors turnedBack(const DoubleVectors& v, const Planar& angle) {
  return {angle.x * v[0] + angle.y * v[1], angle.x * v[1] - angle.y * v[0], v[2]};
}

HWY_INLINE DoubleVectors turnedBy(const Model::Turned& v, const Planar& angle) {
  return vectorsOf(v.fixed) + angle.x * vectorsOf(v.along) + angle.y * vectorsOf(v.across);
}

/// No turn at all if either has no length.
HWY_INLINE Planar angleBetween(const Planar& from, const Planar& to) {
  const Planar product = to.turnedBy(from.inSense(-1));
  const Doubles size = sqrt(product.squaredNorm());
  const Doubles scale = ifBelow(1e-14, size, 1.0 / size, 0.0);
  return {ifBelow(1e-14, size, scale * product.x, 1.0), scale * product.y};
}

/// The two angles at which a cos + b sin = c.
struct Roots {
  HWY_INLINE Roots(const Doubles& a, const Doubles& b, const Doubles& c, double slack) {
    const Doubles size = a * a + b * b;
    const Doubles scale = 1.0 / max(size, 1e-20);
    const Doubles root = scale * sqrt(max(size - c * c, 0.0));
    exist = (size > 1e-20) & (c * c < size * (1 + slack));
    // Where there is no root, the nearest angle stands for both.
    const Doubles level = slack < 1e-9 ? c : max(-sqrt(size), min(c, sqrt(size)));
    middle = {a * level * scale, b * level * scale};
    apart = {b * root, -a * root};
  }
  HWY_INLINE Planar on(const Doubles& side) const { return {middle.x + side * apart.x, middle.y + side * apart.y}; }

  Planar middle{};
  Planar apart{};
  LaneMask exist = 0;
};

/// Solves the lanes of a block that fit one register.
class Solver {
 public:
  HWY_INLINE Solver(const Model& model, ClosedFormBlock& block, int first)
      : model_(model), block_(block), first_(first), sides_(block.wantsAll ? 2 : 1) {}

  void solve() {
    const auto [wrist, lastAxis, side] = std::array{targetOf(0), targetOf(1), targetOf(2)};
    // The parallel joints cannot move the wrist along their axis, which fixes the first joint.
    const Model::Triple& parallel = model_.parallel;
    const Roots shoulders(parallel[0] * wrist[0] + parallel[1] * wrist[1],
                          parallel[0] * wrist[1] - parallel[1] * wrist[0], model_.wristLevel - parallel[2] * wrist[2],
                          model_.slack);
    for (int shoulder = 0; shoulder < sides_; ++shoulder) {
      const Planar first = shoulders.on(sideOf(0, shoulder));
      const LaneMask lanes = shoulders.exist & set(0, first.radians());
      if (lanes == 0) continue;
      const Target target{planarOf(times(model_.rotations[1], turnedBack(wrist, first)) + vectorsOf(model_.shifts[1])),
                          times(model_.rotations[1], turnedBack(lastAxis, first)),
                          times(model_.rotations[1], turnedBack(side, first))};
      if (model_.hasSphericalWrist)
        solveSpherical(target, shoulder, lanes);
      else
        solveParallel(target, shoulder, lanes);
    }
  }

 private:
  /// In the basis of joint 2, with the first joint's turn undone.
  struct Target {
    Planar wrist;
    DoubleVectors lastAxis;
    DoubleVectors side;
  };

  HWY_INLINE Doubles read(const ClosedFormBlock::Column& column) const { return Doubles::load(&column[first_]); }
  HWY_INLINE DoubleVectors toolColumn(int index) const {
    return {read(block_.tool[index][0]), read(block_.tool[index][1]), read(block_.tool[index][2])};
  }
  HWY_INLINE Doubles sideOf(int choice, int side) const {
    return block_.wantsAll ? Doubles(2.0 * side - 1) : read(block_.sides[choice]);
  }

  /// A row of `inTool`, in the basis of joint 1.
  HWY_INLINE DoubleVectors targetOf(int row) const {
    const Model::Triple& own = model_.inTool[row];
    const DoubleVectors turned = own[0] * toolColumn(0) + own[1] * toolColumn(1) + own[2] * toolColumn(2);
    if (row > 0) return times(model_.rotations[0], turned);
    return times(model_.rotations[0], turned + toolColumn(3)) + vectorsOf(model_.shifts[0]);
  }

  /// Returns the lanes in which the joint may be there.
  HWY_INLINE LaneMask set(int joint, const Doubles& radians) {
    constexpr double kPerRadian = 1 / (2 * kHalfTurn);
    const Doubles turns = hn::Round((kPerRadian * (read(block_.near[joint]) - radians)).raw);
    angles_[joint] = radians + 2 * kHalfTurn * turns;
    const auto [lower, upper] = model_.limits[joint];
    if (!block_.wantsAll || upper - lower > 2 * kHalfTurn) return Doubles::kAll;
    return radians + 2 * kHalfTurn * Doubles(hn::Floor((kPerRadian * (upper - radians)).raw)) > lower;
  }

  HWY_INLINE void write(int branch, LaneMask lanes) {
    block_.found[branch] |= lanes << first_;
    for (int joint = 0; joint < 6; ++joint) angles_[joint].store(&block_.angles[branch][joint][first_]);
  }

  /// Of joint 3, for a planar arm that reaches `span`.
  HWY_INLINE Roots elbowsFor(const Planar& span) const {
    const auto& upper = model_.upperArm;
    const auto& fore = model_.forearm;
    const double squares = upper[0] * upper[0] + upper[1] * upper[1] + fore[0] * fore[0] + fore[1] * fore[1];
    return {upper[0] * fore[0] + upper[1] * fore[1], model_.elbowSense * (upper[1] * fore[0] - upper[0] * fore[1]),
            0.5 * (span.squaredNorm() - squares), model_.slack};
  }

  HWY_INLINE Planar secondFor(const Planar& span, const Planar& third) const {
    const Planar fore = planarOf(model_.forearm).turnedBy(third.inSense(model_.elbowSense));
    return angleBetween({model_.upperArm[0] + fore.x, model_.upperArm[1] + fore.y}, span);
  }

  /// Of joint 5, for a last axis in the basis of joint 4.
  HWY_INLINE Roots bendsFor(const DoubleVectors& lastAxis) const {
    const Model::Turned& own = model_.hand[0];
    return {own.along[2], own.across[2], lastAxis[2] - own.fixed[2], model_.slack};
  }

  /// Sets joints 5 and 6, and returns the turn about the axis of joint 4 that goes before them.
  HWY_INLINE Planar orient(const DoubleVectors& lastAxis, const DoubleVectors& side, const Planar& fifth,
                           LaneMask& lanes) {
    const Planar before = angleBetween(planarOf(turnedBy(model_.hand[0], fifth)), planarOf(lastAxis));
    const DoubleVectors left = turnedBack(side, before);
    const Planar sixth{dot(turnedBy(model_.hand[1], fifth), left), dot(turnedBy(model_.hand[2], fifth), left)};
    lanes &= set(4, fifth.radians()) & set(5, sixth.radians());
    return before;
  }

  void solveSpherical(const Target& target, int shoulder, LaneMask lanes) {
    const Roots elbows = elbowsFor(target.wrist);
    for (int elbow = 0; elbow < sides_ && (lanes & elbows.exist) != 0; ++elbow) {
      const Planar third = elbows.on(sideOf(1, elbow));
      const Planar second = secondFor(target.wrist, third);
      const LaneMask posed = lanes & elbows.exist & set(1, second.radians()) & set(2, third.radians());
      const Planar both = second.turnedBy(third.inSense(model_.elbowSense));
      const DoubleVectors lastAxis = times(model_.rotations[2], turnedBack(target.lastAxis, both));
      const DoubleVectors side = times(model_.rotations[2], turnedBack(target.side, both));
      const Roots bends = bendsFor(lastAxis);
      for (int wrist = 0; wrist < sides_ && posed != 0; ++wrist) {
        LaneMask found = posed & bends.exist;
        const Planar fourth = orient(lastAxis, side, bends.on(sideOf(2, wrist)), found);
        found &= set(3, fourth.radians());
        write(shoulder + 2 * elbow + 4 * wrist, found);
        if (block_.wantsAll && model_.hasSquareWrist) {
          write(shoulder + 2 * elbow + 4, posed & bends.exist & flipWrist());
          break;
        }
      }
    }
  }

  HWY_INLINE LaneMask flipWrist() {
    return set(3, angles_[3] + kHalfTurn) & set(4, 2 * model_.straightWrist - angles_[4]) &
           set(5, angles_[5] + kHalfTurn);
  }

  void solveParallel(const Target& target, int shoulder, LaneMask lanes) {
    const DoubleVectors lastAxis = times(model_.rotations[2], target.lastAxis);
    const DoubleVectors side = times(model_.rotations[2], target.side);
    const Roots bends = bendsFor(lastAxis);
    for (int wrist = 0; wrist < sides_; ++wrist) {
      LaneMask oriented = lanes & bends.exist;
      const Planar sum = orient(lastAxis, side, bends.on(sideOf(2, wrist)), oriented);
      const Doubles total = sum.radians();
      const Planar offset = planarOf(model_.wristOffset).turnedBy(sum.inSense(model_.fourthSense));
      const Planar span{target.wrist.x - offset.x, target.wrist.y - offset.y};
      const Roots elbows = elbowsFor(span);
      for (int elbow = 0; elbow < sides_ && (oriented & elbows.exist) != 0; ++elbow) {
        const Planar third = elbows.on(sideOf(1, elbow));
        const Doubles q2 = secondFor(span, third).radians();
        const Doubles q3 = third.radians();
        const LaneMask found = oriented & elbows.exist & set(1, q2) & set(2, q3) &
                               set(3, total - model_.fourthSense * (q2 + model_.elbowSense * q3));
        write(shoulder + 2 * elbow + 4 * wrist, found);
      }
    }
  }

  std::array<Doubles, 6> angles_{};
  const Model& model_;
  ClosedFormBlock& block_;
  int first_;
  int sides_;
};

void solveKernel(const Model& model, ClosedFormBlock& block) {
  block.found = {};
  for (int first = 0; first < block.count; first += Doubles::kCount) Solver(model, block, first).solve();
}

}  // namespace
}  // namespace ompl::bimanual::detail::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace ompl::bimanual::detail {

void solveClosedForm(const ClosedFormModel& model, ClosedFormBlock& block) {
  BIMANUAL_DISPATCH(solveKernel)(model, block);
}

}  // namespace ompl::bimanual::detail
#endif
