#include <nanobind/stl/map.h>
#include <nanobind/stl/tuple.h>
#include "ompl_bimanual/apps/python/Bindings.h"
#include "ompl_bimanual/apps/python/Conversions.h"
#include "ompl_bimanual/apps/python/Exceptions.h"
#include "ompl_bimanual/apps/python/Interruptible.h"
#include "ompl_bimanual/apps/python/Page.h"
#include "ompl_bimanual/apps/python/SharedCell.h"
#include "ompl_bimanual/apps/python/Warnings.h"
#include "ompl_bimanual/apps/viewer/Page.h"
#include "ompl_bimanual/base/Deadline.h"
#include "ompl_bimanual/manipulation/Job.h"
#include "ompl_bimanual/manipulation/Query.h"
#include "ompl_bimanual/trajectory/Export.h"
#include "ompl_bimanual/trajectory/Speeds.h"

namespace ompl::bimanual::python {
namespace {

using namespace nb::literals;
using Placement = std::variant<std::string, Pose>;
using Start = std::variant<std::string, Plan, Pose>;
using Goal = std::variant<std::string, int, Region, Pose>;
using Stops = std::vector<Placement>;
using ArmValues = std::optional<std::array<Joints, 2>>;

/// Python's `QuerySolver`. Threads that share one take turns.
struct SharedSolver {
  SharedSolver(const CellPtr& own, const std::optional<Certificate>& certificate)
      : cell(own), solver(own, certificate) {}

  CellPtr cell;
  QuerySolver solver;
  std::mutex turn;
};

template <typename NameOrPose>
Pose poseOf(const Cell& cell, const NameOrPose& placement) {
  const auto* name = std::get_if<std::string>(&placement);
  return name ? placementOf(cell.scene(), *name) : std::get<Pose>(placement);
}

template <typename AnyGoal>
std::optional<Region> regionOf(const Cell& cell, const AnyGoal& goal) {
  if (const auto* region = std::get_if<Region>(&goal)) return *region;
  const auto* name = std::get_if<std::string>(&goal);
  return name && cell.scene().regions.contains(*name) ? std::optional(cell.scene().regions.at(*name)) : std::nullopt;
}

Certificate certifyCell(const SharedCell& self, const std::optional<Certificate>& resume, std::uint32_t seed,
                        int threads, double timeLimit, const Progress& progress) {
  std::optional<Certificate> certificate;
  try {
    runInterruptibly({seed, threads, timeLimit}, progress,
                     [&](const WorkOptions& options) { certificate = certify(self.cell, options, resume); });
  } catch (const nb::python_error& error) {
    if (certificate && error.matches(PyExc_KeyboardInterrupt))
      nb::setattr(error.value(), "certificate", nb::cast(*certificate));
    throw;
  }
  return *certificate;
}

Plan planWith(SharedSolver& self, const Start& start, const Goal& goal, const ArmValues& startArms,
              const ArmValues& goalArms, double effort, const std::string& route, bool snap, bool held,
              const Stops& via, std::uint32_t seed, int threads, double timeLimit, const Progress& progress) {
  Query query{.fromArms = startArms, .toArms = goalArms, .effort = effort, .snap = snap, .toHeld = held};
  const auto* earlier = std::get_if<Plan>(&start);
  if (earlier != nullptr && startArms) {
    query.fromHeld = heldStateAt(*self.cell, *earlier, *startArms);
    query.fromArms.reset();
  } else if (earlier != nullptr) {
    if (!earlier->toHeld || earlier->segments.empty() || earlier->segments.back().waypoints.empty())
      throw InputError("the plan to go on from does not end held; make it with held=True");
    query.fromHeld = earlier->segments.back().waypoints.back().configuration;
  } else {
    query.from = poseOf(*self.cell, start);
  }
  if (route != "improved" && route != "certified")
    throw InputError("there is no route '" + route + "'; give 'improved' or 'certified'");
  if (route == "certified") query.route = Query::Route::Certified;
  if (const int* placementClass = std::get_if<int>(&goal))
    query.toClass = *placementClass;
  else if (const auto region = regionOf(*self.cell, goal))
    query.toRegion = region;
  else
    query.to = poseOf(*self.cell, goal);
  for (const Placement& stop : via) query.via.push_back(poseOf(*self.cell, stop));
  Answer answer;
  runInterruptibly({seed, threads, timeLimit}, progress, [&](const WorkOptions& options) {
    const std::scoped_lock lock(self.turn);
    answer = self.solver.solve(query, options);
  });
  if (answer.verdict == Answer::Verdict::Infeasible) throw InfeasibleError(answer.reason);
  if (answer.verdict == Answer::Verdict::Undecided) throw UndecidedError(answer.reason);
  return std::move(answer.plan);
}

Plan planIn(const SharedCell& self, const Start& start, const Goal& goal, const std::optional<Certificate>& certificate,
            const ArmValues& startArms, const ArmValues& goalArms, double effort, const std::string& route, bool snap,
            bool held, const Stops& via, std::uint32_t seed, int threads, double timeLimit, const Progress& progress) {
  SharedSolver solver(self.cell, certificate);
  return planWith(solver, start, goal, startArms, goalArms, effort, route, snap, held, via, seed, threads, timeLimit,
                  progress);
}

void requireValidPlan(const SharedCell& self, const Plan& plan, const std::optional<Placement>& start,
                      const std::optional<std::variant<std::string, Region, Pose>>& goal, const Stops& via = {},
                      int threads = 0, double timeLimit = INFINITY) {
  PlanPurpose purpose;
  if (start) purpose.from = poseOf(*self.cell, *start);
  if (goal) purpose.toRegion = regionOf(*self.cell, *goal);
  if (goal && !purpose.toRegion) purpose.to = poseOf(*self.cell, *goal);
  for (const Placement& stop : via) purpose.via.push_back(poseOf(*self.cell, stop));
  try {
    if (const auto fault = checkPlan(*self.cell, plan, purpose, {.threads = threads, .timeLimit = timeLimit}))
      throw CheckError(*fault);
  } catch (const detail::OutOfTime& error) {
    throw UndecidedError(error.what());
  }
}

Certificate measuredCertificate(const SharedCell& self, const Certificate& certificate, int threads, double timeLimit,
                                const Progress& progress) {
  std::optional<CertificateVerdict> verdict;
  runInterruptibly({.threads = threads, .timeLimit = timeLimit}, progress, [&](const WorkOptions& options) {
    try {
      verdict = verifyCertificate(*self.cell, certificate, options);
    } catch (const detail::OutOfTime& error) {
      throw UndecidedError(error.what());
    }
  });
  if (verdict->fault) throw CheckError(*verdict->fault);
  return verdict->measured;
}

JobPlan planJobIn(const SharedCell& self, const Job& job, const std::optional<Certificate>& certificate, double effort,
                  std::uint32_t seed, int threads, double timeLimit, const Progress& progress) {
  JobAnswer answer;
  runInterruptibly({seed, threads, timeLimit}, progress, [&](const WorkOptions& options) {
    answer = solveJob(self.cell, job, certificate, effort, options);
  });
  if (answer.verdict == Answer::Verdict::Infeasible) throw InfeasibleError(answer.reason);
  if (answer.verdict == Answer::Verdict::Undecided) throw UndecidedError(answer.reason);
  return std::move(answer.plan);
}

void requireValidJob(const SharedCell& self, const JobPlan& plan) {
  if (const auto fault = checkJob(self.cell, plan)) throw CheckError(*fault);
}

void requireValidCertificate(const SharedCell& self, const Certificate& certificate, int threads, double timeLimit,
                             const Progress& progress) {
  runInterruptibly({.threads = threads, .timeLimit = timeLimit}, progress, [&](const WorkOptions& options) {
    try {
      if (const auto fault = checkCertificate(*self.cell, certificate, options)) throw CheckError(*fault);
    } catch (const detail::OutOfTime& error) {
      throw UndecidedError(error.what());
    }
  });
}

using PlanOrJob = std::variant<Plan, JobPlan>;

void exportValidCsv(const SharedCell& self, const PlanOrJob& plan, const std::filesystem::path& file, double rate) {
  if (const auto* job = std::get_if<JobPlan>(&plan))
    exportCsv(self.cell, *job, file, rate);
  else
    exportCsv(*self.cell, std::get<Plan>(plan), file, rate);
}

void exportValidRos2(const SharedCell& self, const PlanOrJob& plan, const std::filesystem::path& file, double rate,
                     bool perArm, bool parallelGripper, const std::optional<std::array<std::string, 2>>& prefixes,
                     const std::optional<std::map<std::string, std::string>>& renamed, bool sharedController) {
  const Ros2Options options{rate,
                            perArm,
                            parallelGripper,
                            prefixes,
                            renamed.value_or(std::map<std::string, std::string>()),
                            sharedController};
  if (const auto* job = std::get_if<JobPlan>(&plan))
    exportForControllers(self.cell, *job, file, options);
  else
    exportForControllers(*self.cell, std::get<Plan>(plan), file, options);
}

std::optional<std::tuple<double, double, std::string>> leastGapOf(const SharedCell& self, const Plan& plan) {
  const auto gap = leastGap(*self.cell, plan);
  return gap ? std::optional(std::tuple(gap->metres, gap->time, gap->between)) : std::nullopt;
}

std::optional<std::tuple<double, double>> leastCarryOf(const SharedCell& self, const Plan& plan) {
  const auto carry = leastCarry(*self.cell, plan);
  return carry ? std::optional(std::tuple(carry->weights, carry->time)) : std::nullopt;
}

double durationBoundOf(const SharedCell& self, const Plan& plan) { return durationBound(*self.cell, plan); }

Plan retimedIn(const SharedCell& self, const Plan& plan) { return retime(*self.cell, plan, {.timeLimit = INFINITY}); }

Page viewOf(const SharedCell& self, const std::optional<PlanOrJob>& plan,
            const std::optional<Certificate>& certificate) {
  const PlanOrJob* motion = plan ? &*plan : nullptr;
  const Certificate* shown = certificate ? &*certificate : nullptr;
  if (const auto* job = std::get_if<JobPlan>(motion)) return {detail::viewerPage(self.cell, *job, shown)};
  return {detail::viewerPage(*self.cell, std::get_if<Plan>(motion), shown)};
}

void bindCertificate(nb::module_& module) {
  nb::class_<Certificate>(module, "Certificate", "One object's graspable sets in one cell, and motions that join them.")
      .def_prop_ro("complete", &Certificate::isComplete,
                   "Do its motions join 99% of the graspable points, and every class?")
      .def_prop_ro("coverage", &Certificate::coverage, "The share of the graspable points that its motions join.")
      .def_prop_ro("why_incomplete", &Certificate::whyIncomplete)
      .def_prop_ro("classes", &Certificate::classes, "How many placement classes can be grasped somewhere.")
      .def_prop_ro("components", &Certificate::components)
      .def_prop_ro("transfers", &Certificate::transfers)
      .def("save", &saveCertificate, "file"_a, WithoutGil())
      .def("__repr__", [](const Certificate& self) {
        return nb::str("<Certificate: {}, {} transfers between {} components>")
            .format(self.isComplete() ? "complete" : "incomplete", self.transfers(), self.components());
      });
}

}  // namespace

void bindCell(nb::module_& module) {
  const WorkOptions defaults;
  const auto seed = "seed"_a = defaults.seed;
  const auto threads = "threads"_a = defaults.threads;
  const auto timeLimit = "time_limit"_a = defaults.timeLimit;
  const auto rate = "rate"_a = 125.0;
  const auto progress = "progress"_a = nb::none();

  bindCertificate(module);
  nb::class_<SharedCell>(module, "Cell", "A copy of a scene, made ready for planning. Threads may share it.")
      .def(
          "__init__",
          [](SharedCell* self, const Scene& scene) {
            Scene copy = scene;  // while no other thread can change it
            new (self) SharedCell{withWarnings([&] { return std::make_shared<Cell>(std::move(copy)); })};
          },
          "scene"_a)
      .def_prop_ro("placement_classes", [](const SharedCell& self) { return tupleOf(self.cell->placementClasses()); })
      .def(
          "with_obstacles",
          [](const SharedCell& self, const std::vector<Obstacle>& obstacles) {
            return SharedCell{withWarnings([&] { return self.cell->withObstacles(obstacles); })};
          },
          "obstacles"_a, "The same cell with obstacles that its certificate need not know.")
      .def(
          "with_additions",
          [](const SharedCell& self, const Additions& additions) {
            return SharedCell{withWarnings([&] { return self.cell->withAdditions(additions); })};
          },
          "additions"_a, "The same for supports and nests too.")
      .def("certify", &certifyCell, nb::kw_only(), "resume"_a = nb::none(), seed, threads, timeLimit, progress,
           "Computes a certificate, or goes on with `resume`. It is incomplete if time runs out.\n"
           "After Ctrl-C, the KeyboardInterrupt has what was found as its `certificate`.")
      .def(
          "load_certificate",
          [](const SharedCell& self, const std::filesystem::path& file) {
            return withWarnings([&] { return loadCertificate(*self.cell, file); });
          },
          "file"_a, "Raises InputError if the file was made for another cell.")
      .def("plan", &planIn, "start"_a, "goal"_a, "certificate"_a = nb::none(), nb::kw_only(),
           "start_arms"_a = nb::none(), "goal_arms"_a = nb::none(), "effort"_a = Query().effort, "route"_a = "improved",
           "snap"_a = false, "held"_a = false, "via"_a = nb::tuple(), seed, threads, timeLimit, progress,
           "Moves the object between two placements, each a name or a pose. `goal` may also be a region, or an index "
           "into\n"
           "`placement_classes`. With `held` the grippers keep the object there, and that plan may be the next "
           "`start`.\n"
           "Raises InfeasibleError or UndecidedError if there is no plan to return.")
      .def("check_plan", &requireValidPlan, "plan"_a, "start"_a = nb::none(), "goal"_a = nb::none(), nb::kw_only(),
           "via"_a = nb::tuple(), threads, "time_limit"_a = 1e9, WithoutGil(),
           "Replays the plan on the exact geometry. Raises CheckError at its first fault.")
      .def("plan_job", &planJobIn, "job"_a, "certificate"_a = nb::none(), nb::kw_only(), "effort"_a = Query().effort,
           seed, threads, timeLimit, progress,
           "Plans all moves of a job. Raises InfeasibleError or UndecidedError for the first that has no plan.")
      .def("check_job", &requireValidJob, "plan"_a, WithoutGil(),
           "Replays each move, and sees that they join. Raises CheckError at the first fault.")
      .def(
          "at_move",
          [](const SharedCell& self, const JobPlan& plan, std::size_t index) {
            return SharedCell{cellOfMove(self.cell, plan, index)};
          },
          "plan"_a, "index"_a, "The cell as that move finds it, with the objects that have stayed.")
      .def("least_gap", &leastGapOf, "plan"_a, WithoutGil(),
           "The least gap in metres, when, and between what. None if nothing comes within 50 mm.")
      .def("duration_bound", &durationBoundOf, "plan"_a, WithoutGil(),
           "No plan with the same grasps and landings takes fewer seconds.")
      .def("retime", &retimedIn, "plan"_a, WithoutGil(),
           "The same path, in the least time that this cell's speeds allow.")
      .def("least_carry", &leastCarryOf, "plan"_a, WithoutGil(),
           "How many times the weight the grasps could bear at least, and when. None if it is never in the air.")
      .def("check_certificate", &requireValidCertificate, "certificate"_a, nb::kw_only(), threads, timeLimit, progress,
           "Verifies the certificate from scratch. Raises CheckError at its first fault.")
      .def("verify_certificate", &measuredCertificate, "certificate"_a, nb::kw_only(), threads, timeLimit, progress,
           "The same, but graspable points that it does not list are no fault. Returns it with its coverage worked out "
           "anew.")
      .def("export_csv", &exportValidCsv, "plan"_a, "file"_a, nb::kw_only(), rate, WithoutGil(),
           "Checks the plan or the job, and writes `rate` samples of it for each second.")
      .def("export_ros2", &exportValidRos2, "plan"_a, "file"_a, nb::kw_only(), rate, "per_arm"_a = false,
           "parallel_gripper"_a = false, "prefixes"_a = nb::none(), "rename"_a = nb::none(),
           "shared_controller"_a = false, WithoutGil(),
           "Checks the plan or the job, and writes it as ROS 2 JointTrajectory and GripperCommand messages, in JSON.")
      .def("view", &viewOf, "plan"_a = nb::none(), "certificate"_a = nb::none(), WithoutGil(),
           "A page that shows the cell, and plays the plan or the job even if it is faulty.");

  nb::class_<SharedSolver>(module, "QuerySolver", "Keeps a cell's spaces and planner from one query to the next.")
      .def(
          "__init__",
          [](SharedSolver* self, const SharedCell& cell, const std::optional<Certificate>& certificate) {
            new (self) SharedSolver(cell.cell, certificate);
          },
          "cell"_a, "certificate"_a = nb::none(), "Raises InputError if the certificate is for another cell.")
      .def("plan", &planWith, "start"_a, "goal"_a, nb::kw_only(), "start_arms"_a = nb::none(),
           "goal_arms"_a = nb::none(), "effort"_a = Query().effort, "route"_a = "improved", "snap"_a = false,
           "held"_a = false, "via"_a = nb::tuple(), seed, threads, timeLimit, progress,
           "Gives the plan that `Cell.plan` gives, whatever was asked before.");
}

}  // namespace ompl::bimanual::python
