#include "ompl_bimanual/apps/benchmark/Entrant.h"

#include <fmt/ranges.h>

#include <boost/algorithm/string.hpp>
#include <set>

#include "ompl_bimanual/apps/benchmark/BenchmarkLog.h"
#include "ompl_bimanual/util/InputError.h"

namespace ompl::bimanual::detail {
namespace {

Entrant enter(const PlannerType& type, std::map<std::string, std::string> parameters) {
  std::string name = type.name + type.suffix;
  if (const auto given = parameters.extract("name"))
    name = given.mapped() + type.suffix;
  else
    for (const auto& [key, value] : parameters) name += fmt::format("_{}_{}", key, value);
  return {type, logWord(name), std::move(parameters)};
}

}  // namespace

std::vector<Entrant> entrantsOf(const Campaign& campaign) {
  std::vector<PlannerType> types = plannerTypes(campaign);
  std::erase_if(types, [&](const PlannerType& type) { return std::ranges::count(campaign.suites, type.suite) == 0; });
  std::vector<Entrant> entrants;
  std::set<std::string> keys;
  for (const PlannerType& type : types) {
    keys.insert(boost::to_lower_copy(type.key));
    if (type.runsByDefault && campaign.planners.empty()) entrants.push_back(enter(type, {}));
  }
  for (const auto& [key, parameters] : campaign.planners) {
    if (!keys.contains(boost::to_lower_copy(key)))
      throw InputError(fmt::format("no planner '{}' in the chosen suites; give one of {}", key, fmt::join(keys, ", ")));
    for (const PlannerType& type : types)
      if (boost::iequals(type.key, key)) entrants.push_back(enter(type, parameters));
  }
  std::set<std::string> names;
  for (const Entrant& entrant : entrants)
    if (!names.insert(entrant.name).second)
      throw InputError(fmt::format("two planners are named '{}'; give one a `name` parameter", entrant.name));
  return entrants;
}

std::map<std::string, std::string> configure(Contestant& contestant, const Entrant& entrant) {
  base::ParamSet parameters;
  parameters.include(contestant.setup->getPlanner()->params());
  parameters.include(contestant.spaceParameters);
  std::vector<std::string> known;
  parameters.getParamNames(known);
  for (const auto& [key, value] : entrant.parameters) {
    if (!parameters.hasParam(key))
      throw InputError(
          fmt::format("{} has no parameter '{}'; give one of name, {}", entrant.type.key, key, fmt::join(known, ", ")));
    const bool negative = boost::trim_copy(value).starts_with('-');  // OMPL would wrap it round for a count
    try {
      if (negative || !parameters.setParam(key, value)) throw InputError("it is not a value of that kind");
    } catch (const std::exception& error) {
      throw InputError(fmt::format("{}.{} cannot be '{}': {}; the range is {}", entrant.type.key, key, value,
                                   error.what(), parameters[key].getRangeSuggestion()));
    }
  }
  std::map<std::string, std::string> values;
  // Some of OMPL's planners warn when a parameter that they no longer use is so much as read.
  const msg::LogLevel level = msg::getLogLevel();
  msg::setLogLevel(msg::LOG_ERROR);
  parameters.getParams(values);
  msg::setLogLevel(level);
  return values;
}

}  // namespace ompl::bimanual::detail
