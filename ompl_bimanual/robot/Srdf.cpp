#include "ompl_bimanual/robot/Srdf.h"

#include <cmath>
#include "ompl_bimanual/robot/RobotXml.h"
#include "ompl_bimanual/util/Errors.h"

namespace ompl::bimanual::detail {

Srdf readSrdf(const std::filesystem::path& file, const std::vector<std::filesystem::path>& packages) {
  RobotXml xml(file, {}, packages);
  Srdf srdf{attributeOf(&xml.robot(), "name"), {}, {}, {}};
  for (const tinyxml2::XMLElement* element : childrenOf(xml.robot(), "disable_collisions")) {
    const std::string first = attributeOf(element, "link1");
    const std::string second = attributeOf(element, "link2");
    if (first.empty() || second.empty())
      reject("{}:{}: <disable_collisions> lacks a link; give it link1 and link2", xml.name(), element->GetLineNum());
    srdf.disabledPairs.insert(std::minmax(first, second));
  }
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
