#include "ompl_bimanual/io/robots/UrdfVersions.h"

#include <fmt/ranges.h>

#include "ompl_bimanual/base/Errors.h"
#include "ompl_bimanual/base/geometry/PoseMath.h"
#include "ompl_bimanual/io/robots/RobotXml.h"

namespace ompl::bimanual::detail {
namespace {

using tinyxml2::XMLElement;

void setVector(XMLElement& element, const char* name, const Vector3& values) {
  element.SetAttribute(name, fmt::format("{}", fmt::join(values, " ")).c_str());
}

/// Exact at a pitch of a quarter turn too: the roll is what the yaw and the pitch leave.
Vector3 anglesOf(const Matrix3& rotation) {
  const double yaw = std::atan2(rotation(1, 0), rotation(0, 0));
  const Matrix3 rest = rotationAbout(Vector3::UnitZ(), -yaw) * rotation;
  return {std::atan2(-rest(1, 2), rest(1, 1)), std::atan2(-rest(2, 0), rest(0, 0)), yaw};
}

void rewriteQuaternions(XMLElement& element, const std::string& file) {
  if (const char* text = element.Attribute("quat_xyzw")) {
    if (element.Attribute("rpy") != nullptr)
      reject("{}:{}: it has both `rpy` and `quat_xyzw`; keep one", file, element.GetLineNum());
    const Eigen::Quaterniond turn(numbersOf<4>(&element, "quat_xyzw"));
    if (!std::isnormal(turn.squaredNorm()) || !std::isnan(numbersOf<5>(&element, "quat_xyzw")[4]))
      reject("{}:{}: quat_xyzw=\"{}\" is no rotation; give four numbers of length 1", file, element.GetLineNum(), text);
    setVector(element, "rpy", anglesOf(turn.normalized().toRotationMatrix()));
    element.DeleteAttribute("quat_xyzw");
  }
  for (XMLElement* child : childrenOf(element)) rewriteQuaternions(*child, file);
}

void completeLimit(XMLElement& joint, const std::string& file) {
  XMLElement* limit = joint.FirstChildElement("limit");
  if (limit == nullptr) return;
  for (const char* name : {"effort", "velocity"})
    if (limit->Attribute(name) == nullptr || attributeOf(limit, name) == "inf") limit->SetAttribute(name, "0");
  const std::string type = attributeOf(&joint, "type");
  for (const char* name : {"lower", "upper"}) {
    if (type != "revolute" && type != "prismatic")
      limit->DeleteAttribute(name);
    else if (limit->Attribute(name) == nullptr)
      reject("{}:{}: joint '{}' has no `{}`, which URDF 1.2 requires; add it", file, limit->GetLineNum(),
             attributeOf(&joint, "name"), name);
  }
}

}  // namespace

void rewriteAsVersionOne(XMLElement& robot, const std::string& file) {
  const std::string version = attributeOf(&robot, "version");
  if (!version.empty() && version != "1.0" && version != "1.1" && version != "1.2")
    reject("{}:{}: this is URDF version '{}'; write it as 1.0, 1.1 or 1.2", file, robot.GetLineNum(), version);
  robot.DeleteAttribute("version");
  for (const char* kind : {"link", "joint"})
    for (XMLElement* element : childrenOf(robot, kind)) rewriteQuaternions(*element, file);
  if (version == "1.2")
    for (XMLElement* joint : childrenOf(robot, "joint")) completeLimit(*joint, file);
}

void splitCapsules(XMLElement& link) {
  for (XMLElement* collision : childrenOf(link, "collision")) {
    XMLElement* capsule = tinyxml2::XMLHandle(collision).FirstChildElement("geometry").FirstChildElement().ToElement();
    if (capsule == nullptr || std::string_view(capsule->Name()) != "capsule") continue;
    capsule->SetName("cylinder");
    const XMLElement* origin = collision->FirstChildElement("origin");
    const Pose pose = makePose(numbersOf<3>(origin, "xyz", 0), numbersOf<3>(origin, "rpy", 0));
    // The length is that between the middles of the two ends.
    for (const double side : {-0.5, 0.5}) {
      XMLElement& end = *link.InsertNewChildElement("collision");
      setVector(*end.InsertNewChildElement("origin"), "xyz",
                apply(pose, side * numbersOf<1>(capsule, "length")[0] * Vector3::UnitZ()));
      end.InsertNewChildElement("geometry")
          ->InsertNewChildElement("sphere")
          ->SetAttribute("radius", attributeOf(capsule, "radius").c_str());
    }
  }
}

}  // namespace ompl::bimanual::detail
