#include "ompl_bimanual/planning/verdicts/SharedReach.h"

#include "ompl_bimanual/base/geometry/Surface.h"
#include "ompl_bimanual/model/object/StableFaces.h"
#include "ompl_bimanual/model/robot/SharedJoints.h"

namespace ompl::bimanual::detail {

// Branch and bound over boxes of the joints' values. Moving the joints from a box's middle one at a time, from the base
// up, each moves a shoulder by at most its half range times its lever at that middle.
bool isBeyondTravel(const CellModel& cell, const Pose& object) {
  constexpr int kMostSplits = 600;
  if (cell.scene.arms[0]->twin.expired()) return false;
  const Arms moving = withSharedJoints(cell.scene.arms, true);
  const int count = moving[0]->sharedJoints;
  struct Box {
    Joints middle;
    Joints half;
  };
  std::vector<Box> boxes{{moving[0]->home, Joints(count)}};
  for (int j = 0; j < count; ++j) {
    const Joint& joint = moving[0]->joints[j];
    boxes[0].middle[j] = (joint.lower + joint.upper) / 2;
    boxes[0].half[j] = joint.slides ? (joint.upper - joint.lower) / 2 : std::min(kPi, (joint.upper - joint.lower) / 2);
  }
  const Pose toObject = object.inverse();
  for (int looked = 0; !boxes.empty(); ++looked) {
    Box box = boxes.back();
    boxes.pop_back();
    FramePoses frames;
    moving[0]->poseFrames(box.middle, frames);
    double excess = -std::numeric_limits<double>::infinity();
    Joints spread = Joints::Zero(count);
    for (int a = 0; a < 2; ++a) {
      const Vector3 shoulder = moving[a]->shoulderAt(box.middle);
      excess = std::max(excess, distanceToSurface(*cell.object.surface, apply(toObject, shoulder)) -
                                    cell.robot.touchRange(a) - kSnapMetres);
      for (int j = 0; j < count; ++j) {
        const double lever =
            moving[a]->joints[j].slides ? 1 : apply(frames[j + 1].inverse(), shoulder).head<2>().norm();
        spread[j] = std::max(spread[j], lever * box.half[j]);
      }
    }
    if (excess <= 0 || looked == kMostSplits) return false;
    if (excess > spread.sum()) continue;
    int widest = 0;
    spread.maxCoeff(&widest);
    box.half[widest] /= 2;
    for (const double side : {-1, 1}) boxes.emplace_back(box).middle[widest] += side * box.half[widest];
  }
  return true;
}

std::string heldJointsRemedy(const CellModel& cell) {
  const std::string held = heldJointsOf(cell.arm(0));
  return held.empty() ? ""
                      : ". Both arms share " + held +
                            ", which is held at `home`; set `move_shared_joints: true` in `settings` to let it move";
}

}  // namespace ompl::bimanual::detail
