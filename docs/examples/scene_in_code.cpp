// A scene with no YAML, one certificate, and queries on several threads.

#include <ompl_bimanual/manipulation/Query.h>

#include <future>
#include <iostream>
#include <numbers>

namespace ob = ompl::bimanual;

int main(int count, char** words) {
  const std::filesystem::path models = count > 1 ? words[1] : "models";
  // The rest of the gripper is derived from its URDF.
  const ob::GripperDescription gripper{.urdf = "gripper.urdf", .force = 100, .friction = 0.5};
  const std::vector<double> home{0, -0.5, 1, 0, 0.6, 0};

  ob::Scene scene;
  scene.arms = ob::loadArms({{{"left", "arm.urdf", ob::makePose({0, 0.5, 0}), "flange", home, gripper},
                              {"right", "arm.urdf", ob::makePose({0, -0.5, 0}), "flange", home, gripper}}},
                            {.folder = models});
  scene.supports = {{"table", {1.0, 0.8, 0.05}, ob::makePose({0, 0, -0.025})}};
  scene.object.mass = 1;
  scene.object.boxes = {ob::Shape::box({0.2, 0.3, 0.02}, ob::makePose({0, 0, 0.21})),
                        ob::Shape::box({0.2, 0.02, 0.2}, ob::makePose({0, 0.14, 0.1})),
                        ob::Shape::box({0.2, 0.02, 0.2}, ob::makePose({0, -0.14, 0.1}))};

  const auto cell = std::make_shared<ob::Cell>(scene);
  const ob::Certificate certificate = ob::certify(cell);
  std::vector<std::future<bool>> answers;
  for (const ob::PlacementClass& face : cell->placementClasses())
    answers.push_back(std::async(std::launch::async, [&] {
      const ob::Answer answer =
          ob::solve(cell, {ob::Pose::Identity(), face.at(0.1, 0, std::numbers::pi / 4)}, certificate);
      return answer.verdict == ob::Answer::Verdict::Solved && !ob::checkPlan(*cell, answer.plan);
    }));
  const auto solved = std::ranges::count_if(answers, &std::future<bool>::get);
  std::cout << solved << " of " << answers.size() << " classes reached\n";
  return solved == std::ssize(answers) ? 0 : 1;
}
