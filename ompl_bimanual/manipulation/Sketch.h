#pragma once

#include "ompl_bimanual/certificate/Landings.h"
#include "ompl_bimanual/manipulation/Route.h"
#include "ompl_bimanual/planners/LocalPlanners.h"

namespace ompl::bimanual::detail {

/// The transfers of a route, known only at a few states each, and with no transits yet. Making one costs a tenth of
/// making a route, so many are compared for each that is planned.
struct Sketch {
  Configuration start;
  Configuration goal;
  Transfers transfers;

  /// Where the arms are before a transfer, and where they go after it.
  const Configuration& before(std::size_t index) const {
    return index == 0 ? start : transfers[index - 1].motion.back();
  }
  const Configuration& after(std::size_t index) const {
    return index + 1 == transfers.size() ? goal : transfers[index + 1].motion.front();
  }
  /// What the route should take, in seconds.
  double estimate(const CellModel& cell) const;
};

enum class Choice : std::uint8_t { Quick, Careful };

/// A sketch of one transfer on some of `holds`, chosen for the transits from `before` and to `after`.
std::optional<Transfer> sketchOn(const Search& search, const HoldList& holds, const Pose& from, const Pose& to,
                                 const Configuration& before, const Configuration* after, const SearchBudget& budget,
                                 Choice choice);

/// Plans the transfers and transits that `known` does not have already. Holds that fail get a penalty in `search`.
std::optional<Route> realise(Search& search, const LocalPlanners& planners, const Sketch& sketch, const Route& known,
                             const SearchBudget& budget, Random& random);

}  // namespace ompl::bimanual::detail
