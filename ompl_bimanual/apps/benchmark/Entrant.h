#pragma once

#include "ompl_bimanual/apps/benchmark/Contestant.h"

namespace ompl::bimanual::detail {

/// A planner of a campaign, in one suite, with the parameters that the campaign gives it.
struct Entrant {
  PlannerType type;
  std::string name;
  std::map<std::string, std::string> parameters;
};

/// Throws InputError for a type that is not offered, and for two entrants of one name.
std::vector<Entrant> entrantsOf(const Campaign& campaign);

/// Sets the entrant's parameters, and returns all the contestant's as they then stand. Throws InputError.
std::map<std::string, std::string> configure(Contestant& contestant, const Entrant& entrant);

}  // namespace ompl::bimanual::detail
