#pragma once

#include "ompl_bimanual/model/scene/Waypoints.h"

namespace ompl::bimanual::detail {

/// An edge of a query's graph that knows how to be built. The graph keeps its estimate.
class Edge {
 public:
  /// A search may be limited to the edges up to some stage.
  enum class Stage : std::uint8_t {
    Built,
    Proposed,  ///< Both its ends are states, and building it plans or checks the motion between them.
    /// It stands for transfers whose holds are not chosen yet. Building it puts proposed edges in its place.
    Guess,
  };

  virtual ~Edge() = default;

  /// Sets `motion`, unless it fails or is a guess. Several edges are built at once, so it changes nothing else.
  virtual void build(Random& /*random*/) {}
  /// After build(), for one edge at a time: adds the edges that follow from what it found.
  virtual void followUp() {}

  /// Of the guesses on a way, the most urgent is built first.
  virtual double urgency() const { return 0; }
  /// Before build(): removes the edges that stand for the same guess.
  virtual void removeTwins() {}
  /// Its motion, or else a few states of that, if any are known.
  virtual const Waypoints& sketch() const { return motion; }

  int from = 0;
  int to = 0;
  Waypoints motion;
};

}  // namespace ompl::bimanual::detail
