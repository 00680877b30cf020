#pragma once

#include "ompl_bimanual/holds/HoldsAtPose.h"
#include "ompl_bimanual/holds/ObjectPath.h"

namespace ompl::bimanual::detail {

struct HoldOptions {
  /// Where the arms come from and go to. Holds near these are preferred, and above all those that they already have.
  const Configuration* before = nullptr;
  const Configuration* after = nullptr;
  /// Ask only that the two ends be feasible on one branch, and return just those: a query for CCPlanner.
  bool endsOnly = false;
  /// The grasps must carry the object at the first pose, without help from a support.
  bool mustCarry = false;
  /// How many holds of an arm are compared before the best is tried. More are fetched if those fail.
  int pool = 1;
  /// How many pairs may fail before the search gives up.
  int trials = 100;
};

/// A hold of the first pose, priced by the two ends of the path.
struct Offer {
  int site;
  double cost;
};

/// One arm following the path on one hold.
struct HoldAlongPath : Offer {
  enum class State : std::uint8_t { Unchecked, Good, Bad };

  State state = State::Unchecked;
  int strikes = 0;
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
  /// Drops offers up to the first good one, and admits that. The paper's way knows no such test of one arm.
  bool admitFirstGood();
  bool isGood(HoldAlongPath& track);

  const Hold& hold(const HoldAlongPath& track) const { return holdsAtStart_.hold(index_, track.site); }
  const Grasp& grasp(const HoldAlongPath& track) const { return search_.grasps[index_][hold(track).grasp]; }

  std::vector<HoldAlongPath> admitted;

 private:
  /// Searches for any hold are many and run side by side. One for the best is alone, and so shares out its work.
  bool isShared() const { return options_.pool > 1; }

  bool fetch();
  /// admitFirstGood() among those that are waiting.
  void sift();
  /// Infinite if the hold does not fit the far end.
  double costOf(int site) const;
  double costTo(const Configuration* neighbour, const Joints& q) const;
  Joints wantedTurns(const Joints& first, const Joints& last) const;
  bool check(HoldAlongPath& track);
  bool follows(HoldAlongPath& track, double swing, bool& collided);

  HoldsAtPose& holdsAtStart_;
  const Search& search_;
  int index_;
  const Arm& arm_;
  const ObjectPath& path_;
  const HoldOptions& options_;
  bool byPairs_;
  int pool_;
  int fetched_ = 0;
  std::vector<Offer> waiting_;  // the cheapest is last
};

}  // namespace ompl::bimanual::detail
