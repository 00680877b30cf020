#pragma once

#include <map>

#include "ompl_bimanual/planning/certificate/GraspableSet.h"
#include "ompl_bimanual/planning/query/Origin.h"
#include "ompl_bimanual/planning/query/QueryGraph.h"
#include "ompl_bimanual/planning/spaces/Problem.h"

namespace ompl::bimanual::detail {

class End;
/// The start and the goal. All searches for one query share them.
using Ends = std::array<std::unique_ptr<End>, 2>;

/// Where a query starts or ends: with the object at rest, in a state in which it is held, held at a pose on any grasp,
/// or anywhere in a placement class.
class End {
 public:
  /// The problem must outlive them.
  static Ends of(const Problem& problem);

  virtual ~End() = default;

  /// Nothing if it is not one state.
  virtual std::optional<Vertex> vertex() const { return std::nullopt; }
  /// Nothing if the object has no one pose there.
  virtual std::optional<Pose> pose() const = 0;
  /// May the arms let go of the object there?
  virtual bool rests() const = 0;

  /// For a goal: does a plan end at this vertex?
  virtual bool isMetBy(const Vertex& vertex) const = 0;
  /// For a goal that is a set: some poses beside pose() that meet it, and the state that would end a plan at any such.
  virtual std::span<const Pose> otherPoses() const { return {}; }
  virtual std::optional<Configuration> otherStateAt(const Pose& /*pose*/) const { return std::nullopt; }
  /// The object's pose at this end that is nearest to another.
  virtual Pose nearestTo(const Pose& /*other*/) const { return pose().value(); }
  /// As in Search, for a route from `start` to this goal.
  virtual double landingAngle(const Pose& start) const;

  /// What transfers from here are guessed by. Null if none are.
  virtual std::unique_ptr<Origin> origin(const SearchContext& /*context*/) { return nullptr; }
  /// Landings that suit this end better than drawn ones. `set` may be null.
  virtual std::vector<Pose> landingsNear(const GraspableSet* /*set*/) const { return {}; }

  /// For a search in which the roadmap was not reached from here.
  virtual std::string whyDetached() const = 0;

  /// What became of the motions that were tried from here, for a person to read. Empty if some got away.
  std::string whyStuck() const;
  void noteTransfer(std::optional<HoldFailure> failure) { ++(failure ? failedTransfers_[*failure] : transfers_); }
  void noteTransit(bool isFound) { ++(isFound ? transits_ : failedTransits_); }

 protected:
  End(const CellModel& cell, const char* name) : cell_(cell), name_(name) {}

  const CellModel& cell_;
  const char* name_;

 private:
  std::map<HoldFailure, int> failedTransfers_;
  int transfers_ = 0;
  int failedTransits_ = 0;
  int transits_ = 0;
};

}  // namespace ompl::bimanual::detail
