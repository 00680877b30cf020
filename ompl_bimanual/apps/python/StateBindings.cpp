#include <ompl/base/spaces/SE3StateSpace.h>

#include "ompl_bimanual/apps/python/Bindings.h"
#include "ompl_bimanual/apps/python/Exceptions.h"
#include "ompl_bimanual/apps/python/FlatStates.h"
#include "ompl_bimanual/apps/python/Interruptible.h"
#include "ompl_bimanual/apps/python/ReleasedGil.h"
#include "ompl_bimanual/apps/python/SharedCell.h"
#include "ompl_bimanual/base/Deadline.h"
#include "ompl_bimanual/manipulation/ManipulationPlanner.h"
#include "ompl_bimanual/planners/ModeSampler.h"
#include "ompl_bimanual/spaces/ClosedChainConstraint.h"
#include "ompl_bimanual/spaces/ClosedChainStateSpace.h"

namespace ompl::bimanual::python {
namespace {

using namespace nb::literals;
using NameOrMatrix = std::variant<std::string, Pose>;
using Bounds = std::pair<std::vector<double>, std::vector<double>>;
using Flags = nb::ndarray<nb::numpy, const bool, nb::c_contig>;
using StopCallback = std::optional<nb::typed<nb::callable, bool()>>;

Pose objectPoseOf(const FlatStates& states, const NameOrMatrix& placement) {
  const auto* name = std::get_if<std::string>(&placement);
  return name != nullptr ? placementOf(states.cell()->scene(), *name) : std::get<Pose>(placement);
}

int requireArm(int arm) {
  if (arm != 0 && arm != 1) detail::reject("there is no arm {}; give 0 or 1", arm);
  return arm;
}

Bounds boundsOf(const FlatStates& states) {
  const auto& parts = states.information()->getStateSpace()->as<base::CompoundStateSpace>()->getSubspaces();
  base::RealVectorBounds all = parts[0]->as<base::SE3StateSpace>()->getBounds();
  all.low.resize(7, -1);
  all.high.resize(7, 1);
  for (const base::StateSpacePtr& part : std::span(parts).subspan(1)) {
    const base::RealVectorBounds& own = part->as<base::RealVectorStateSpace>()->getBounds();
    all.low.insert(all.low.end(), own.low.begin(), own.low.end());
    all.high.insert(all.high.end(), own.high.begin(), own.high.end());
  }
  return {all.low, all.high};
}

Flags whichAreValid(const FlatStates& self, const Numbers& states) {
  const std::vector<Numbers::Row> rows = states.rows(self.size());
  using Kept = Eigen::Matrix<bool, Eigen::Dynamic, 1>;
  auto* valid = new Kept(rows.size());
  const nb::capsule owner(valid, [](void* kept) noexcept { delete static_cast<Kept*>(kept); });
  {
    const ReleasedGil released;
    std::ranges::transform(rows, valid->begin(),
                           [&](const auto& row) { return self.information()->isValid(self.stateOf(row).get()); });
  }
  return {valid->data(), {rows.size()}, owner};
}

bool isValidMotion(const FlatStates& self, const Numbers& start, const Numbers& end) {
  const auto from = self.stateOf(start);
  const auto to = self.stateOf(end);
  const base::SpaceInformation& information = *self.information();
  return information.isValid(from.get()) && information.isValid(to.get()) &&
         information.checkMotion(from.get(), to.get());
}

std::vector<Joints> solutionsFor(const FlatStates& self, int arm, const Pose& tool, const std::optional<Joints>& near) {
  const Joints home = self.cell()->home(Pose::Identity()).arms[requireArm(arm)];
  std::vector<Joints> all;
  for (const auto& solution : self.cell()->inverseKinematics(arm, tool, near.value_or(home))) all.push_back(solution.q);
  return all;
}

Array solveBetween(const FlatStates& self, const Numbers& start, const Numbers& goal,
                   const std::optional<Certificate>& certificate, double effort, std::uint32_t seed, int threads,
                   double timeLimit, const StopCallback& stop) {
  const auto problem = std::make_shared<base::ProblemDefinition>(self.information());
  problem->setStartAndGoalStates(self.stateOf(start), self.stateOf(goal), 1e-6);
  ManipulationPlanner planner(self.information(), certificate);
  planner.setEffort(effort);
  planner.setSeed(seed);
  planner.setProblemDefinition(problem);
  const auto solve = [&](const std::function<bool()>& ended) {
    planner.solve(base::PlannerTerminationCondition(ended));
  };
  runInterruptibly(
      {seed, threads, timeLimit}, {}, [&](const WorkOptions& options) { detail::runWithin(options, solve); },
      [&] { return stop && nb::bool_((*stop)()); });
  if (planner.isProvedInfeasible()) throw InfeasibleError(planner.getReason());
  if (!problem->hasExactSolution()) throw UndecidedError(planner.getReason());
  std::vector<Configuration> path;
  for (const base::State* state : problem->getSolutionPath()->as<geometric::PathGeometric>()->getStates())
    path.push_back(self.configurationOf(state));
  return self.rowsOf(path);
}

Plan planThrough(const FlatStates& self, const Numbers& states) {
  geometric::PathGeometric path(self.information());
  for (const Numbers::Row& row : states.rows(self.size())) path.append(self.stateOf(row).get());
  if (!path.check()) throw InputError("the path is not valid; give states between which is_valid_motion() holds");
  Plan plan = makePlan(path);
  const auto home = self.cell()->home(Pose::Identity()).arms;
  if (const auto arms = self.configurationOf(path.getStates().front()).arms; arms != home) plan.fromArms = arms;
  if (const auto arms = self.configurationOf(path.getStates().back()).arms; arms != home) plan.toArms = arms;
  return plan;
}

// Each array owns its values.
constexpr auto kOwnsItsValues = nb::rv_policy::reference;

void bindStateSpace(nb::module_& module) {
  const WorkOptions defaults;
  nb::class_<FlatStates>(module, "StateSpace",
                         "A cell's states as vectors: the object's position and quaternion (x, y, z, w), each arm's\n"
                         "joint values, and the two grippers' values.")
      .def(
          "__init__", [](FlatStates* self, const SharedCell& cell) { new (self) FlatStates(cell.cell); }, "cell"_a)
      .def_prop_ro("bounds", &boundsOf, "The least and the greatest of each value.")
      .def(
          "state",
          [](const FlatStates& self, const Pose& object, const std::array<Joints, 2>& arms,
             const std::array<double, 2>& grippers) { return self.vectorOf({object, arms, grippers}); },
          "object"_a, "arms"_a, "grippers"_a, kOwnsItsValues)
      .def(
          "parts",
          [](const FlatStates& self, const Numbers& state) {
            const Configuration parts = self.configurationOf(state);
            return std::tuple(parts.object, parts.arms, parts.grippers);
          },
          "state"_a, "The object's pose, the arms' values and the grippers' values.")
      .def(
          "home",
          [](const FlatStates& self, const NameOrMatrix& placement) {
            return self.vectorOf(self.cell()->home(objectPoseOf(self, placement)));
          },
          "placement"_a, kOwnsItsValues, "The arms at home with open grippers, and the object at rest.")
      .def(
          "grasp",
          [](const FlatStates& self, const NameOrMatrix& placement) {
            const auto held = self.cell()->grasp(objectPoseOf(self, placement));
            if (!held) throw UndecidedError("no grasp was found on which both arms can lift the object there");
            return self.vectorOf(*held);
          },
          "placement"_a, kOwnsItsValues, "Some state in which both grippers hold the object. Raises UndecidedError.")
      .def(
          "is_valid",
          [](const FlatStates& self, const Numbers& state) {
            return self.information()->isValid(self.stateOf(state).get());
          },
          "state"_a, WithoutGil(), "Within limits and free, with the object at rest or firmly held.")
      .def("are_valid", &whichAreValid, "states"_a, kOwnsItsValues, "The same for each row.")
      .def("is_valid_motion", &isValidMotion, "start"_a, "end"_a, WithoutGil(),
           "Is the straight line in joint space valid throughout, as a transit or as a transfer?")
      .def(
          "tool_pose",
          [](const FlatStates& self, int arm, const Joints& q) { return self.cell()->toolPose(requireArm(arm), q); },
          "arm"_a, "joints"_a, "Forward kinematics of arm 0 or 1.")
      .def("inverse_kinematics", &solutionsFor, "arm"_a, "tool"_a, "near"_a = nb::none(),
           "A solution within the limits for each branch, on the turns nearest to `near` or to home.")
      .def("solve", &solveBetween, "start"_a, "goal"_a, "certificate"_a = nb::none(), nb::kw_only(), "effort"_a = 1.0,
           "seed"_a = defaults.seed, "threads"_a = defaults.threads, "time_limit"_a = defaults.timeLimit,
           "stop"_a = nb::none(), kOwnsItsValues,
           "A path between two states, a row for each waypoint. It ends early once `stop` returns true.\n"
           "Raises InfeasibleError or UndecidedError.")
      .def("make_plan", &planThrough, "states"_a, WithoutGil(), "Checks a path, smooths it and times it.");
}

/// Python's `ClosedChain`. Its `joints` are both arms' values, one after the other.
struct FlatChain {
  FlatChain(const FlatStates& whole, const Configuration& state)
      : states(whole), held(state), constraint(whole.cell(), state), space(whole.cell(), state) {}

  std::size_t size() const { return constraint.getAmbientDimension(); }
  Array vectorOf(const Eigen::VectorXd& x) const { return arrayOf({x.begin(), x.end()}, {size()}); }

  Array function(const Numbers& joints) const {
    Eigen::VectorXd error(6);
    constraint.function(joints.vector(size()), error);
    return arrayOf({error.begin(), error.end()}, {6});
  }

  Array jacobian(const Numbers& joints) const {
    Eigen::MatrixXd matrix(6, size());
    constraint.jacobian(joints.vector(size()), matrix);
    std::vector<double> values;
    appendRows(values, matrix);
    return arrayOf(std::move(values), {6, size()});
  }

  std::optional<Array> project(const Numbers& joints) const {
    Eigen::VectorXd x = joints.vector(size());
    return constraint.project(x) ? std::optional(vectorOf(x)) : std::nullopt;
  }

  Array jointsAt(const Pose& object) const {
    Configuration moved = held;
    moved.object = object;
    if (!space.project(moved)) throw InputError("the arms do not reach that pose on this grasp; give a nearer one");
    return vectorOf(constraint.coordinates(moved));
  }

  /// Joint values that are far off the chain would pass if only their projection were judged.
  std::optional<Configuration> closed(const Numbers::Row& joints) const {
    constexpr double kNear = 0.01;
    Configuration state = constraint.configuration(joints);
    const bool isNear = space.project(state) && (constraint.coordinates(state) - joints).norm() < kNear;
    return isNear ? std::optional(state) : std::nullopt;
  }

  bool isValid(const Numbers& joints) const {
    const auto state = closed(joints.vector(size()));
    return state && space.isFeasible(*state);
  }

  std::optional<Array> motion(const Numbers& joints) const {
    std::vector<Configuration> path;
    for (const Numbers::Row& row : joints.rows(size())) {
      const auto state = closed(row);
      if (!state) return std::nullopt;
      path.push_back(*state);
    }
    if (path.empty() || !space.isFeasible(path.front())) return std::nullopt;
    const auto waypoints = space.motionThrough(std::move(path));
    return waypoints ? std::optional(states.rowsOf(*waypoints)) : std::nullopt;
  }

  FlatStates states;
  Configuration held;
  ClosedChainConstraint constraint;
  ClosedChainStateSpace space;
};

void bindClosedChain(nb::module_& module) {
  nb::class_<FlatChain>(
      module, "ClosedChain",
      "The states that keep the grasp and the branches of `held`. Its `joints` are both arms' values.")
      .def(
          "__init__",
          [](FlatChain* self, const FlatStates& space, const Numbers& held) {
            new (self) FlatChain(space, space.configurationOf(held));
          },
          "space"_a, "held"_a)
      .def_prop_ro(
          "bounds",
          [](const FlatChain& self) {
            const auto ambient = self.constraint.makeAmbientSpace();
            const base::RealVectorBounds& bounds = ambient->as<base::RealVectorStateSpace>()->getBounds();
            return Bounds(bounds.low, bounds.high);
          },
          "The joints' limits.")
      .def("joints_at", &FlatChain::jointsAt, "object"_a, kOwnsItsValues,
           "The joint values that hold the object at a pose. Raises InputError if it is out of reach.")
      .def("function", &FlatChain::function, "joints"_a, kOwnsItsValues,
           "How far the chain is open: a translation and a rotation vector.")
      .def("jacobian", &FlatChain::jacobian, "joints"_a, kOwnsItsValues, "Of `function`; 6 x joints.")
      .def("project", &FlatChain::project, "joints"_a, kOwnsItsValues,
           "Values nearby and within the limits that close the chain. None if there are none.")
      .def("is_valid", &FlatChain::isValid, "joints"_a, WithoutGil(), "Closed, regular, free and in equilibrium.")
      .def("motion", &FlatChain::motion, "joints"_a, kOwnsItsValues,
           "The states of the transfer through rows of joint values that are near each other. None unless it is\n"
           "valid throughout.");
}

struct FlatSampler {
  FlatStates states;
  ModeSampler sampler;
};

/// These keep the GIL, since a sampler is for one thread at a time.
void bindModeSampler(nb::module_& module) {
  nb::class_<FlatSampler>(module, "ModeSampler",
                          "Draws placements, grasps and holds. The same seed gives the same draws.")
      .def(
          "__init__",
          [](FlatSampler* self, const FlatStates& space, std::uint32_t seed) {
            new (self) FlatSampler{space, ModeSampler(space.cell(), seed)};
          },
          "space"_a, "seed"_a = 1)
      .def(
          "placement", [](FlatSampler& self, const std::optional<Pose>& like) { return self.sampler.placement(like); },
          "like"_a = nb::none(),
          "One draw, over all classes or that of `like`. None if the object would not be stable there, or collide.")
      .def(
          "grasp",
          [](FlatSampler& self, int arm) {
            const auto grasp = self.sampler.grasp(arm);
            return grasp ? std::optional(std::pair(grasp->tool, grasp->grip)) : std::nullopt;
          },
          "arm"_a, "The tool's pose in the object's frame, and the gripper's value. None if the arm has no grasp.")
      .def(
          "holds",
          [](FlatSampler& self, const std::vector<Pose>& poses, unsigned draws) {
            const auto held = self.sampler.holds(poses, draws);
            return held ? std::optional(self.states.vectorOf(*held)) : std::nullopt;
          },
          "poses"_a, "draws"_a = 300, kOwnsItsValues,
          "A state with both grippers on the object at the first pose, whose holds work at the others too. None if\n"
          "`draws` tries find none.");
}

}  // namespace

void bindStates(nb::module_& module) {
  bindStateSpace(module);
  bindClosedChain(module);
  bindModeSampler(module);
}

}  // namespace ompl::bimanual::python
