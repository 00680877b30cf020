#include "ompl_bimanual/io/robots/UrdfInspector.h"

#include <algorithm>
#include <cmath>
#include <sstream>
#include <vector>

#include "ompl_bimanual/base/Errors.h"
#include "ompl_bimanual/io/files/Xml.h"

namespace ompl::bimanual::detail {
namespace {

using tinyxml2::XMLElement;

/// What we read of one kind of element.
struct Vocabulary {
  std::vector<std::string> children;
  /// Each attribute with how many numbers it has, or 0 for text.
  std::map<std::string, int> attributes;
};

/// Null for an element that has no bearing on a plan.
const Vocabulary* vocabularyOf(const XMLElement& element) {
  static const std::map<std::string, Vocabulary> kElements{
      {"link", {{"collision", "inertial"}, {}}},
      {"collision", {{"origin", "geometry"}, {}}},
      {"geometry", {{"box", "sphere", "cylinder", "capsule", "mesh"}, {}}},
      {"inertial", {{"origin", "mass", "inertia"}, {}}},
      {"joint", {{"origin", "parent", "child", "axis", "limit", "mimic", "safety_controller"}, {}}},
      {"origin", {{}, {{"xyz", 3}, {"rpy", 3}, {"quat_xyzw", 4}}}},
      {"axis", {{}, {{"xyz", 3}}}},
      {"box", {{}, {{"size", 3}}}},
      {"sphere", {{}, {{"radius", 1}}}},
      {"cylinder", {{}, {{"radius", 1}, {"length", 1}}}},
      {"capsule", {{}, {{"radius", 1}, {"length", 1}}}},
      {"mesh", {{}, {{"filename", 0}, {"scale", 3}}}},
      {"mass", {{}, {{"value", 1}}}},
      {"inertia", {{}, {{"ixx", 1}, {"ixy", 1}, {"ixz", 1}, {"iyy", 1}, {"iyz", 1}, {"izz", 1}}}},
      {"mimic", {{}, {{"joint", 0}, {"multiplier", 1}, {"offset", 1}}}},
      {"safety_controller", {{}, {{"soft_lower_limit", 1}, {"soft_upper_limit", 1}, {"k_position", 1}}}},
      {"limit",
       {{},
        {{"lower", 1},
         {"upper", 1},
         {"velocity", 1},
         {"effort", 1},
         {"acceleration", 0},
         {"deceleration", 0},
         {"jerk", 0}}}}};
  const auto found = kElements.find(element.Name());
  return found == kElements.end() ? nullptr : &found->second;
}

std::string printed(const XMLElement& element) {
  tinyxml2::XMLPrinter printer;
  element.Accept(&printer);
  return printer.CStr();
}

}  // namespace

std::string UrdfInspector::at(const XMLElement& element) const {
  const XMLElement* owner = &element;
  while (owner != &robot_ && owner->Parent() != &robot_) owner = owner->Parent()->ToElement();
  return fmt::format("{}:{}: {} '{}'", file_, element.GetLineNum(), owner->Name(), attributeOf(owner, "name"));
}

std::map<std::string, int> UrdfInspector::linesOf(const char* kind) const {
  constexpr std::size_t kMostLinks = 1000;
  std::map<std::string, int> lines;
  for (const XMLElement* element : childrenOf(robot_, kind)) {
    const std::string name = attributeOf(element, "name");
    if (name.empty() || !lines.emplace(name, element->GetLineNum()).second)
      reject("{}: give each {} a name of its own", at(*element), kind);
    if (lines.size() > kMostLinks)
      reject("{}: more than the limit of {} {}s; keep only the robot", at(*element), kMostLinks, kind);
  }
  return lines;
}

void UrdfInspector::requireTree(const std::map<std::string, int>& links) const {
  std::map<std::string, std::string> parents;
  for (const XMLElement* joint : childrenOf(robot_, "joint")) {
    const std::string parent = attributeOf(joint->FirstChildElement("parent"), "link");
    const std::string child = attributeOf(joint->FirstChildElement("child"), "link");
    for (const std::string& name : {parent, child})
      if (!links.contains(name)) reject("{}: no link '{}'; {}", at(*joint), name, suggest(name, keysOf(links)));
    std::string top = parent;
    while (parents.contains(top)) top = parents.at(top);
    if (top == child || !parents.emplace(child, parent).second)
      reject("{} closes a loop at link '{}'; a URDF is a tree, so remove it and use <mimic>", at(*joint), child);

    const std::string type = attributeOf(joint, "type");
    if (type != "fixed" && type != "revolute" && type != "continuous" && type != "prismatic")
      reject("{} is of type '{}'; use fixed, revolute, continuous or prismatic", at(*joint), type);
    if ((type == "revolute" || type == "prismatic") &&
        attributeOf(joint->FirstChildElement("limit"), "velocity").empty())
      reject("{} has no limits; add <limit lower=.. upper=.. velocity=.. effort=../>", at(*joint));
  }
  if (links.size() != parents.size() + 1)
    reject("{}: {} links have no parent; join them into one tree", at(robot_), links.size() - parents.size());
}

void UrdfInspector::requireSound(XMLElement& element) const {
  if (vocabularyOf(element) == nullptr) return;
  requireKnownNames(element);
  tidyNumbers(element);
  for (XMLElement* child : childrenOf(element)) requireSound(*child);
}

void UrdfInspector::requireKnownNames(XMLElement& element) const {
  const auto& [children, attributes] = *vocabularyOf(element);
  for (const auto* attribute = element.FirstAttribute(); attribute != nullptr; attribute = attribute->Next())
    if (const std::string meant = misspelt(attribute->Name(), keysOf(attributes)); !meant.empty())
      reject("{}: URDF has no `{}`, so it would be left out; write `{}`", at(element), attribute->Name(), meant);

  const bool holdsOneShape = std::string_view(element.Name()) == "geometry";
  for (const XMLElement* child : childrenOf(element)) {
    const std::string name = child->Name();
    if (const std::string meant = misspelt(name, children); !meant.empty())
      reject("{}: URDF has no <{}>, so it would be left out; write <{}>", at(*child), name, meant);
    const XMLElement* first = element.FirstChildElement(holdsOneShape ? nullptr : name.c_str());
    if (first != child && name != "collision" && std::ranges::count(children, name) > 0 &&
        printed(*first) != printed(*child))
      reject("{}: this <{}> follows a <{}>, so it would be left out; {}", at(*child), name, first->Name(),
             holdsOneShape || name == "geometry" ? "give each shape a <collision> of its own"
                                                 : "keep the one that is right");
  }
}

/// urdfdom splits on spaces only, and takes a number that it cannot read for a reason to drop the element.
void UrdfInspector::tidyNumbers(XMLElement& element) const {
  for (const auto& [key, count] : vocabularyOf(element)->attributes) {
    const char* given = element.Attribute(key.c_str());
    if (given == nullptr || count == 0) continue;
    std::istringstream text(given);
    text.imbue(std::locale::classic());
    std::string tidy;
    double largest = 0;
    double number = 0;
    for (int i = 0; i < count && text >> number; ++i) {
      tidy += fmt::format("{}{}", i > 0 ? " " : "", number);
      largest = std::max(largest, std::abs(number));
    }
    if (std::string rest; text.fail() || text >> rest)
      reject("{}: {}=\"{}\" is not {} finite number(s); write plain decimals", at(element), key, given, count);
    const std::string_view kind = element.Name();
    if (kind == "mass" && number < 0) reject("{}: a mass of {} is negative; give kilograms", at(element), number);
    // Some files write "no limit" as a huge one.
    if (largest > kFarthestLink && kind != "limit" && kind != "safety_controller" && kind != "inertia")
      reject("{}: {}=\"{}\" is past the limit of {}; give metres, radians and kilograms", at(element), key, given,
             kFarthestLink);
    element.SetAttribute(key.c_str(), tidy.c_str());
  }
}

}  // namespace ompl::bimanual::detail
