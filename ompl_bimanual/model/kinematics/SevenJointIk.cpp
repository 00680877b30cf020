#include "ompl_bimanual/model/kinematics/SevenJointIk.h"

#include <algorithm>
#include <boost/container/static_vector.hpp>
#include <span>
#include "ompl_bimanual/model/kinematics/Axis.h"
#include "ompl_bimanual/model/kinematics/NumericalIk.h"

namespace ompl::bimanual::detail {

namespace {

/// The second family is the first with the chain reversed, and another joint for its parameter. In the order used here,
/// axes 4 to 6 meet at the `wrist_`, two earlier ones meet at the `shoulder_`, and axis 3 sets the distance between.
class SevenJointIk final : public InverseKinematics {
 public:
  SevenJointIk(const Arm& arm, bool reversed)
      : arm_(arm),
        reversed_(reversed),
        parameter_(reversed ? 0 : 2),
        pair_(reversed ? 1 : 0),
        fromZero_(arm.toolPose(Joints::Zero(arm.size())).inverse()) {
    FramePoses poses;
    arm.poseFrames(Joints::Zero(arm.size()), poses);
    for (int i = 0; i < 7; ++i) {
      const int frame = reversed ? 7 - i : i + 1;
      axes_[i] = {(reversed ? -1 : 1) * poses[frame].linear().col(2), poses[frame].translation()};
      variables_[i] = arm.frames[frame].variable;
    }
    shoulder_ = axes_[pair_].nearestTo(axes_[pair_ + 1]);
    wrist_ = axes_[6].nearestTo(axes_[5]);
    side_ = axes_[6].direction.unitOrthogonal();
  }

  bool fitsArm() const {
    constexpr double kLeastSkew = 0.1;
    constexpr double kMostMiss = 3e-3;
    return std::min({axes_[pair_].skewTo(axes_[pair_ + 1]), axes_[4].skewTo(axes_[5]), axes_[5].skewTo(axes_[6])}) >
               kLeastSkew &&
           std::max({axes_[pair_ + 1].distanceTo(shoulder_), axes_[4].distanceTo(wrist_),
                     axes_[5].distanceTo(wrist_)}) < kMostMiss * arm_.reach.radius;
  }

  void solve(const Pose& tool, std::vector<Solution>& solutions) const override {
    constexpr int kKept = 4;
    constexpr double kLeastApart = 1.5;
    const Pose forwards = compose(tool, fromZero_);
    const Pose motion = reversed_ ? forwards.inverse() : forwards;
    const Joint& joint = arm_.joints[variables_[parameter_]];
    const double middle = (joint.lower + joint.upper) / 2;
    const double range = std::min(kTurn, joint.upper - joint.lower);
    Candidates candidates;
    for (int sample = 0; sample < kSamples; ++sample)
      addCandidates(motion, middle + range * ((sample + 0.5) / kSamples - 0.5), candidates);

    std::ranges::sort(candidates, {}, &Candidate::awkwardness);
    const auto first = std::ssize(solutions);
    for (Candidate& candidate : candidates) {
      const auto isNear = [&](const Solution& kept) { return (kept.q - candidate.q).norm() < kLeastApart; };
      // A URDF may miss its family by a little, which Newton's method takes out.
      if (std::none_of(solutions.begin() + first, solutions.end(), isNear) && converge(arm_, tool, candidate.q))
        solutions.push_back({candidate.q, candidate.branch});
      if (std::ssize(solutions) == first + kKept) break;
    }
  }

  bool follow(const Pose& tool, int /*branch*/, Joints& q) const override { return converge(arm_, tool, q); }
  std::string name() const override { return "closed form, seven joints"; }

 private:
  static constexpr int kSamples = 9;
  static constexpr double kSlack = 1e-2;

  struct Candidate {
    Joints q;
    int branch = 0;
    double awkwardness = 0;
  };
  using Candidates = boost::container::static_vector<Candidate, 8UL * kSamples>;

  /// Returns false if the joint cannot get there.
  bool set(Candidate& candidate, int index, double angle) const {
    const Joint& joint = arm_.joints[variables_[index]];
    const double middle = (joint.lower + joint.upper) / 2;
    const double value = candidate.q[variables_[index]] = nearestTurn(angle, middle);
    const double share = 2 * (value - middle) / (joint.upper - joint.lower);
    candidate.awkwardness += share * share * share * share;
    return std::abs(share) < 1;
  }

  /// Nothing until two axes are all but in line, with this cosine between them.
  static double nearnessToSingularity(double cosine) { return 0.02 / (1.02 - cosine * cosine); }

  void addCandidates(const Pose& motion, double parameter, Candidates& candidates) const {
    const Axis& elbow = axes_[3];
    const Axis& first = axes_[pair_];
    const Axis& second = axes_[pair_ + 1];
    std::array<Angle, 4> angles;
    const Angle held = angles[parameter_] = Angle::of(parameter);
    const Vector3 wrist = apply(motion, wrist_);
    const Vector3 target = (reversed_ ? axes_[0].turnPoint(-held, wrist) : wrist) - shoulder_;
    const Vector3 upper = elbow.point - (reversed_ ? shoulder_ : axes_[2].turnPoint(-held, shoulder_));
    const Vector3 fore = wrist_ - elbow.point;
    const auto bends =
        elbow.anglesToLevel(fore, upper, (target.squaredNorm() - upper.squaredNorm() - fore.squaredNorm()) / 2, 0);
    for (int bend = 0; bends && bend < 2; ++bend) {
      Candidate bent{arm_.home, bend};
      angles[3] = (*bends)[bend];
      if (!set(bent, 3, angles[3].radians()) || !set(bent, parameter_, parameter)) continue;
      const Vector3 moved = elbow.turnPoint(angles[3], wrist_);
      const Vector3 span = (reversed_ ? moved : axes_[2].turnPoint(held, moved)) - shoulder_;
      const auto leans = second.anglesToLevel(span, first.direction, dot(first.direction, target), kSlack);
      for (int lean = 0; leans && lean < 2; ++lean) {
        Candidate posed = bent;
        posed.branch += 2 * lean;
        angles[pair_ + 1] = (*leans)[lean];
        angles[pair_] = first.angleBetween(second.turn(angles[pair_ + 1], span), target);
        if (set(posed, pair_, angles[pair_].radians()) && set(posed, pair_ + 1, angles[pair_ + 1].radians()))
          addWrists(motion, angles, posed, candidates);
      }
    }
  }

  void addWrists(const Pose& motion, const std::array<Angle, 4>& angles, const Candidate& posed,
                 Candidates& candidates) const {
    Vector3 last = motion.linear() * axes_[6].direction;
    Vector3 side = motion.linear() * side_;
    for (int i = 0; i < 4; ++i) {
      last = axes_[i].turn(-angles[i], last);
      side = axes_[i].turn(-angles[i], side);
    }
    const double cosine = dot(axes_[4].direction, last);
    const auto bends = axes_[5].anglesToLevel(axes_[6].direction, axes_[4].direction, cosine, kSlack);
    for (int flip = 0; bends && flip < 2; ++flip) {
      const Angle& bend = (*bends)[flip];
      const Angle before = axes_[4].angleBetween(axes_[5].turn(bend, axes_[6].direction), last);
      const Angle after = axes_[6].angleBetween(side_, axes_[5].turn(-bend, axes_[4].turn(-before, side)));
      Candidate whole{posed.q, posed.branch + 4 * flip, posed.awkwardness + nearnessToSingularity(cosine)};
      if (set(whole, 4, before.radians()) && set(whole, 5, bend.radians()) && set(whole, 6, after.radians()))
        candidates.push_back(whole);
    }
  }

  const Arm& arm_;
  bool reversed_;
  int parameter_;
  int pair_;
  Pose fromZero_;
  std::array<Axis, 7> axes_;
  std::array<int, 7> variables_{};
  Vector3 shoulder_;
  Vector3 wrist_;
  Vector3 side_;
};

}  // namespace

std::shared_ptr<const InverseKinematics> makeSevenJointIk(const Arm& arm) {
  if (arm.flangeFrame != 7 || !arm.isSerial() ||
      std::ranges::any_of(std::span(arm.frames).subspan(1, 7), &Frame::slides))
    return nullptr;
  for (const bool reversed : {false, true})
    if (auto solver = std::make_shared<SevenJointIk>(arm, reversed); solver->fitsArm()) return solver;
  return nullptr;
}

}  // namespace ompl::bimanual::detail
