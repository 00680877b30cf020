#pragma once

#include "ompl_bimanual/planning/certificate/Landings.h"
#include "ompl_bimanual/planning/query/NewMotions.h"

namespace ompl::bimanual::detail {

/// A vertex from which transfers to landings are guessed: an end of the query, or a landing that has been reached.
class Origin {
 public:
  /// With the object at rest, on any of `holds`.
  static std::unique_ptr<Origin> atRest(const SearchContext& context, std::shared_ptr<const ReachableHolds> holds);
  /// With the object to be held at the pose of `holds`, on any of them.
  static std::unique_ptr<Origin> toBeHeld(const SearchContext& context, std::shared_ptr<const ReachableHolds> holds);
  /// On the holds that it has.
  static std::unique_ptr<Origin> held(const SearchContext& context, const Configuration& state);

  /// What a transfer comes to.
  struct Found {
    Waypoints states;       ///< Empty if there is none.
    bool isMotion = false;  ///< If not, they are a sketch.
  };

  virtual ~Origin() = default;

  /// Guesses that count the risk of failing too. Infinite for a landing that is not worth a try.
  virtual std::vector<double> secondsTo(const std::vector<Pose>& landings) const = 0;
  /// `after` is where the arms go next, if that is known.
  virtual Found straightTo(const Pose& landing, const Configuration* after) const = 0;
  /// By CCPlanner's trees.
  virtual Found searchTo(const Pose& landing, const Configuration* after, const SearchBudget& budget,
                         Random& random) const = 0;
  /// Null if they are not to be chosen again.
  virtual const HoldList* holds() const { return nullptr; }
};

}  // namespace ompl::bimanual::detail
