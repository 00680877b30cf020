#pragma once

#include <Eigen/Core>
#include <filesystem>
#include <map>
#include <sstream>
#include <string>
#include <vector>

#include "ompl_bimanual/io/files/Xml.h"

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

/// Those of an attribute, or `absent` without it. NaN where there is none that can be read.
template <int Count>
Eigen::Matrix<double, Count, 1> numbersOf(const tinyxml2::XMLElement* element, const char* name, double absent = NAN) {
  Eigen::Matrix<double, Count, 1> numbers = Eigen::Matrix<double, Count, 1>::Constant(absent);
  std::istringstream text(attributeOf(element, name));
  text.imbue(std::locale::classic());
  for (int i = 0; i < Count && !text.str().empty(); ++i)
    if (!(text >> numbers[i])) numbers[i] = NAN;
  return numbers;
}

}  // namespace ompl::bimanual::detail
