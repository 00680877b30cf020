#pragma once

#include <array>
#include <map>
#include <optional>
#include <string>
#include <vector>

#include "ompl_bimanual/geometry/Shape.h"
#include "ompl_bimanual/robot/ArmDescription.h"

namespace ompl::bimanual {

/// A level box on whose top face the object may rest.
struct Support {
  std::string name;
  Vector3 size = Vector3::Zero();
  Pose pose = Pose::Identity();
  double friction = 0.3;     ///< Coulomb coefficient against the object.
  bool temporary = false;    ///< It comes and goes, as `clutter` does.
  bool trueToScale = false;  ///< As for an obstacle.
};

struct Obstacle {
  std::string name;
  Shape shape;
  bool trueToScale = false;  ///< It is as small, as large or as far away as it seems, which is otherwise refused.
  bool mayBeEmpty = false;   ///< A cloud with no point means free space, and not a dead sensor.
};

/// A fixture in which the object lies, however it is borne there.
struct Nest {
  std::string name;
  Pose pose = Pose::Identity();        ///< The object's.
  Vector3 out = Vector3::UnitZ();      ///< The direction, in the world, in which the object leaves.
  double depth = 0;                    ///< How far it must go straight that way.
  std::vector<std::string> touches{};  ///< The obstacles and supports that make the fixture.
  bool temporary = false;              ///< It comes and goes, as `clutter` does.
};

/// A goal: the placement `like`, with its centre of mass anywhere over a rectangle of the world.
struct Region {
  using Range = std::array<double, 2>;

  Pose like = Pose::Identity();
  Range x{};
  Range y{};
  std::optional<Range> theta{};  ///< How far it may be turned about the vertical. Without it, by any angle.
};

/// A goal is also met by the object turned about this axis, which goes through its centre of mass.
struct Symmetry {
  Vector3 axis = Vector3::UnitZ();
  std::optional<int> order{};  ///< By a multiple of a turn over this. Without it, by any angle.
};

/// What the arms move. Everything here is in the object's own frame.
struct Object {
  double mass = 0;
  std::optional<Vector3> com;  ///< Without it, the centroid.
  std::vector<Shape> boxes;    ///< The geometry; beside a mesh, only where to grasp.
  std::optional<Shape> mesh;
  std::vector<Pose> grasps;     ///< Tool poses. If any are given, no others are used.
  std::vector<Shape> noTouch;   ///< Boxes that the pads must stay out of.
  std::vector<Vector3> noRest;  ///< Outward directions of sides that must not face down.
  /// About the centre of mass. Without it, that of the shape at uniform density.
  std::optional<Eigen::Matrix3d> inertia;
  std::optional<double> maxTilt{};  ///< The most that its z axis may ever be from straight up.
  std::vector<Symmetry> symmetry{};
  std::optional<double> maxAcceleration{};  ///< The most for its centre of mass, in m/s².
};

/// Margins and resolutions; docs/scenes.md explains each.
struct Settings {
  double stabilityMargin = 0.005;
  double singularityMargin = 0.01;
  double clearance = 0;
  double backOff = 0.05;
  double graspTilt = 0;
  std::optional<double> graspSpacing;  ///< Without it, twice the pad's width.
  std::optional<double> gridStep;      ///< Without it, a sixth of the shorter arm's reach.
  int gridAngles = 16;
  double speedScale = 1;
  double tolerance = 0.003;
  bool oneArmRegrasp = false;
  double lift = 0;
  bool moveSharedJoints = false;
  std::optional<double> toolSpeed{};  ///< The most for either gripper's `tcp`, in m/s.
  double carrySpeedScale = 1;         ///< The share of the joints' speeds that transfers may use.
};

/// Two arms, an object and their surroundings, as plain data. Units are SI.
struct Scene {
  Arms arms;
  std::vector<Support> supports;
  std::vector<Obstacle> obstacles;
  Object object;
  std::map<std::string, Pose> placements;
  Settings settings;
  /// "file:line" of each field, such as `arms[0].home`, for error messages. Empty for a scene built in code.
  std::map<std::string, std::string> origins;
  /// Obstacles that come and go. Plans avoid them like any other, and a certificate knows nothing of them.
  std::vector<Obstacle> clutter{};
  std::vector<Nest> nests{};
  std::map<std::string, Region> regions{};
  /// What was guessed and is yet to be settled, a sentence each. While there is any, no plan is exported.
  std::vector<std::string> guessed{};
};

/// What a query brings to a cell. A certificate knows nothing of it.
struct Additions {
  std::vector<Obstacle> obstacles{};
  std::vector<Support> supports{};
  std::vector<Nest> nests{};
};

/// Reads a scene file with its URDFs and meshes. Throws InputError.
Scene loadScene(const std::filesystem::path& file);

/// Reads a file whose one key is `obstacles`. Throws InputError.
std::vector<Obstacle> loadObstacles(const std::filesystem::path& file);

/// Reads a file with any of the keys `obstacles`, `supports` and `nests`. Throws InputError.
Additions loadAdditions(const std::filesystem::path& file);

/// Throws InputError if the scene has anything under `guessed`.
void requireSettled(const Scene& scene);

/// The limits that neither the robot's files nor the scene give, a sentence each: what is assumed, and which key says
/// otherwise.
std::vector<std::string> assumedLimitsOf(const Scene& scene);

/// The pose that `text` means: the name of a placement or of a nest, or "x,y,z,roll,pitch,yaw". Throws InputError.
Pose placementOf(const Scene& scene, const std::string& text);

}  // namespace ompl::bimanual
