#pragma once

#include <deque>
#include <map>

#include "ompl_bimanual/planning/query/StoredEdges.h"

namespace ompl::bimanual::detail {

/// Edges for transfers whose holds are not chosen yet. A landing is a place at which a route may put the object down.
///
///     start ....... landing ....... goal      Building a guess chooses its holds. That adds two states with a
///       |              :.............:        transfer between them. The other guesses to that landing then also
///       o==============o                      lead to the new state.
///
/// Guesses are added in steps, each by an expansion that the search builds only if no quicker way is left: first the
/// one transfer between the ends, then two by way of a landing, and then more from landings that have been reached.
class Guesses {
 public:
  /// `stored` and `set` may be null.
  Guesses(const SearchContext& context, QueryGraph& graph, LazySearch& lazy, NewMotions& motions, StoredEdges* stored,
          const GraspableSet* set, Random random);

  /// Null if that end's holds are not to be chosen.
  const HoldList* holdsAt(int end) const { return atEnds_[end] == nullptr ? nullptr : atEnds_[end]->holds(); }

 private:
  class GuessEdge;
  class ExpansionEdge;
  struct Guess {
    const Origin* origin;  ///< Null for an onward guess, which stands for two transfers or more.
    int source;            ///< The origin's vertex, or the end that an onward guess leads to.
    int side;              ///< 0 if that vertex is the start or was reached from it, and 1 for the goal.
    int landing;
    double seconds;
    int searches = 0;  ///< How many times the usual length CCPlanner searches. With 0, it goes straight.
    std::vector<int> edges{};
    bool isTaken = false;
  };
  struct Landing {
    /// The first stands for any state there, unless a state was there from the outset.
    std::vector<int> vertices{};
    std::vector<Guess*> guesses{};
  };

  int addExpansion(int from, int to, double seconds, std::function<void()> expand);
  void expandEnds();
  void expandLandings();
  /// Makes a landing that has been reached an Origin, or attaches it to the roadmap.
  void expandAt(int vertex, int side);

  void addTransferEnds();
  int addLanding(const Pose& pose, std::optional<int> vertex = {});
  bool isAtEnd(int landing) const { return landing == endLandings_[0] || landing == endLandings_[1]; }

  void guessBetweenEnds();
  /// Adds the guesses from a vertex on the side of the start (0) or of the goal (1).
  void guessFrom(const Origin& origin, int source, int side, const std::vector<double>& seconds);
  void guessOnward(int side, const std::vector<double>& seconds);
  void add(Guess guess);
  void connect(Guess& guess, int vertex, double discount = 0);

  void arrive(const Guess& guess, const Motion& transfer, int target);
  void fail(const Guess& guess);

  /// Does a landing that is reached from this side get attached to the roadmap?
  bool attaches(int side) const;
  bool mayExpand(int side) const { return expansionsLeft_ > 0 || attaches(side); }
  double movesInSeconds(double moves) const { return moves * cell_.robot.shortMoveSeconds(); }

  const SearchContext& context_;
  const SearchSettings& settings_;
  const Ends& ends_;
  const CellModel& cell_;
  QueryGraph& graph_;
  LazySearch& lazy_;
  NewMotions& motions_;
  StoredEdges* stored_;
  const GraspableSet* set_;
  Random random_;

  std::vector<Pose> poses_;  // of the landings
  std::vector<Landing> landings_;
  /// The landings at which the ends of the query lie.
  std::array<int, 2> endLandings_{-1, -1};
  std::array<std::unique_ptr<Origin>, 2> atEnds_;
  std::vector<std::unique_ptr<Origin>> atLandings_;
  std::deque<Guess> guesses_;
  std::map<int, int> sides_;                // of the states at landings
  std::array<std::vector<int>, 2> onward_;  // edges, by the side of their landing

  int expansionsLeft_;
  int waysLeft_;
  int failures_ = 0;
  int carries_ = 0;
};

}  // namespace ompl::bimanual::detail
