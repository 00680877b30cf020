#pragma once

#include <urdf_model/model.h>

#include <map>
#include <optional>
#include <set>

#include <utility>
#include "ompl_bimanual/base/geometry/PoseMath.h"
#include "ompl_bimanual/geometry/Shape.h"
#include "ompl_bimanual/io/meshes/MeshReaders.h"
#include "ompl_bimanual/io/robots/UrdfInspector.h"
#include "ompl_bimanual/model/robot/Risk.h"
#include "ompl_bimanual/robot/ArmDescription.h"

namespace ompl::bimanual::detail {

/// Moving joints, from the root outwards.
using Chain = std::vector<const urdf::Joint*>;

Pose poseOf(const urdf::Pose& pose);

struct Inertial {
  double mass = 0;
  Pose pose = Pose::Identity();
  Matrix3 inertia = Matrix3::Zero();
};

/// Infinite where a joint's <limit> gives none.
struct JointRates {
  double acceleration = INFINITY;  ///< Or the deceleration, if that is less.
  double jerk = INFINITY;
};

/// A URDF that is known to be one tree with all its collision geometry. Errors name the file and line.
class UrdfFile {
 public:
  UrdfFile(const std::filesystem::path& file, const SearchPath& searchPath,
           const std::map<std::string, std::string>& xacroArguments);

  const urdf::Link& root() const { return *model_->getRoot(); }
  bool hasLink(const std::string& name) const { return linkLines_.contains(name); }
  const urdf::Link& link(const std::string& name) const;
  /// The moving joints from the root to a link.
  Chain chainTo(const std::string& linkName) const;
  /// Throws InputError unless it is one that moves.
  const urdf::Joint& movingJoint(const std::string& name) const;
  const urdf::Joint& mimickedBy(const urdf::Joint& mimic) const;
  /// For a caller that will ask for the shapes of all links, and has other work meanwhile.
  void readMeshesAhead();
  /// What counts for collisions. Each mesh file is read once.
  std::vector<Shape> shapesOf(const urdf::Link& link);
  /// The link's <collision>s as they are written, which is what saved certificates have a digest of.
  std::vector<Shape> statedShapesOf(const urdf::Link& link);
  /// Makes a joint mimic another.
  void couple(const std::string& joint, const std::string& driver, double multiplier, double offset);
  const std::string& robotName() const { return model_->getName(); }
  /// What was read in another way than it stands so far, at no risk.
  const std::set<std::string>& notices() const { return notices_; }
  /// Those that were met since the last call.
  std::vector<Risk> takeRisks() { return std::exchange(risks_, {}); }
  /// With no mass if the link has none that can be read.
  Inertial inertialOf(const std::string& linkName) const;
  /// The deceleration and the offset of a Franka's `position_based_velocity_limits`.
  std::optional<std::array<double, 2>> brakingOf(const std::string& jointName) const;
  JointRates ratesOf(const std::string& jointName) const { return rates_.at(jointName); }
  bool hasJoint(const std::string& name) const { return jointLines_.contains(name); }
  /// "file:line: joint 'name'".
  std::string placeOf(const urdf::Joint& joint) const;
  std::string placeOf(const urdf::Link& link) const;

 private:
  void noteDoubtfulScale(const urdf::Link& link, const std::vector<Shape>& shapes);
  const std::filesystem::path& fileOf(const urdf::Mesh& mesh);
  /// SolidWorks exports a link with no body as an STL that is only a header.
  bool isEmptyMesh(const urdf::Collision& collision);
  Shape shapeOf(const urdf::Collision& collision, bool turnsGltf);

  std::string name_;
  SearchPath searchPath_;
  AssimpReader assimp_;
  std::shared_ptr<urdf::ModelInterface> model_;
  std::map<std::string, int> linkLines_;
  std::map<std::string, int> jointLines_;
  std::set<std::string> visualOnly_;
  std::set<std::string> notices_;
  std::vector<Risk> risks_;
  std::map<std::string, Inertial> inertials_;
  std::map<std::string, std::array<double, 2>> brakings_;
  std::map<std::string, JointRates> rates_;
  std::map<std::string, std::filesystem::path> meshFiles_;
  std::map<std::pair<std::string, std::array<double, 3>>, std::shared_ptr<const Mesh>> meshes_;
};

}  // namespace ompl::bimanual::detail
