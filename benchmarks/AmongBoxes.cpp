// Times one arm alone among boxes, and prints the problems with their times as JSON for against_vamp.py.

#include <ompl/util/Console.h>

#include <iostream>

#include "benchmarks/Timer.h"
#include "ompl_bimanual/io/files/JsonField.h"
#include "ompl_bimanual/model/scene/SceneRules.h"
#include "ompl_bimanual/motion/transit/VectorPlanner.h"
#include "ompl_bimanual/validity/CellModel.h"

namespace ompl::bimanual::detail {
namespace {

constexpr int kBoxes = 12;
constexpr int kMotions = 2000;
constexpr int kQueries = 200;
constexpr int kMostDraws = 1'000'000;

Json toJson(const Eigen::VectorXd& values) { return std::vector(values.begin(), values.end()); }

/// Leaves the first arm nothing to meet but random upright boxes, which stand in a ring around it.
Json scatterBoxes(Scene& scene, Random& random) {
  const Arm& arm = *scene.arms[0];
  const Vector3 firstJoint = arm.frames[1].origin.translation();
  scene.supports.clear();
  scene.obstacles.clear();
  Json boxes;
  for (int i = 0; i < kBoxes; ++i) {
    const Vector3 size = arm.reach.radius * Vector3::NullaryExpr([&] { return random.uniform(0.1, 0.3); });
    const Vector3 offset = rotationAbout(Vector3::UnitZ(), kTurn * i / kBoxes) * arm.reach.radius *
                           Vector3(random.uniform(0.55, 0.9), 0, random.uniform(-0.3, 0.8));
    scene.obstacles.push_back({"box", Shape::box(size, poseOf(Matrix3::Identity(), firstJoint + offset))});
    boxes.push_back({{"from_first_joint", toJson(offset)}, {"size", toJson(size)}});
  }
  return boxes;
}

class LoneArm {
 public:
  LoneArm(const Scene& scene, Random& random)
      : arm_(*scene.arms[0]),
        object_(scene),
        robot_(scene.arms),
        checker_(robot_, object_.body, Fixtures(scene, robot_), scene.settings.tolerance),
        home_{shifted(Pose::Identity(), {0, 0, 100}),
              {arm_.home, scene.arms[1]->home},
              {arm_.command.open, scene.arms[1]->command.open}},
        problem_{limits(&Joint::lower), limits(&Joint::upper), 1,
                 [this](const auto& a, const auto& b) { return checker_.isFree(stateOf(a), stateOf(b), scope_); }},
        random_(random) {}

  /// Free ones, of one radian: the step of both planners.
  Json timeMotions() {
    Json motions;
    while (std::ssize(motions) < kMotions) {
      const Eigen::VectorXd from = freeState();
      const Eigen::VectorXd to = from + (freeState() - from).normalized();
      if (!arm_.withinLimits(to) || !problem_.isFree(from, to)) continue;
      motions.push_back(timed(from, to, [&] { problem_.isFree(from, to); }));
    }
    return motions;
  }

  /// Those that no straight line solves.
  Json timeQueries() {
    constexpr int kSamples = 100'000;
    Json queries;
    while (std::ssize(queries) < kQueries) {
      const Eigen::VectorXd from = freeState();
      const Eigen::VectorXd to = freeState();
      if (problem_.isFree(from, to)) continue;
      bool solved = false;
      queries.push_back(timed(from, to, [&] {
        Random own(queries.size() + 1);
        solved = connectVectors(problem_, from, to, kSamples, own, never).has_value();
      }));
      queries.back()["solved"] = solved;
    }
    return queries;
  }

 private:
  static Json timed(const Eigen::VectorXd& from, const Eigen::VectorXd& to, const std::function<void()>& work) {
    return {{"from", toJson(from)}, {"to", toJson(to)}, {"microseconds", leastMicroseconds(work)}};
  }

  Eigen::VectorXd limits(double Joint::* limit) const {
    return Eigen::VectorXd::NullaryExpr(arm_.size(), [&](Eigen::Index j) { return arm_.joints[j].*limit; });
  }

  Configuration stateOf(const VectorView& q) const {
    Configuration state = home_;
    state.arms[0] = q;
    return state;
  }

  Eigen::VectorXd freeState() {
    while (++draws_ < kMostDraws) {
      Eigen::VectorXd q =
          problem_.low.binaryExpr(problem_.high, [&](double a, double b) { return random_.uniform(a, b); });
      if (checker_.isFree(stateOf(q), scope_)) return q;
    }
    reject("the boxes leave the first arm no room; give a scene with an upright Panda");
  }

  const Arm& arm_;
  ObjectModel object_;
  RobotBodies robot_;
  FastChecker checker_;
  Scope scope_ = Scope::oneArm(0, false);
  Configuration home_;
  VectorProblem problem_;
  Random& random_;
  int draws_ = 0;
};

}  // namespace
}  // namespace ompl::bimanual::detail

int main(int count, char** words) try {
  using namespace ompl::bimanual;
  if (count != 2) detail::reject("give a scene");
  ompl::msg::setLogLevel(ompl::msg::LOG_WARN);
  Scene scene = loadScene(words[1]);
  detail::Random random(1);
  detail::Json problems{{"joints", scene.arms[0]->jointNames()}, {"boxes", detail::scatterBoxes(scene, random)}};
  detail::LoneArm arm(scene, random);
  problems["motions"] = arm.timeMotions();
  problems["queries"] = arm.timeQueries();
  std::cout << detail::toText(problems) << '\n';
  return 0;
} catch (const std::exception& error) {
  std::cerr << "among_boxes: " << error.what() << '\n';
  return 2;
}
