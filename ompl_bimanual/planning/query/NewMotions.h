#pragma once

#include "ompl_bimanual/planning/planners/LocalPlanners.h"
#include "ompl_bimanual/planning/query/Effort.h"
#include "ompl_bimanual/planning/query/Objective.h"
#include "ompl_bimanual/planning/query/QueryGraph.h"

namespace ompl::bimanual::detail {

/// What all edges of one search work with.
struct SearchContext {
  const Problem& problem;
  Search& search;
  const LocalPlanners& planners;
  const Objective& objective;
  Effort effort;
  QueryGraph graph;
};

/// The states that a query adds to its graph, and the edges between states that planners must build.
class NewMotions {
 public:
  /// Adds the start, and the vertex that all goals lead to.
  explicit NewMotions(SearchContext& context);

  /// Whether the object is in both grippers at the start (0) and at the goal (1).
  const std::array<bool, 2> isHeld;
  const int sink;
  int start = 0;
  /// The sink, if the goal is not one state.
  int goal = 0;

  /// Finds or adds the state. A new one gets a transit to each other with the object resting there, but those with
  /// the same `source`: the vertex from which a transfer to it was guessed.
  int vertexAt(const Configuration& state, std::optional<int> source = {});
  /// Has a junction of the roadmap get such transits too.
  void share(int junction, const Pose& pose);
  /// For a goal that is a class or a set: the state that would end the plan there, if that is one besides `goal`.
  std::optional<int> goalAt(const Pose& pose);

  void proposeTransit(int from, int to, double seconds);
  /// On the holds that both ends have.
  void proposeTransfer(int from, int to, double seconds);
  /// The same through some states, unless that is known already. Returns its last vertex.
  int proposeTransfer(const Waypoints& sketch, std::optional<int> source = {});
  /// Any number of slides and regrasps on one level.
  void proposeCover(int from, int to, double seconds);
  /// Returns its edge.
  int addBuilt(const Waypoints& motion, double seconds, std::optional<int> source = {});

 private:
  class TransitEdge;

  struct Member {
    int vertex = 0;
    std::optional<int> source;
  };
  /// The vertices that have the object at one pose.
  struct Place {
    Pose pose;
    bool rests;
    std::vector<Member> members{};
  };

  Place& placeAt(const Pose& pose, bool surelyRests = false);
  void join(Place& place, const Member& member);
  bool isGoal(const Configuration& state) const;

  SearchContext& context_;
  std::vector<Place> places_;
};

}  // namespace ompl::bimanual::detail
