#pragma once

// The bodies as the lanes tier reads them: in single precision, with what bounds their motion.

#include "ompl_bimanual/model/bodies/Assembly.h"
#include "ompl_bimanual/model/robot/Arm.h"

namespace ompl::bimanual::detail {

/// One tree of a body.
struct LanePart {
  /// `carrier` is the arm's frame in which `part` has its pose.
  LanePart(const Assembly::Part& part, int carrier);

  Assembly::Part exact;
  int frame;
  FloatPose pose;
  OrientedBox box;     ///< In the frame.
  bool isJaw = false;  ///< The gripper's joint moves it.
  bool isPad = false;
  bool isSoft = false;  ///< It counts as a jaw and a finger too.
};

/// All that moves with one frame of an arm, the object, or a fixture.
struct LaneBody {
  LaneBody() = default;
  explicit LaneBody(const Assembly& assembly, int frame = 0);

  OrientedBox box{};  ///< In the frame. A hand's holds it at every opening.
  std::vector<LanePart> parts;
  /// The farthest that a point is from the frame's origin.
  float radius = 0;
};

struct LaneFrame {
  explicit LaneFrame(const Frame& frame);

  FloatPose origin;
  int parent;
  int variable;
  bool slides;
  float multiplier;
  float offset;
};

/// A joint that moves a body, and the most that a point of the body moves for each unit of that joint.
struct Lever {
  int frame;
  float metres;
};

struct LaneArm {
  std::vector<LaneFrame> frames;
  /// For each frame but the gripper's, which count with the flange's.
  std::vector<LaneBody> bodies;
  /// For each body, from the base outwards.
  std::vector<std::vector<Lever>> levers;
  /// No coordinate of the arm is larger, so rounding errors are in proportion to this.
  float scale = 0;
};

}  // namespace ompl::bimanual::detail
