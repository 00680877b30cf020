#pragma once

#include <optional>

#include "ompl_bimanual/model/bodies/Margins.h"
#include "ompl_bimanual/model/object/StableFaces.h"
#include "ompl_bimanual/model/scene/Nests.h"
#include "ompl_bimanual/scene/Scene.h"

namespace ompl::bimanual::detail {

/// A place to rest: one class on one height of support, or a nest.
struct Level {
  int placementClass = 0;
  double top = 0;
  /// An index into the scene's nests. The class is then only the nearest, and the one pose has grid point 0.
  std::optional<int> nest{};

  bool operator==(const Level&) const = default;
};

/// How far a measured pose may be from the placement that it means.
constexpr Straightness kMeasured{0.02, 0.1};

/// How the object stands on the supports, or lies in a nest.
class Resting {
 public:
  /// All must outlive this.
  Resting(const Scene& scene, const Mesh& surface, const Hull& hull, const Vector3& com,
          const std::vector<PlacementClass>& classes);

  const std::vector<PlacementClass>& classes() const { return classes_; }
  /// The different heights of the supports' tops, lowest first.
  const std::vector<double>& tops() const { return tops_; }

  struct Contact {
    Vector3 point;  ///< In the object's frame.
    const Support* support = nullptr;
  };
  /// Corners of the footprint: the surface within `tolerance` of a support's top face, or `overhang` past its edges.
  /// With no `overhang`, an object that stands wholly on a support gets only its own vertices, which errs inwards.
  std::vector<Contact> contacts(const Pose& pose, double tolerance, double overhang = 0) const;
  /// The support whose top face `point` is on.
  const Support* supportAt(const Vector3& point, double tolerance, double overhang = 0) const;

  /// How far the centre of mass is inside the contacts, seen from above; negative if the object would fall.
  double margin(const Pose& pose, double tolerance = kFootTolerance, double overhang = 0) const;
  /// May it be let go here?
  bool isStable(const Pose& pose) const {
    return isInNest(pose) || (!breaksNoRest(pose) && margin(pose) >= scene_.settings.stabilityMargin);
  }
  /// Does a side of `no_rest` face down? In a nest, any may.
  bool breaksNoRest(const Pose& pose) const;

  /// How far the object must be tilted to topple over the nearest edge of its footprint; a quarter turn in a nest.
  double tippingAngle(const Pose& pose) const;
  /// The same where nothing of it overhangs.
  double tippingAngle(const Level& level) const;

  /// The least tipping angle of a landing that a planner chooses on the way between two ends that a user gave. That is
  /// 10°, as in the tilt tests of furniture, unless an end itself topples sooner. It is then half of that end's.
  double landingAngle(const Pose& from, const Pose& to) const;
  double landingAngle(const Pose& from, const Level& to) const;
  bool isInNest(const Pose& pose) const { return nestAt(scene_.nests, pose, kExactlyStraight) != nullptr; }
  /// On a support, with that face down.
  bool isInClass(const Pose& pose, std::optional<int> placementClass) const;

  /// Does the object rest, if only just, and not move? Then the motion is a transit.
  bool staysPut(const Pose& from, const Pose& to) const {
    return isSame(from, to) && (isInNest(from) || margin(from, kRestingTolerance) > 0);
  }

  /// The class whose face points most nearly down; 0 if there is none.
  int nearestClass(const Pose& pose) const;
  /// `pose`, turned the least to lie on a class's face and moved to the nearest top beneath or above it.
  std::pair<Pose, Level> settle(const Pose& pose, int placementClass) const;
  /// The level that `pose` is on, within the snapping tolerance.
  std::optional<Level> levelOf(const Pose& pose) const;
  /// The placement that `pose` means: itself, if it is near none.
  Pose snap(const Pose& pose) const;
  /// The placement nearest to a measured pose: turned about the centre of mass, and set on the nearest top. A nest
  /// comes first, if it is within `kMeasured`.
  Pose nearestPlacement(const Pose& pose) const;

  /// (x, y, θ), as PlacementClass::at() takes them. An object with no class rests only in nests, where θ is 0.
  Vector3 coordinates(const Pose& pose, int placementClass) const;
  Pose poseAt(const Level& level, const Vector3& coordinates) const;

 private:
  double heightOfCom(const Pose& pose) const { return apply(pose, com_).z() - hull_.lowest(pose); }
  void addContacts(const Support& support, const Pose& pose, double tolerance, double overhang,
                   std::vector<Contact>& found) const;

  const Scene& scene_;
  const Mesh& surface_;
  const Hull& hull_;
  const Vector3& com_;
  const std::vector<PlacementClass>& classes_;
  std::vector<double> tops_;
};

}  // namespace ompl::bimanual::detail
