#include "ompl_bimanual/trajectory/FramesAlong.h"

#include "ompl_bimanual/model/kinematics/ToolLanes.h"

namespace ompl::bimanual::detail {

ToolFrames toolsAlong(const Robot& robot, const RestToRestPath& curve) {
  std::vector<std::array<Joints, 2>> halves{curve.points[0].arms};
  halves.reserve(2 * curve.points.size());
  for (std::size_t i = 0; i < curve.bends.size(); ++i) {
    halves.push_back(parted(robot, joined(curve.points[i].arms) + curve.chord(i) / 2 - curve.bends[i] / 4));
    halves.push_back(curve.points[i + 1].arms);
  }
  ToolFrames frames;
  for (int a = 0; a < 2; ++a) {
    frames[a].reserve(halves.size());
    allBatches(std::span(halves), [&](auto some) {
      JointsBatch joints;
      for (const auto& arms : some) joints.push_back(&arms[a]);
      Batch<Pose> tools;
      poseTools(robot.arm(a), joints, tools);
      frames[a].insert(frames[a].end(), tools.begin(), tools.end());
      return true;
    });
  }
  return frames;
}

std::vector<Pose> massFramesOf(const ClosedChain& chain, const ToolFrames& tools) {
  const Vector3& com = chain.cell().object.load.com;
  const Pose objectInFirst = chain.grasp(0).tool.inverse();
  const Vector3 comInSecond = apply(chain.grasp(1).tool.inverse(), com);
  std::vector<Pose> frames;
  frames.reserve(tools[0].size());
  for (std::size_t i = 0; i < tools[0].size(); ++i) {
    const Pose first = compose(tools[0][i], objectInFirst);
    frames.push_back(poseOf(first.linear(), (apply(first, com) + apply(tools[1][i], comInSecond)) / 2));
  }
  return frames;
}

}  // namespace ompl::bimanual::detail
