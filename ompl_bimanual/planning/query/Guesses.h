#pragma once

#include "ompl_bimanual/planning/query/Origin.h"
#include "ompl_bimanual/planning/query/StoredEdges.h"

namespace ompl::bimanual::detail {

/// The holds at the two ends of a query, which its searches share.
using EndHolds = std::array<std::shared_ptr<const ReachableHolds>, 2>;

/// Edges for transfers whose holds are not chosen yet.
///
///     start ....... landing ....... goal      Building a guess chooses its holds. That adds two states with a
///       |              :.............:        transfer between them. The other guesses to that landing then also
///       o==============o                      lead to the new state.
///
/// A few landings also have an onward guess, for two transfers or more. Building that makes the landing an Origin.
class Guesses {
 public:
  /// `stored` and `set` may be null.
  Guesses(SearchContext& context, NewMotions& motions, StoredEdges* stored, const GraspableSet* set, EndHolds& holds,
          Random random);

  /// After a motion to or from a vertex has failed: proposes the guess that added it once more, for other holds.
  void guessAgain(int vertex);

  /// Null if that end's holds are not to be chosen.
  const HoldList* holdsAt(int end) const { return ends_[end] == nullptr ? nullptr : ends_[end]->holds(); }

 private:
  class TransferEdge;
  class OpeningEdge;

  struct Guess {
    const Origin* origin;  ///< Null for an onward guess.
    int source;            ///< The origin's vertex, or the end that an onward guess leads to.
    int side;              ///< 0 if that vertex is the start or was reached from it, and 1 for the goal.
    int landing;
    double seconds;
    int searches = 0;  ///< How many times the usual length CCPlanner searches. With 0, it goes straight.
    int retries = 0;
    std::vector<int> edges{};
    bool isTaken = false;
  };
  struct Landing {
    /// The first stands for any state there, unless a state was there from the outset.
    std::vector<int> vertices{};
    std::vector<Guess*> guesses{};
  };

  void addOpening(int from, int to, double seconds, std::function<void()> open);
  void openEnds();
  void openLandings();
  void addTransferEnds();
  void addLandings();
  int addLanding(const Pose& pose, std::optional<int> vertex = {});
  std::unique_ptr<Origin> originAt(int end, Random random) const;
  /// Adds the guesses from a vertex on the side of the start (0) or of the goal (1).
  void guessFrom(const Origin& origin, int source, int side, const std::vector<double>& seconds);
  void guessOnward(int side, const std::vector<double>& seconds);
  void guessBetweenEnds();
  void add(Guess guess);
  void connect(Guess& guess, int vertex, double discount = 0);
  void arrive(const Guess& guess, const Origin::Found& found, int target);
  void fail(const Guess& guess);
  /// Does a landing that is reached from this side get attached to the roadmap?
  bool attaches(int side) const;
  bool mayExpand(int side) const { return context_.effort.expansions > 0 || attaches(side); }
  void expand(int vertex, int side);
  int endVertex(int end) const { return end == 0 ? motions_.start : motions_.goal; }

  SearchContext& context_;
  NewMotions& motions_;
  StoredEdges* stored_;
  const GraspableSet* set_;
  EndHolds& holds_;
  const CellModel& cell_;
  Random random_;
  std::vector<Pose> poses_;  // of the landings
  std::vector<Landing> landings_;
  /// The landings at which the ends of the query lie.
  std::array<int, 2> endLandings_{-1, -1};
  std::vector<std::unique_ptr<Origin>> origins_;
  std::array<const Origin*, 2> ends_{};
  std::deque<Guess> guesses_;
  std::map<int, const Guess*> makers_;      // of the states that guesses have added
  std::map<int, int> sides_;                // of those at landings
  std::array<std::vector<int>, 2> onward_;  // edges, by the side of their landing
  int failures_ = 0;
  int carries_ = 0;
};

}  // namespace ompl::bimanual::detail
