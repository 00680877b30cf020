#include "ompl_bimanual/io/robots/RobotXml.h"

#include <algorithm>

#include "ompl_bimanual/base/Errors.h"
#include "ompl_bimanual/io/files/Files.h"
#include "ompl_bimanual/io/robots/Xacro.h"

namespace ompl::bimanual::detail {

using tinyxml2::XMLElement;

namespace {

bool usesXacro(XMLElement& element) {
  return std::string_view(element.Name()).starts_with("xacro:") ||
         std::ranges::any_of(childrenOf(element), [](XMLElement* child) { return usesXacro(*child); });
}

}  // namespace

RobotXml::RobotXml(const std::filesystem::path& file, const std::map<std::string, std::string>& xacroArguments,
                   const std::vector<std::filesystem::path>& packages)
    : name_(file.string()) {
  constexpr std::size_t kLimitMiB = 16;
  parse(readText(file, kLimitMiB));
  if (file.extension() != ".xacro" && !usesXacro(*robot_)) return;
  name_ += " (as xacro expands it)";
  parse(expandXacro(file, xacroArguments, {file.parent_path(), packages}));
}

void RobotXml::parse(const std::string& text) {
  if (document_.Parse(text.c_str()) != tinyxml2::XML_SUCCESS)
    reject("{}:{}: this is not well-formed XML ({}); mend that line", name_, document_.ErrorLineNum(),
           document_.ErrorName());
  robot_ = document_.FirstChildElement("robot");
  if (robot_ == nullptr) reject("{}:1: no <robot> element; is this the right file?", name_);
}

}  // namespace ompl::bimanual::detail
