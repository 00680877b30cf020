#include "ompl_bimanual/io/robots/Risks.h"

#include <fmt/ranges.h>

#include <algorithm>
#include <map>

#include "ompl_bimanual/base/Errors.h"

namespace ompl::bimanual::detail {
namespace {

/// The list of the description in which a name answers the risk. Null if it takes more than a name.
template <typename Description>
auto* answersTo(const Risk& risk, Description& arm) {
  using enum Risk::Remedy;
  return std::map<Risk::Remedy, decltype(&arm.trueToScale)>{{UncheckedLink, &arm.uncheckedLinks},
                                                            {TrueToScale, &arm.trueToScale},
                                                            {IgnoredLimit, &arm.ignoredLimits}}[risk.remedy];
}

std::string itemOf(const Risk& risk) {
  if (risk.remedy == Risk::Remedy::Velocity) return fmt::format("{}: {{velocity: {}}}", risk.name, kSuggestedVelocity);
  if (risk.remedy == Risk::Remedy::PackageFolder) return fmt::format(R"({{"{}": "{}"}})", risk.name, risk.folder);
  return risk.name;
}

std::string adviceOf(Risk::Remedy remedy, const std::vector<std::string>& items) {
  constexpr std::array kAdvice{"Give it a <collision>, or if nothing is there, add `unchecked_links: [{}]` to the arm",
                               "Mend the mesh's `scale`, or if it is right, add `true_to_scale: [{}]` to the arm",
                               "Mend the file, or to plan without that limit, add `ignored_limits: [{}]` to the arm",
                               "Add the maker's figure to the arm, as in `limits: {{{}}}`",
                               "If that is the right folder, add {} to `packages`"};
  return fmt::format(fmt::runtime(kAdvice[static_cast<std::size_t>(remedy)]), fmt::join(items, ", "));
}

}  // namespace

void requireAnswered(std::vector<Risk> risks, const ArmDescription& arm, const std::string& field) {
  std::erase_if(risks, [&](const Risk& risk) {
    const auto* answers = answersTo(risk, arm);
    return answers != nullptr && std::ranges::count(*answers, risk.name) > 0;
  });
  // All of a kind are told at once, so that one edit settles them.
  std::map<Risk::Remedy, std::pair<std::string, std::vector<std::string>>> kinds;
  for (const Risk& risk : risks) {
    auto& items = kinds.try_emplace(risk.remedy, risk.text, std::vector<std::string>()).first->second.second;
    if (std::ranges::count(items, itemOf(risk)) == 0) items.push_back(itemOf(risk));
  }
  std::vector<std::string> sentences;
  for (const auto& [remedy, found] : kinds) {
    const auto& [first, items] = found;
    sentences.push_back(fmt::format("{}{}. {}", first,
                                    items.size() > 1 ? fmt::format(" (and {} more like it)", items.size() - 1) : "",
                                    adviceOf(remedy, items)));
  }
  if (!sentences.empty()) rejectField(field, "{}", fmt::join(sentences, ".\n"));
}

void answer(const Risk& risk, ArmDescription& arm, SearchPath& searchPath) {
  if (auto* answers = answersTo(risk, arm)) {
    if (std::ranges::count(*answers, risk.name) == 0) answers->push_back(risk.name);
  } else if (risk.remedy == Risk::Remedy::Velocity) {
    arm.limits.push_back({.joint = risk.name, .velocity = kSuggestedVelocity});
  } else {
    searchPath.packageFolders[risk.name] = risk.folder;
  }
}

}  // namespace ompl::bimanual::detail
