#pragma once

#include "ompl_bimanual/model/robot/Arm.h"
#include "ompl_bimanual/robot/InverseKinematics.h"

namespace ompl::bimanual::detail {

/// Newton's method from `q` to a nearby solution. Spare joints take over from one that nears a limit.
bool converge(const Arm& arm, const Pose& tool, Joints& q);

/// A unit direction in which a redundant arm moves without moving its tool: the one nearest to `like`, or, if that is
/// zero, to whichever single joint takes most part.
Joints selfMotion(const Arm& arm, const Joints& q, const Joints& like);

/// Differential inverse kinematics, for any arm.
class NumericalIk final : public InverseKinematics {
 public:
  /// With `enumerator`, solve() defers to it and only follow() is differential, which is the paper's way.
  explicit NumericalIk(const Arm& arm, std::shared_ptr<const InverseKinematics> enumerator = nullptr);

  void solve(const Pose& tool, std::vector<Solution>& solutions) const override;
  bool follow(const Pose& tool, int branch, Joints& q) const override;
  bool isExhaustive() const override { return enumerator_ && enumerator_->isExhaustive(); }
  std::string name() const override { return "numerical"; }

 private:
  /// Where the wrist is, in reaches, and which way the tool points.
  Eigen::Matrix<float, 1, 6> featuresOf(const Pose& tool) const;

  const Arm& arm_;
  std::shared_ptr<const InverseKinematics> enumerator_;
  std::vector<Joints> seeds_;
  Eigen::Matrix<float, Eigen::Dynamic, 6> seedFeatures_;
};

}  // namespace ompl::bimanual::detail
