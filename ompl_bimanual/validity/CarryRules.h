#pragma once

#include "ompl_bimanual/base/geometry/Hull.h"
#include "ompl_bimanual/model/scene/Nests.h"

namespace ompl::bimanual::detail {

/// Which motions of the object the scene allows: `max_tilt`, `lift`, and the ways out of nests.
///
/// Each line of a motion is judged alone, so that trees and smoothing can keep the rules too. For that, `lift` is taken
/// more strictly than a valid plan needs: wherever the object is that low over a support, it moves only up or down.
class CarryRules {
 public:
  /// Both must outlive this.
  CarryRules(const Scene& scene, const Hull& hull) : scene_(scene), hull_(hull) {}

  /// A stretch on which the object must go straight.
  struct Way {
    Vector3 direction;
    double length;
    double left;  ///< From the pose to its end.
  };

  bool lifts() const { return scene_.settings.lift > 0; }
  bool hasWays() const { return lifts() || !scene_.nests.empty(); }
  bool limitsTilt() const { return scene_.object.maxTilt.has_value(); }

  /// Nothing if the object may move freely from there.
  std::optional<Way> wayAt(const Pose& pose) const;
  bool allows(const Pose& pose) const;
  bool allows(const Pose& from, const Pose& to) const;
  /// The pose, turned about the object's point `pivot` until it keeps `max_tilt`.
  Pose levelled(const Pose& pose, const Vector3& pivot) const;

 private:
  bool isOver(const Support& support, const Pose& pose) const;

  const Scene& scene_;
  const Hull& hull_;
};

}  // namespace ompl::bimanual::detail
