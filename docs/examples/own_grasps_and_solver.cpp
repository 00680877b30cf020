// Your own list of grasps, and your own inverse kinematics.

#include <ompl_bimanual/manipulation/Query.h>

#include <iostream>
#include <numbers>

namespace ob = ompl::bimanual;

namespace {

constexpr double kPi = std::numbers::pi;

/// The textbook solution for models/arm.urdf, facing its target with the elbow up. The branch is the wrist's.
class TextbookSolver final : public ob::InverseKinematics {
 public:
  explicit TextbookSolver(double baseY) : shoulder_(0, baseY, 0.345) {}

  void solve(const ob::Pose& tool, std::vector<Solution>& solutions) const override {
    for (int branch = 0; branch < 2; ++branch)
      if (ob::Joints q = ob::Joints::Zero(6); follow(tool, branch, q)) solutions.push_back({q, branch});
  }

  bool follow(const ob::Pose& tool, int branch, ob::Joints& q) const override {
    const double upper = 0.305;
    const double fore = std::hypot(0.3, 0.01);
    const ob::Vector3 wrist = tool * ob::Vector3(0, 0, -0.213) - shoulder_;
    const double bend = std::acos((wrist.squaredNorm() - upper * upper - fore * fore) / (2 * upper * fore));
    if (std::isnan(bend)) return false;
    Eigen::Matrix<double, 6, 1> angles;
    angles[0] = std::atan2(wrist.y(), wrist.x());
    angles[1] = std::atan2(wrist.head<2>().norm(), wrist.z()) -
                std::atan2(fore * std::sin(bend), upper + fore * std::cos(bend));
    angles[2] = bend + std::atan2(0.01, 0.3);
    const Eigen::Matrix3d r =
        ob::makePose({0, 0, 0}, {0, angles[1] + angles[2], angles[0]}).linear().transpose() * tool.linear();
    const double side = branch == 0 ? 1 : -1;
    angles.tail<3>() << std::atan2(side * r(1, 2), side * r(0, 2)),
        std::atan2(side * std::hypot(r(0, 2), r(1, 2)), r(2, 2)), std::atan2(side * r(2, 1), -side * r(2, 0));
    for (int j = 0; j < 6; ++j) q[j] += std::remainder(angles[j] - q[j], 2 * kPi);
    return true;
  }

 private:
  ob::Vector3 shoulder_;
};

}  // namespace

int main(int count, char** words) {
  const std::filesystem::path models = count > 1 ? words[1] : "models";
  ob::Scene scene = ob::loadScene(models / "stool.yaml");
  // Only the legs, 0.3 m up, from each of their four sides.
  for (const double x : {-0.154, 0.154})
    for (const double y : {-0.154, 0.154})
      for (int side = 0; side < 4; ++side)
        scene.object.grasps.push_back(ob::makePose({x, y, 0.3}, {0, kPi / 2, side * kPi / 2}));

  const auto cell = std::make_shared<ob::Cell>(
      scene,
      ob::CellOptions{.solvers = {std::make_shared<TextbookSolver>(0.536), std::make_shared<TextbookSolver>(-0.536)}});
  const ob::Answer answer = ob::solve(cell, {ob::Pose::Identity(), ob::makePose({0.2, 0, 0}, {0, 0, kPi / 2})});
  std::cout << answer.plan.transfers() << " transfer(s) " << answer.reason << '\n';
  return answer.verdict == ob::Answer::Verdict::Solved && !ob::checkPlan(*cell, answer.plan) ? 0 : 1;
}
