#pragma once

#include "ompl_bimanual/planning/query/SearchContext.h"

namespace ompl::bimanual::detail {

/// The states that a query adds to its graph, and the edges between states that planners must build.
class NewMotions {
 public:
  /// Adds the two ends, and the vertex that all goals lead to.
  NewMotions(const SearchContext& context, QueryGraph& graph);

  const int sink;
  /// Of the start and the goal. An end that is not one state has the sink.
  std::array<int, 2> ends{};

  /// Finds or adds the state. A new one gets a transit to each other with the object resting there, but those with
  /// the same `source`: the vertex from which a transfer to it was guessed.
  int vertexAt(const Vertex& vertex, std::optional<int> source = {});
  /// Has a junction of the roadmap get such transits too.
  void share(int junction, const Pose& pose);
  /// For a goal that is a class or a set: the vertex that would end the plan there, if that is not its own.
  std::optional<int> goalAt(const Pose& pose);

  void proposeTransit(int from, int to, double seconds);
  /// On the holds that both ends have.
  void proposeTransfer(int from, int to, double seconds);
  /// The same through the few states of a candidate, unless that is known already. Returns its last vertex.
  int proposeTransfer(const Motion& candidate, std::optional<int> source = {});
  /// Any number of slides and regrasps on one level.
  void proposeCover(int from, int to, double seconds);
  /// Returns its edge.
  int addBuilt(const Motion& motion, double seconds, std::optional<int> source = {});

 private:
  class TransitEdge;
  class TransferEdge;
  class CoverEdge;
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
  /// Gives the holds of the `blocked` arms at a vertex a penalty, so that the next chosen are others.
  void blame(int vertex, const std::array<bool, 2>& blocked);

  const SearchContext& context_;
  QueryGraph& graph_;
  std::vector<Place> places_;
};

}  // namespace ompl::bimanual::detail
