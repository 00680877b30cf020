#include "ompl_bimanual/io/robots/Srdf.h"

#include <cmath>
#include "ompl_bimanual/base/Errors.h"
#include "ompl_bimanual/io/robots/RobotXml.h"

namespace ompl::bimanual::detail {

Srdf readSrdf(const std::filesystem::path& file, const std::vector<std::filesystem::path>& packages) {
  RobotXml xml(file, {}, packages);
  Srdf srdf{attributeOf(&xml.robot(), "name"), {}, {}, {}};
  const auto linkOf = [&](const tinyxml2::XMLElement* element, const char* key) {
    const std::string name = attributeOf(element, key);
    if (name.empty())
      reject("{}:{}: <{}> lacks a link; give it `{}`", xml.name(), element->GetLineNum(), element->Name(), key);
    return name;
  };
  for (const tinyxml2::XMLElement* element : childrenOf(xml.robot(), "disable_collisions"))
    srdf.exemptions.pairs.insert(std::minmax({linkOf(element, "link1"), linkOf(element, "link2")}));
  for (const tinyxml2::XMLElement* element : childrenOf(xml.robot(), "disable_default_collisions"))
    srdf.exemptions.links.insert(linkOf(element, "link"));
  for (const tinyxml2::XMLElement* element : childrenOf(xml.robot(), "enable_collisions"))
    srdf.exemptions.enabled.insert(std::minmax({linkOf(element, "link1"), linkOf(element, "link2")}));
  for (tinyxml2::XMLElement* group : childrenOf(xml.robot(), "group"))
    for (const tinyxml2::XMLElement* member : childrenOf(*group))
      srdf.members.insert(attributeOf(member, std::string_view(member->Name()) == "chain" ? "tip_link" : "name"));
  for (tinyxml2::XMLElement* state : childrenOf(xml.robot(), "group_state")) {
    auto& values = srdf.states.emplace(attributeOf(state, "name"), std::map<std::string, double>())->second;
    for (const tinyxml2::XMLElement* joint : childrenOf(*state, "joint"))
      values[attributeOf(joint, "name")] = joint->DoubleAttribute("value", NAN);
  }
  return srdf;
}

}  // namespace ompl::bimanual::detail
