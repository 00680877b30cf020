#include "ompl_bimanual/io/robots/UrdfFile.h"

#include <urdf_parser/urdf_parser.h>

#include <algorithm>
#include <ranges>
#include <sstream>

#include "ompl_bimanual/base/Errors.h"
#include "ompl_bimanual/base/geometry/PoseMath.h"
#include "ompl_bimanual/base/geometry/Surface.h"
#include "ompl_bimanual/io/files/Files.h"
#include "ompl_bimanual/io/meshes/MeshReaders.h"
#include "ompl_bimanual/io/robots/Resource.h"
#include "ompl_bimanual/io/robots/RobotXml.h"
#include "ompl_bimanual/io/robots/UrdfVersions.h"

namespace ompl::bimanual::detail {
namespace {

using tinyxml2::XMLElement;

constexpr double kLeastRate = 1e-6;
// In metres. A link of 20 mm read as metres is past the one, and one of 2 m scaled as millimetres is below the other.
constexpr double kLargestLinkMesh = 20;
constexpr double kSmallestLinkMesh = 0.002;

Inertial readInertial(const XMLElement* element) {
  if (element == nullptr) return {};
  const auto entry = [&](const char* name) { return numbersOf<1>(element->FirstChildElement("inertia"), name, 0)[0]; };
  const XMLElement* origin = element->FirstChildElement("origin");
  Inertial inertial{numbersOf<1>(element->FirstChildElement("mass"), "value")[0],
                    makePose(numbersOf<3>(origin, "xyz", 0), numbersOf<3>(origin, "rpy", 0)),
                    Matrix3{{entry("ixx"), entry("ixy"), entry("ixz")},
                            {entry("ixy"), entry("iyy"), entry("iyz")},
                            {entry("ixz"), entry("iyz"), entry("izz")}}};
  return inertial.mass > 0 && inertial.mass + inertial.pose.translation().norm() + inertial.inertia.norm() < 1e6
             ? inertial
             : Inertial();
}

/// URDF 1.2's. They are taken from a file of any version.
JointRates readRates(const XMLElement* limit, const std::string& file) {
  const auto rate = [&](const char* name) -> double {
    const double value = attributeOf(limit, name) == "inf" ? 0 : numbersOf<1>(limit, name, 0)[0];
    if (!(value >= 0) || (value > 0 && value < kLeastRate) || !std::isnan(numbersOf<2>(limit, name)[1]) ||
        attributeOf(limit, name).find(',') != std::string::npos)
      reject("{}:{}: {}=\"{}\" is no limit; give a positive number, or leave it out", file, limit->GetLineNum(), name,
             attributeOf(limit, name));
    return value > 0 ? value : INFINITY;  // as for a velocity, 0 is a placeholder
  };
  return {std::min(rate("acceleration"), rate("deceleration")), rate("jerk")};
}

}  // namespace

Pose poseOf(const urdf::Pose& pose) {
  const urdf::Rotation& r = pose.rotation;
  return poseOf(Eigen::Quaterniond(r.w, r.x, r.y, r.z).normalized().toRotationMatrix(),
                {pose.position.x, pose.position.y, pose.position.z});
}

UrdfFile::UrdfFile(const std::filesystem::path& file, const SearchPath& searchPath,
                   const std::map<std::string, std::string>& xacroArguments)
    : searchPath_{file.parent_path(), searchPath.packages, searchPath.packageFolders} {
  RobotXml xml(file, xacroArguments, searchPath_.packages);
  name_ = xml.name();
  XMLElement* robot = &xml.robot();
  rewriteAsVersionOne(*robot, name_);
  for (XMLElement* element : childrenOf(*robot, "material")) robot->DeleteChild(element);
  const UrdfInspector inspector(name_, *robot);
  for (XMLElement* element : childrenOf(*robot, "joint")) {
    inspector.requireSound(*element);
    const XMLElement* zone = element->FirstChildElement("position_based_velocity_limits");
    if (const std::array braking{numbersOf<1>(zone, "deceleration_limit")[0],
                                 numbersOf<1>(zone, "velocity_offset", 0)[0]};
        braking[0] > 0 && braking[1] >= 0)
      brakings_[attributeOf(element, "name")] = braking;
    rates_[attributeOf(element, "name")] = readRates(element->FirstChildElement("limit"), name_);
  }
  for (XMLElement* element : childrenOf(*robot, "link")) {
    if (element->FirstChildElement("collision") == nullptr) {
      for (XMLElement* visual : childrenOf(*element, "visual")) {
        if (tinyxml2::XMLHandle(visual).FirstChildElement("geometry").FirstChildElement().ToElement() == nullptr)
          continue;
        visual->SetName("collision");
        visualOnly_.insert(attributeOf(element, "name"));
      }
    }
    inspector.requireSound(*element);
    inertials_[attributeOf(element, "name")] = readInertial(element->FirstChildElement("inertial"));
    for (XMLElement* child : childrenOf(*element))
      if (std::string_view(child->Name()) != "collision") element->DeleteChild(child);
  }

  linkLines_ = inspector.linesOf("link");
  jointLines_ = inspector.linesOf("joint");
  inspector.requireTree(linkLines_);
  std::map<std::string, std::size_t> collisions;
  for (XMLElement* element : childrenOf(*robot, "link")) {
    splitCapsules(*element);
    collisions[attributeOf(element, "name")] = childrenOf(*element).size();
  }

  tinyxml2::XMLPrinter printer;
  robot->Accept(&printer);
  model_ = urdf::parseURDF(printer.CStr());
  if (!model_) reject("{}: urdfdom refuses this URDF; its `check_urdf` tells why", name_);
  for (const auto& [name, count] : collisions)
    if (link(name).collision_array.size() != count)
      reject("{}: a <collision> cannot be read; give it a box, sphere, cylinder, capsule or mesh", placeOf(link(name)));
}

const urdf::Link& UrdfFile::link(const std::string& name) const {
  const auto found = model_->getLink(name);
  if (!found) reject("{} has no link '{}'; {}", name_, name, suggest(name, keysOf(linkLines_)));
  return *found;
}

Chain UrdfFile::chainTo(const std::string& linkName) const {
  Chain chain;
  for (const urdf::Link* at = &link(linkName); at->parent_joint; at = at->getParent().get())
    if (at->parent_joint->type != urdf::Joint::FIXED) chain.push_back(at->parent_joint.get());
  std::ranges::reverse(chain);
  return chain;
}

const urdf::Joint& UrdfFile::movingJoint(const std::string& name) const {
  const auto found = model_->getJoint(name);
  if (!found) reject("{} has no joint '{}'; {}", name_, name, suggest(name, keysOf(jointLines_)));
  if (found->type == urdf::Joint::FIXED) reject("{} is fixed; name one that moves", placeOf(*found));
  return *found;
}

const urdf::Joint& UrdfFile::mimickedBy(const urdf::Joint& mimic) const {
  const std::string& name = mimic.mimic->joint_name;
  const auto found = model_->getJoint(name);
  if (!found || found->type == urdf::Joint::FIXED)
    reject("{} mimics '{}', which is no moving joint; {}", placeOf(mimic), name, suggest(name, keysOf(jointLines_)));
  return *found;
}

std::vector<Shape> UrdfFile::statedShapesOf(const urdf::Link& link) {
  std::vector<Shape> shapes;
  if (visualOnly_.contains(link.name)) return shapes;
  try {
    for (const auto& collision : link.collision_array)
      if (!isEmptyMesh(*collision)) shapes.push_back(shapeOf(*collision, false));
  } catch (const InputError& error) {
    reject("{}: {}", placeOf(link), error.what());
  }
  return shapes;
}

void UrdfFile::readMeshesAhead() {
  std::vector<std::filesystem::path> files;
  for (std::vector<const urdf::Link*> links{&root()}; !links.empty();) {
    const urdf::Link& link = *links.back();
    links.pop_back();
    for (const auto& child : link.child_links | std::views::reverse) links.push_back(child.get());
    for (const auto& collision : link.collision_array) {
      const auto* source = dynamic_cast<const urdf::Mesh*>(collision->geometry.get());
      try {
        if (source != nullptr) files.push_back(fileOf(*source));
      } catch (const InputError&) {
        continue;  // shapesOf() reports it, with its link
      }
    }
  }
  assimp_.readAhead(files);
}

std::vector<Shape> UrdfFile::shapesOf(const urdf::Link& link) {
  if (const auto parent = link.getParent(); parent && link.name == parent->name + "_sc" &&
                                            link.parent_joint->type == urdf::Joint::FIXED &&
                                            !parent->collision_array.empty()) {
    notices_.insert(
        fmt::format("{}: the `_sc` links are coarse hulls for a controller's own checks, and are left out", name_));
    return {};
  }
  const bool isVisual = visualOnly_.contains(link.name);
  std::vector<Shape> shapes;
  try {
    for (const auto& collision : link.collision_array) {
      if (isEmptyMesh(*collision))
        risks_.push_back(
            {Risk::Remedy::UncheckedLink, link.name, placeOf(link) + " has an STL file with no triangles"});
      else
        shapes.push_back(shapeOf(*collision, true));
    }
    noteDoubtfulScale(link, shapes);
    if (isVisual) notices_.insert(fmt::format("{} has no <collision>, so its <visual> is used", placeOf(link)));
  } catch (const InputError& error) {
    if (!isVisual) reject("{}: {}", placeOf(link), error.what());
    risks_.push_back(
        {Risk::Remedy::UncheckedLink, link.name,
         fmt::format("{} has no <collision>, and its <visual> cannot be read ({})", placeOf(link), error.what())});
  }
  return shapes;
}

void UrdfFile::noteDoubtfulScale(const urdf::Link& link, const std::vector<Shape>& shapes) {
  if (std::ranges::none_of(shapes, [](const Shape& shape) { return shape.mesh != nullptr; })) return;
  Eigen::AlignedBox3d bounds;
  for (const Vector3& point : enclosingPoints(shapes)) bounds.extend(point);
  const double size = bounds.sizes().maxCoeff();
  const double distance = bounds.exteriorDistance(Vector3::Zero());
  if (size < kSmallestLinkMesh || size + distance > kLargestLinkMesh)
    risks_.push_back({Risk::Remedy::TrueToScale, link.name,
                      fmt::format("{} has a mesh {:.3g} m across, {:.3g} m from its frame, as if it were not in metres",
                                  placeOf(link), size, distance)});
}

void UrdfFile::couple(const std::string& joint, const std::string& driver, double multiplier, double offset) {
  urdf::Joint& follower = *model_->joints_.at(joint);
  follower.mimic = std::make_shared<urdf::JointMimic>();
  follower.mimic->joint_name = driver;
  follower.mimic->multiplier = multiplier;
  follower.mimic->offset = offset;
  notices_.insert(fmt::format("{} has no <mimic>, and is taken to mirror '{}'", placeOf(follower), driver));
}

const std::filesystem::path& UrdfFile::fileOf(const urdf::Mesh& mesh) {
  if (const auto known = meshFiles_.find(mesh.filename); known != meshFiles_.end()) return known->second;
  return meshFiles_[mesh.filename] = resolveNearby(mesh.filename, searchPath_, risks_);
}

bool UrdfFile::isEmptyMesh(const urdf::Collision& collision) {
  const auto* source = dynamic_cast<const urdf::Mesh*>(collision.geometry.get());
  if (source == nullptr) return false;
  const std::filesystem::path& file = fileOf(*source);
  std::error_code ignored;
  return formatOf(file) == "stl" && std::filesystem::file_size(file, ignored) == 80;
}

Shape UrdfFile::shapeOf(const urdf::Collision& collision, bool turnsGltf) {
  const Pose pose = poseOf(collision.origin);
  const urdf::Geometry* geometry = collision.geometry.get();
  if (const auto* source = dynamic_cast<const urdf::Mesh*>(geometry)) {
    const bool turns = turnsGltf && isGltf(source->filename);
    const std::array scale{source->scale.x, turns ? source->scale.z : source->scale.y,
                           turns ? source->scale.y : source->scale.z};
    if (Vector3(scale.data()).prod() == 0) reject("a mesh's scale is 0; give a scale such as 1 or 0.001");
    auto& mesh = meshes_[{source->filename, scale}];
    if (!mesh) mesh = loadMesh(fileOf(*source), Vector3(scale.data()), assimp_);
    return Shape::fromMesh(mesh, turns ? compose(pose, fromYUp()) : pose);
  }
  Shape shape;
  if (const auto* box = dynamic_cast<const urdf::Box*>(geometry))
    shape = Shape::box({box->dim.x, box->dim.y, box->dim.z}, pose);
  if (const auto* sphere = dynamic_cast<const urdf::Sphere*>(geometry)) shape = Shape::sphere(sphere->radius, pose);
  if (const auto* cylinder = dynamic_cast<const urdf::Cylinder*>(geometry))
    shape = Shape::cylinder(cylinder->radius, cylinder->length, pose);
  if (shape.size.minCoeff() < 0) reject("a shape's size is {}; make it positive", shape.size.minCoeff());
  return shape;
}

Inertial UrdfFile::inertialOf(const std::string& linkName) const { return inertials_.at(linkName); }

std::optional<std::array<double, 2>> UrdfFile::brakingOf(const std::string& jointName) const {
  const auto found = brakings_.find(jointName);
  return found == brakings_.end() ? std::nullopt : std::optional(found->second);
}

std::string UrdfFile::placeOf(const urdf::Joint& joint) const {
  return fmt::format("{}:{}: joint '{}'", name_, jointLines_.at(joint.name), joint.name);
}

std::string UrdfFile::placeOf(const urdf::Link& link) const {
  return fmt::format("{}:{}: link '{}'", name_, linkLines_.at(link.name), link.name);
}

}  // namespace ompl::bimanual::detail
