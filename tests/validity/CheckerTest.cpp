#include "ompl_bimanual/model/bodies/ClearAngles.h"
#include "tests/support/Support.h"

namespace ompl::bimanual::test {
namespace {

Configuration randomState(const Robot& robot, Random& random) {
  Configuration state = robot.home(
      poseOf(randomRotation(random), {random.uniform(-0.8, 0.8), random.uniform(-0.4, 0.4), random.uniform(0.2, 1)}));
  for (int a = 0; a < 2; ++a) {
    state.arms[a] += random.uniform() * (randomJoints(robot.arm(a), random) - state.arms[a]);
    state.grippers[a] = std::lerp(robot.arm(a).command.open, robot.arm(a).command.closed, random.uniform());
  }
  setShared(state, state.arms[0].head(robot.sharedJoints()));
  return state;
}

/// Random states, and states within a hair of contact, which halving finds between a free one and a colliding one.
void requireAgreementWithFcl(const CellModel& cell, int draws) {
  Random random(1);
  int free = 0;
  int lost = 0;
  Configuration lastFree = cell.home(makePose({0, 0, 3}));
  for (int i = 0; i < draws; ++i) {
    Configuration colliding = randomState(cell.robot, random);
    if (cell.exact().isFree(colliding, {})) {
      ++free;
      lost += cell.fast.isFree(colliding, {}) ? 0 : 1;
      lastFree = colliding;
      continue;
    }
    Configuration clear = lastFree;
    for (int halving = 0; halving < 14; ++halving) {
      INFO(cell.exact().collision(colliding));
      REQUIRE(!cell.fast.isFree(colliding, {}));
      const Configuration middle = blend(clear, colliding, 0.5);
      (cell.exact().isFree(middle, {}) ? clear : colliding) = middle;
    }
  }
  CHECK(free > draws / 20);
  CHECK(free < draws - draws / 20);
  CHECK(lost <= free / 100);
}

void requireSoundMotions(const CellModel& cell, int draws) {
  Random random(2);
  int free = 0;
  int colliding = 0;
  int lost = 0;
  while (free + colliding < draws) {
    const Configuration from = randomState(cell.robot, random);
    const Configuration to = blend(from, randomState(cell.robot, random), random.uniform(0, 0.7));
    if (!cell.fast.isFree(from, {}) || !cell.fast.isFree(to, {})) continue;
    const bool exact = cell.exact().isFree(from, to, {});
    const bool fast = cell.fast.isFree(from, to, {});
    REQUIRE((exact || !fast));
    ++(exact ? free : colliding);
    lost += exact && !fast ? 1 : 0;
  }
  CHECK(colliding > 0);
  CHECK(lost <= 1 + free / 50);
}

/// Bowed paths, with one waypoint bent aside until it barely collides, and then until it barely does not.
void requireSoundPaths(const CellModel& cell, int draws) {
  Random random(6);
  int lost = 0;
  for (int draw = 0; draw < draws;) {
    const Configuration from = randomState(cell.robot, random);
    const auto nearby = [&](const Configuration& state, double most) {
      Configuration other = blend(state, randomState(cell.robot, random), random.uniform(0, most));
      other.grippers = from.grippers;
      // In turn, only the arms move, only the object does, and all do.
      if (draw % 3 == 0) other.object = state.object;
      if (draw % 3 == 1) other.arms = state.arms;
      return other;
    };
    const Configuration bow = nearby(from, 0.15);
    const Configuration to = nearby(bow, 0.15);
    Waypoints path(3 + random.below(30));
    for (std::size_t i = 0; i < path.size(); ++i) {
      const double u = static_cast<double>(i) / static_cast<double>(path.size() - 1);
      path[i] = blend(blend(from, bow, u), blend(bow, to, u), u);
    }
    Configuration& bent = path[random.below(path.size())];
    Configuration clear = bent;
    Configuration colliding = nearby(bent, 0.3);
    const auto linesAreFree = [&] {
      return allInSpreadOrder(static_cast<int>(path.size()) - 1,
                              [&](int i) { return cell.fast.isFree(path[i], path[i + 1], {}); });
    };
    if (cell.exact().collision(colliding, {}).empty() || !linesAreFree()) continue;
    ++draw;
    for (int halving = 0; halving < 10; ++halving) {
      bent = blend(clear, colliding, 0.5);
      (cell.exact().collision(bent, {}).empty() ? clear : colliding) = bent;
    }
    bent = colliding;
    REQUIRE(!cell.fast.isFreePath(path, {}));
    bent = clear;
    const bool free = cell.fast.isFreePath(path, {});
    REQUIRE((!free || cell.exact().isFreePath(path, {})));
    lost += !free && linesAreFree() ? 1 : 0;
  }
  CHECK(lost <= draws / 50);
}

/// States and lines of all lengths share the lanes, and each gets the verdict that it gets alone.
void requireSoundBatches(const CellModel& cell, int draws) {
  Random random(7);
  int differing = 0;
  int asked = 0;
  for (int draw = 0; draw < draws; ++draw) {
    Waypoints ends(2 + 2 * random.below(kBatchLimit));
    std::vector<Line> lines;
    for (std::size_t i = 0; i < ends.size(); i += 2) {
      ends[i] = randomState(cell.robot, random);
      ends[i + 1] = blend(ends[i], randomState(cell.robot, random), random.uniform(0, 0.2));
      lines.push_back({&ends[i], &ends[i + random.below(2)]});
    }
    const BatchMask free = cell.fast.whichAreFree(lines, {});
    for (std::size_t i = 0; i < lines.size(); ++i, ++asked) {
      const auto line = std::span(lines).subspan(i, 1);
      REQUIRE((!hasBit(free, i) || cell.exact().allAreFree(line, {})));
      differing += hasBit(free, i) != cell.fast.allAreFree(line, {}) ? 1 : 0;
    }
  }
  CHECK(differing <= asked / 200);
}

void requireAgreementOnEachInstructionSet(const Scene& scene, int draws) {
  const Cell cell(scene);
  onEachInstructionSet([&] {
    requireAgreementWithFcl(cell.model(), 5 * draws);
    requireSoundMotions(cell.model(), draws);
    requireSoundPaths(cell.model(), draws / 2);
    requireSoundBatches(cell.model(), draws / 20);
  });
}

/// A wavy sheet of points, over the table.
Shape cloud() {
  Random random(8);
  std::vector<Vector3> points;
  for (int i = 0; i < 3000; ++i) {
    const Vector3 level(random.uniform(0.2, 0.6), random.uniform(-0.3, 0.3), 0);
    points.emplace_back(level + (0.6 + 0.1 * std::sin(20 * level.y())) * Vector3::UnitZ());
  }
  return Shape::fromMesh(voxelMesh(points, 0.02));
}

}  // namespace

TEST_CASE("the fast checker never clears what FCL rejects, on every instruction set", "[validity]") {
  const Scratch scratch;
  const std::string kind =
      GENERATE("round obstacles", "a cloud", "a sliding joint", "a shared lift", "cups", "a tolerance", "no tolerance");
  INFO(kind);
  Scene scene = modelScene(kind == "cups" ? "carton" : "chair");
  if (kind == "round obstacles") {
    scene.obstacles.push_back({"ball", Shape::sphere(0.1, makePose({0.4, 0, 0.6}))});
    scene.obstacles.push_back({"post", Shape::cylinder(0.02, 1, makePose({-0.3, 0.2, 0.5}))});
  }
  if (kind == "a cloud") scene.clutter.push_back({"scan", cloud()});
  if (kind == "a sliding joint") {
    scratch.write("arm.urdf", armOnRail());
    scene = loadScene(scratch.scene("stool", "[0, -0.5, 1,", "[0, 0, -0.5, 1,"));
  }
  if (kind == "a shared lift") scene = modelScene("lift");
  if (kind.ends_with("tolerance")) scene.settings.tolerance = kind == "a tolerance" ? 0.01 : 0;
  requireAgreementOnEachInstructionSet(scene, 100);
}

TEST_CASE("nor on the makers' meshes", "[collision][.shared]") {
  const std::string name = GENERATE("vs060_chair", "ur5e_wooden_chair", "panda_stool", "yumi_small_frame");
  INFO(name);
  requireAgreementOnEachInstructionSet(loadScene(sharedFile("scenes/" + name + ".yaml")), 60);
}

namespace {

void requireProvedLinksApart(const fs::path& file) {
  const Cell cell(loadScene(file));
  const ArmBodies& bodies = cell.model().robot.bodies[1];
  const Arm& arm = bodies.arm();
  Random random(4);
  int proved = 0;
  int touching = 0;
  for (int draw = 0; draw < 2000; ++draw) {
    // Past the limits too, where the links do meet.
    const Joints middle = Joints::NullaryExpr(arm.size(), [&] { return random.uniform(-4, 4); });
    const Joints half = Joints::NullaryExpr(arm.size(), [&] { return random.uniform(-0.1, 0.1); });
    FramePoses poses;
    arm.poseFrames(middle + half, poses);
    Hand spare;
    const Assembly& hand = bodies.hand(std::lerp(arm.command.open, arm.command.closed, random.uniform()), spare).actual;
    for (int pair = 0; pair < arm.armFrames * arm.armFrames; ++pair) {
      const auto [frame, lower] = std::div(pair, arm.armFrames);
      const ArmBodies::Bend* bend = bodies.bendBetween(frame, lower);
      if (bend == nullptr) continue;
      const Assembly& outer = bend->angles->joints() == 2 ? bodies.palm() : hand;
      bool near = false;
      for (const Assembly::Part& own : (frame == arm.flangeFrame ? outer : bodies.body(frame)).parts())
        for (const Assembly::Part& other : bodies.body(lower).parts())
          near =
              near || (bodies.selfLinks().contains(own.id, other.id) &&
                       own.tree->isNear(*other.tree, relative(poses[frame] * own.pose, poses[lower] * other.pose), {}));
      const std::array joints{arm.frames[bend->frames[0]].variable, arm.frames[bend->frames[1]].variable};
      const bool clears = bend->angles->covers({middle[joints[0]], middle[joints[1]]},
                                               {std::abs(half[joints[0]]), std::abs(half[joints[1]])});
      REQUIRE(!(clears && near));
      proved += clears ? 1 : 0;
      touching += near ? 1 : 0;
    }
  }
  CHECK(proved > 0);
  CHECK(touching > 0);
}

}  // namespace

TEST_CASE("links that are proved apart by their angles are apart", "[validity]") {
  requireProvedLinksApart(sourceFile("models/stool.yaml"));
}

TEST_CASE("so are those of the makers' robots", "[collision][.shared]") {
  const std::string name = GENERATE("vs060_chair", "ur5e_wooden_chair", "panda_stool", "yumi_small_frame");
  INFO(name);
  requireProvedLinksApart(sharedFile("scenes/" + name + ".yaml"));
}

TEST_CASE("a revolved triangle lies within its cylinders, which follow a slant", "[validity]") {
  Random random(5);
  const auto draw = [&] { return Vector3(Vector3::NullaryExpr([&] { return random.uniform(-1, 1); })); };
  for (int round = 0; round < 200; ++round) {
    const std::array corners{draw(), draw(), draw()};
    const double margin = round % 2 == 0 ? 0 : 0.05;
    Revolved revolved;
    revolved.add(corners, margin);
    const std::vector<Shape> cylinders = revolved.cylinders();
    for (int sample = 0; sample < 50; ++sample) {
      const Vector3 weights = draw().array().pow(6);
      const Vector3 point =
          (weights[0] * corners[0] + weights[1] * corners[1] + weights[2] * corners[2]) / weights.sum() +
          margin * draw().normalized();
      REQUIRE(std::ranges::any_of(cylinders, [&](const Shape& cylinder) {
        return std::abs(point.z() - cylinder.pose(2, 3)) <= cylinder.size.z() / 2 &&
               point.head<2>().norm() <= cylinder.size.x() / 2;
      }));
    }
  }
  Revolved cone;
  cone.add(std::array{Vector3(1, 0, 0), Vector3(2, 0, 1)});
  CHECK(cone.cylinders().front().size.x() / 2 == Approx(1).epsilon(0.1));
}

TEST_CASE("overlapping boxes with parallel edges are never taken to be apart", "[validity]") {
  Random random(3);
  const LaneMargins none{};
  for (int i = 0; i < 20'000; ++i) {
    const auto draw = [&] { return Vector3(Vector3::NullaryExpr([&] { return random.uniform(0.001, 0.5); })); };
    const Bounds first{poseOf(randomRotation(random), draw()), draw()};
    const Pose frame = poseOf(randomRotation(random), draw());
    const Bounds second{shifted(first.pose, first.pose.linear() * first.half), draw()};
    BoxPack pack = emptyPack();
    setLane(pack, 0, first.box());
    REQUIRE((nearLanes(second.moved(frame.inverse()).box(), toFloat(frame), pack, none.data()) & 1U) == 1);
  }
}

TEST_CASE("a motion is checked between any two samples", "[validity]") {
  //   foil -->  |   <-- foil, 0.1 mm thick: the object crosses it between two of the exact checker's steps
  Scene scene = modelScene("stool");
  scene.settings.tolerance = 0;
  scene.object.boxes = {Shape::box({1e-4, 0.1, 0.1})};
  scene.object.com.reset();
  scene.obstacles.push_back({"foil", Shape::box({1e-4, 0.1, 0.1}, makePose({0.0018, 0, 2}))});
  const Cell cell(scene);
  const Configuration from = cell.model().home(makePose({-0.2, 0, 2}));
  const Configuration to = cell.model().home(makePose({0.2, 0, 2}));
  CHECK(cell.model().exact().isFree(from, to, {}));
  CHECK(!cell.model().fast.isFree(from, to, {}));
}

TEST_CASE("a line that crosses a foil is found among others that graze it", "[validity]") {
  // All need to be cut more than once, so that stretches of several lines share a block in every order.
  Scene scene = modelScene("stool");
  scene.settings.tolerance = 0;
  scene.object.boxes = {Shape::box({1e-4, 0.1, 0.1})};
  scene.object.com.reset();
  scene.obstacles.push_back({"foil", Shape::box({1e-4, 0.1, 0.1}, makePose({0, 0, 2}))});
  const Cell cell(scene);
  onEachInstructionSet([&] {
    Random random(9);
    const auto spunAt = [&](double x) {
      return cell.model().home(makePose({x, 0, 2}, {random.uniform(-kPi, kPi), 0, 0}));
    };
    for (int draw = 0; draw < 500; ++draw) {
      Waypoints ends(2 * (2 + random.below(8)));
      std::vector<Line> lines;
      for (Configuration& end : ends) end = spunAt(-std::pow(10, random.uniform(-3.7, -2)));
      for (std::size_t i = 0; i < ends.size(); i += 2) lines.push_back({&ends[i], &ends[i + 1]});
      if (draw % 100 == 0) REQUIRE(cell.model().fast.allAreFree(lines, Scope::onlyObject()));
      ends[random.below(ends.size())] = spunAt(random.uniform(0.01, 0.2));
      REQUIRE(!cell.model().fast.allAreFree(lines, Scope::onlyObject()));
    }
  });
}

TEST_CASE("the object may sink a little into a support, and keeps the clearance from an obstacle", "[validity]") {
  Scene scene = modelScene("stool");
  scene.settings.clearance = 0.05;
  const Cell cell(scene);
  const CellModel& model = cell.model();
  for (const CollisionChecker* checker : std::array<const CollisionChecker*, 2>{&model.fast, &model.exact()}) {
    CHECK(checker->isFree(model.home(makePose({0, 0, -0.0008})), {}));
    CHECK(!checker->isFree(model.home(makePose({0, 0, -0.0012})), {}));
    CHECK(checker->isFree(model.home(makePose({-1 + 0.17 + 0.051, 0, 0})), {}));
    CHECK(!checker->isFree(model.home(makePose({-1 + 0.17 + 0.049, 0, 0})), {}));
  }
}

TEST_CASE("an object that all but touches an obstacle can be moved away from it", "[validity]") {
  const CellModel& cell = modelCell("stool")->model();
  const Configuration against = cell.home(makePose({-1 + 0.17 + cell.scene.settings.tolerance + 3e-5, 0, 0}));
  CHECK(cell.fast.isFree(against, cell.home(makePose({-0.7, 0, 0})), Scope::onlyObject()));
  CHECK(!cell.fast.isFree(against, cell.home(makePose({-0.9, 0, 0})), Scope::onlyObject()));
}

TEST_CASE("spread order visits each index once", "[validity]") {
  for (int count = 0; count < 40; ++count) {
    std::vector<int> visits(count);
    allInSpreadOrder(count, [&](int i) { return ++visits.at(i) > 0; });
    REQUIRE(visits == std::vector(count, 1));
  }
}

}  // namespace ompl::bimanual::test
