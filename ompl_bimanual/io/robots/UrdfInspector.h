#pragma once

#include <tinyxml2.h>

#include <map>
#include <string>

namespace ompl::bimanual::detail {

/// No point of a robot may get farther from the origin, in metres.
constexpr double kFarthestLink = 10'000;

/// Finds what urdfdom would report without a line, pass over in silence, or loop on. It throws InputError.
class UrdfInspector {
 public:
  UrdfInspector(std::string file, tinyxml2::XMLElement& robot) : file_(std::move(file)), robot_(robot) {}

  /// The line of each "link" or each "joint", by its name.
  std::map<std::string, int> linesOf(const char* kind) const;

  void requireTree(const std::map<std::string, int>& links) const;

  /// That nothing in the element is misspelt or given twice, and that its numbers can be read. It rewrites those as
  /// urdfdom reads them.
  void requireSound(tinyxml2::XMLElement& element) const;

 private:
  std::string at(const tinyxml2::XMLElement& element) const;
  void requireKnownNames(tinyxml2::XMLElement& element) const;
  void tidyNumbers(tinyxml2::XMLElement& element) const;

  std::string file_;
  tinyxml2::XMLElement& robot_;
};

}  // namespace ompl::bimanual::detail
