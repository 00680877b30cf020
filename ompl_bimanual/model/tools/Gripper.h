#pragma once

#include <optional>

#include "ompl_bimanual/model/bodies/ArmBodies.h"
#include "ompl_bimanual/model/bodies/Margins.h"
#include "ompl_bimanual/model/scene/Waypoints.h"
#include "ompl_bimanual/model/tools/Grasp.h"
#include "ompl_bimanual/model/tools/Material.h"
#include "ompl_bimanual/scene/Scene.h"

namespace ompl::bimanual::detail {

/// One arm's Tool against the object, wherever the object is. Poses are in the object's frame.
class Gripper {
 public:
  Gripper(const Gripper&) = delete;
  Gripper& operator=(const Gripper&) = delete;
  virtual ~Gripper() = default;

  /// The grasps that it can take, let go of and back off from, in low-discrepancy order. The list is cut short if
  /// `stop` fires.
  virtual std::vector<Grasp> findGrasps(bool isFine, const StopCondition& stop) const = 0;
  /// Usable grasps that are these, turned by any angle about the axis along which the tool presses. Where an arm is
  /// stretched, only such a slanted grasp may be in its reach. None if the scene lists its grasps.
  std::vector<Grasp> turnedFrom(const std::vector<Grasp>& grasps, const StopCondition& stop) const;
  /// The usable grasp, if any, with the tool exactly here.
  virtual std::optional<Grasp> closeAt(const Pose& tool) const = 0;
  /// What it holds as it stands: nothing unless it grips, and the rest of it is clear of the object.
  virtual std::optional<Grasp> holding(const Pose& tool, double grip) const = 0;

  /// Where it presses as it stands, however near the rest of it is to the object.
  virtual std::optional<Grasp> pressing(const Pose& tool, double grip) const = 0;

  /// Does it press within `margin` of one of the object's `no_touch` boxes?
  bool touchesForbidden(const Grasp& grasp, double margin) const;

  /// A proof that there is no grasp, if there is a simple one.
  virtual std::optional<std::string> whyNothingFits() const { return std::nullopt; }
  /// For when findGrasps() finds none.
  virtual std::string whyNoGrasps() const = 0;
  /// Follows the arm's name, where it should hold the object and does not.
  virtual std::string whatItFailsToDo() const = 0;

  const GripperDescription& description() const { return arm_.gripper; }
  bool isSameAs(const Gripper& other) const;

  /// The open hand has a point at least this far from the tool against `up`, which is in the tool's frame.
  double depthBelowTool(const Vector3& up) const {
    const Eigen::Vector3f u = up.cast<float>();
    return -(outline_.col(0) * u.x() + outline_.col(1) * u.y() + outline_.col(2) * u.z()).minCoeff() - 1e-6;
  }
  /// That point is no farther than this from the tool.
  double outlineRadius() const { return outlineRadius_; }

 protected:
  struct Margins {
    double clearance;  ///< What the loosened hand keeps from the object.
    double rim;        ///< The border of a pad that is not counted on.
    bool takesFlanks;  ///< Whether a pad may press short of a round side's crest.
  };
  /// A grasp that is planned must bear the gripper's straying in a transfer, and then still pass when it is judged.
  static constexpr Margins kPlanned{.clearance = 0.55e-3, .rim = 0.6e-3, .takesFlanks = false};
  static constexpr Margins kJudged{.clearance = 0.45e-3, .rim = 0.3e-3, .takesFlanks = true};

  Gripper(const Scene& scene, const ArmBodies& bodies, const Assembly& object, const Material& material);

  /// Does the loosened hand keep `clearance` from the object, and its palm the tolerance besides?
  bool isClear(const Pose& objectInFlange, double grip, double clearance) const;
  /// What the open hand keeps from the object while it backs off.
  double backOffClearance() const;
  /// `provesClear(middle, travel)` proves a stretch of metres free; those that it cannot are halved.
  static bool isClearThroughout(const std::function<bool(double, double)>& provesClear, double low, double high);
  /// The z, in the tool's frame, up to which the links reach that may touch the object.
  double tipOfOpenHand() const { return openTip_; }

  const Scene& scene_;
  const Arm& arm_;
  const ArmBodies& bodies_;
  const Assembly& object_;
  const Material& material_;

 private:
  /// In the tool's frame.
  virtual Vector3 pressingAxis() const = 0;
  /// A box on the object that spans all that presses.
  virtual Shape padsOf(const Grasp& grasp) const = 0;

  double openTip_ = -std::numeric_limits<double>::infinity();
  Eigen::Matrix<float, 28, 3> outline_;  ///< Outlying points of the open hand.
  double outlineRadius_ = 0;
};

}  // namespace ompl::bimanual::detail
