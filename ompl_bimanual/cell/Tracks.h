#pragma once

#include "ompl_bimanual/cell/HoldSearch.h"

namespace ompl::bimanual::detail {

/// A hold of the station, priced by the two ends of the path.
struct Offer {
  int site;
  double cost;
};

/// One arm following the path on one hold.
struct Track : Offer {
  enum class State : std::uint8_t { Unchecked, Good, Bad };

  State state = State::Unchecked;
  int strikes = 0;
  std::vector<Joints> joints{};
  std::array<Joints, 2> backedOff{};
};

/// One arm's tracks, handed out cheapest first and checked only when asked.
class Tracks {
 public:
  Tracks(Station& station, int arm, const ObjectPath& path, const LegOptions& options);

  /// How much more than the first the next would cost; infinite if there is none.
  double nextSurcharge();
  Track& admitNext();
  /// Drops offers up to the first good one, and admits that. The paper's way knows no such test of one arm.
  bool admitFirstGood();
  bool isGood(Track& track);

  const Hold& hold(const Track& track) const { return station_.hold(index_, track.site); }
  const Grasp& grasp(const Track& track) const { return search_.grasps[index_][hold(track).grasp]; }

  std::vector<Track> admitted;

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
  bool check(Track& track);
  bool follows(Track& track, double swing, bool& collided);

  Station& station_;
  const Search& search_;
  int index_;
  const Arm& arm_;
  const ObjectPath& path_;
  const LegOptions& options_;
  bool byPairs_;
  int pool_;
  int fetched_ = 0;
  std::vector<Offer> waiting_;  // the cheapest is last
};

}  // namespace ompl::bimanual::detail
