#pragma once

#include "ompl_bimanual/motion/holds/HoldsAtPose.h"
#include "ompl_bimanual/motion/holds/ObjectPath.h"

namespace ompl::bimanual::detail {

/// Of the time that a transfer's first path takes beyond its bound, about this share is left once it is optimised.
/// Holds and landings are compared by that.
constexpr double kLeftByOptimiser = 0.4;

/// Why no pair of holds was found for a path, in the order in which that is tested.
enum class HoldFailure : std::uint8_t { ObjectBlocked, FirstArm, SecondArm, TooWeak, ArmsMeet, NoMotion };

struct HoldOptions {
  /// Where the arms come from and go to. Holds near these are preferred, and above all those that they already have.
  const Configuration* before = nullptr;
  const Configuration* after = nullptr;
  /// Ask only that the two ends be feasible on one branch, and return just those: a query for CCPlanner.
  bool endsOnly = false;
  /// The grasps must carry the object at the first pose, without help from a support.
  bool mustCarry = false;
  /// How many holds of an arm are compared before the quickest is tried. More are fetched if those fail.
  int pool = 1;
  /// How many pairs may fail before the search gives up.
  int trials = 100;
  /// Of the pool, how many of the most promising are followed all the way, to compare what they really take.
  int compared = 2;

  /// Makes the motion of a pair from its states at the path's poses. Default: ClosedChain::realise().
  std::function<std::optional<Waypoints>(const Waypoints&)> realise{};
  /// The grippers stay closed at the first pose, so they need no room to back off there.
  bool staysHeld = false;
  /// If set, it is raised to the latest test that any pair got to.
  HoldFailure* failure = nullptr;
};

/// A hold of the first pose, with the seconds that its transfer and its transits should take.
struct PricedHold {
  int hold;
  double cost;
  bool isScreened = false;
  int priced = -1;  ///< Its index among those that were followed. Without one, `cost` goes by the two ends of the path.
};

/// One arm following the path on one hold.
struct HoldAlongPath : PricedHold {
  enum class State : std::uint8_t { Unchecked, Good, Bad };

  State state = State::Unchecked;
  int failedMotions = 0;
  std::vector<Joints> joints{};
  std::array<Joints, 2> backedOff{};
};

/// One arm's tracks, handed out cheapest first and checked only when asked.
class HoldsAlongPath {
 public:
  HoldsAlongPath(HoldsAtPose& holdsHere, int arm, const ObjectPath& path, const HoldOptions& options);

  /// How much more than the first the next would cost; infinite if there is none.
  double nextSurcharge();
  HoldAlongPath& admitNext();
  /// Drops candidates up to the first good one, and admits that. The paper's way knows no such test of one arm.
  bool admitFirstGood();
  bool isGood(HoldAlongPath& track);

  const Hold& hold(const HoldAlongPath& track) const { return holdsAtStart_.hold(index_, track.hold); }
  const Grasp& grasp(const HoldAlongPath& track) const { return search_.grasps[index_][hold(track).grasp]; }

  std::vector<HoldAlongPath> admitted;

 private:
  bool fetch();
  /// Drops those of the next few candidates that collide at an end of the path, or in its middle.
  void screen();
  bool compares() const { return options_.pool > 1 && path_.size() > 3 && !byPairs_; }
  /// Sets the joints along the path, with spare ones swung by `swing`. Says nothing of collisions.
  bool trace(HoldAlongPath& track, double swing) const;
  /// Puts a candidate back at the price of its whole track, which a singularity nearby may make far higher.
  void reprice(const PricedHold& candidate);

  /// For a hold at both ends of the path. Infinite if it does not fit the limits.
  double costOf(const Hold& first, const Hold& last) const;
  double costTo(const Configuration* neighbour, const Joints& q) const;
  Joints wantedTurns(const Joints& first, const Joints& last) const;
  bool check(HoldAlongPath& track);
  bool follows(HoldAlongPath& track, double swing, bool& collided);

  HoldsAtPose& holdsAtStart_;
  const Search& search_;
  int index_;
  const Arm& arm_;
  const Pace& pace_;
  const ObjectPath& path_;
  const HoldOptions& options_;
  bool byPairs_;
  int pool_;
  int fetched_ = 0;
  std::vector<HoldAlongPath> priced_;
  std::vector<PricedHold> waiting_;  // the cheapest is last
};

}  // namespace ompl::bimanual::detail
