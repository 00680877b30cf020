#pragma once

#include <tinyxml2.h>

#include <filesystem>
#include <map>
#include <string>
#include <vector>

namespace ompl::bimanual::detail {

/// A URDF or an SRDF as XML, expanded first if it is xacro.
class RobotXml {
 public:
  /// Throws InputError.
  RobotXml(const std::filesystem::path& file, const std::map<std::string, std::string>& xacroArguments,
           const std::vector<std::filesystem::path>& packages);

  tinyxml2::XMLElement& robot() { return *robot_; }
  /// What the line numbers refer to.
  const std::string& name() const { return name_; }

 private:
  void parse(const std::string& text);

  std::string name_;
  tinyxml2::XMLDocument document_;
  tinyxml2::XMLElement* robot_ = nullptr;
};

/// All of them, or those with this name.
std::vector<tinyxml2::XMLElement*> childrenOf(tinyxml2::XMLElement& parent, const char* name = nullptr);
/// Empty if the element or the attribute is missing.
std::string attributeOf(const tinyxml2::XMLElement* element, const char* name);

}  // namespace ompl::bimanual::detail
