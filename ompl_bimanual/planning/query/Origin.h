#pragma once

#include "ompl_bimanual/motion/chain/Motion.h"
#include "ompl_bimanual/motion/chain/Transfer.h"
#include "ompl_bimanual/motion/holds/SearchBudget.h"
#include "ompl_bimanual/planning/certificate/Landings.h"

namespace ompl::bimanual::detail {

struct SearchContext;

/// A vertex from which transfers to landings are guessed: an end of the query, or a landing that has been reached.
class Origin {
 public:
  /// With the object at rest, on any of `holds`.
  static std::unique_ptr<Origin> atRest(const SearchContext& context, std::shared_ptr<const ReachableHolds> holds);
  /// With the object to be held at the pose of `holds`, on any of them.
  static std::unique_ptr<Origin> toBeHeld(const SearchContext& context, std::shared_ptr<const ReachableHolds> holds);
  /// On the holds that it has.
  static std::unique_ptr<Origin> held(const SearchContext& context, const ClosedChain& chain,
                                      const Configuration& state);

  /// What a guess comes to.
  struct Found {
    std::optional<Motion> transfer{};
    HoldFailure failure = HoldFailure::ObjectBlocked;  ///< If there is none.
  };

  virtual ~Origin() = default;

  /// Guesses that count the risk of failing too. Infinite for a landing that is not worth a try.
  virtual std::vector<double> secondsTo(const std::vector<Pose>& landings) const = 0;
  /// A few valid states of a straight transfer. `after` is where the arms go next, if that is known.
  virtual Found straightTo(const Pose& landing, const Configuration* after) const = 0;
  /// A whole motion, by CCPlanner's trees.
  virtual Found searchTo(const Pose& landing, const Configuration* after, const SearchBudget& budget,
                         Random& random) const = 0;

  /// Null if they are not to be chosen again.
  virtual const HoldList* holds() const { return nullptr; }
};

}  // namespace ompl::bimanual::detail
