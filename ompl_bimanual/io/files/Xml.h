#pragma once

#include <tinyxml2.h>

#include <string>
#include <vector>

namespace ompl::bimanual::detail {

/// All of them, or those with this name.
inline std::vector<tinyxml2::XMLElement*> childrenOf(tinyxml2::XMLElement& parent, const char* name = nullptr) {
  std::vector<tinyxml2::XMLElement*> children;
  for (auto* child = parent.FirstChildElement(name); child != nullptr; child = child->NextSiblingElement(name))
    children.push_back(child);
  return children;
}

/// Empty if the element or the attribute is missing.
inline std::string attributeOf(const tinyxml2::XMLElement* element, const char* name) {
  const char* value = element != nullptr ? element->Attribute(name) : nullptr;
  return value != nullptr ? value : "";
}

}  // namespace ompl::bimanual::detail
