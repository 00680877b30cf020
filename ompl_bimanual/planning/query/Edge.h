#pragma once

#include "ompl_bimanual/base/Random.h"
#include "ompl_bimanual/motion/chain/Motion.h"

namespace ompl::bimanual::detail {

/// An edge of a query's graph that knows how to be built. The graph keeps its estimate.
class Edge {
 public:
  /// A search may be limited to the edges up to some stage.
  enum class Stage : std::uint8_t {
    Built,
    Proposed,  ///< Both its ends are states, and building it plans or checks the motion between them.
    /// It stands for a transfer whose holds are not chosen yet. Building it puts proposed edges in its place.
    Guess,
    Expansion,  ///< It stands for many guesses, and building it adds them.
  };
  /// What its motions are, or will be.
  enum class Kind : std::uint8_t { Transit, Transfer, Mixed };

  explicit Edge(Kind own = Kind::Mixed) : kind(own) {}
  virtual ~Edge() = default;

  /// Sets `motions` if it is proposed and does not fail. Several edges are built at once, so it changes nothing else.
  virtual void build(Random& /*random*/) {}
  /// After build(), for one edge at a time: adds the edges that follow from what it found.
  virtual void followUp() {}

  /// Of the guesses on a way, the one that is likeliest to fail is built first.
  virtual double risk() const { return 0; }
  /// Before build(): removes the edges that stand for the same guess.
  virtual void removeDuplicates() {}
  /// For a transfer: those of its states that are known.
  virtual Waypoints knownStates() const { return pathOf(motions); }

  const Kind kind;
  int from = 0;
  int to = 0;
  Motions motions;
};

}  // namespace ompl::bimanual::detail
