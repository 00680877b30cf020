#include "ompl_bimanual/robot/Srdf.h"

#include "ompl_bimanual/robot/RobotXml.h"
#include "ompl_bimanual/util/Errors.h"

namespace ompl::bimanual::detail {

LinkPairs readDisabledPairs(const std::filesystem::path& file) {
  RobotXml xml(file, {});
  LinkPairs pairs;
  for (const tinyxml2::XMLElement* element : childrenOf(xml.robot(), "disable_collisions")) {
    const std::string first = attributeOf(element, "link1");
    const std::string second = attributeOf(element, "link2");
    if (first.empty() || second.empty())
      reject("{}:{}: <disable_collisions> lacks a link; give it link1 and link2", xml.name(), element->GetLineNum());
    pairs.insert(std::minmax(first, second));
  }
  return pairs;
}

}  // namespace ompl::bimanual::detail
