#include <nanobind/stl/filesystem.h>
#include <nanobind/stl/optional.h>
#include <nanobind/stl/string.h>
#include <nanobind/stl/variant.h>
#include <nanobind/stl/vector.h>

#include "ompl_bimanual/apps/python/Bindings.h"
#include "ompl_bimanual/apps/python/Conversions.h"
#include "ompl_bimanual/apps/python/ReleasedGil.h"
#include "ompl_bimanual/manipulation/Job.h"

namespace ompl::bimanual::python {

using namespace nb::literals;

void bindJob(nb::module_& module) {
  nb::class_<JobMove>(module, "Move", "One move of a job. `goal` is a pose or a region.")
      .def(
          "__init__",
          [](JobMove* self, const Pose& start, const std::variant<Region, Pose>& goal, bool stays,
             const std::optional<Shape>& waitOutside) {
            JobMove& move = *new (self) JobMove{.from = start, .after = {stays, waitOutside}};
            if (const auto* region = std::get_if<Region>(&goal))
              move.toRegion = *region;
            else
              move.to = std::get<Pose>(goal);
          },
          "start"_a, "goal"_a, nb::kw_only(), "stays"_a = false, "wait_outside"_a = nb::none());

  nb::class_<Job> job(module, "Job", "Moves that follow each other, with no trip home between.");
  job.def(nb::init<std::vector<JobMove>, bool>(), "moves"_a, nb::kw_only(), "repeat"_a = false)
      .def_rw("repeat", &Job::repeat, "The last move ends where the first starts.");
  bindSequence(job, "moves", &Job::moves, "In order.");
  module.def("load_job", &loadJob, "scene"_a, "file"_a, "Reads a job file, whose names are the scene's.");

  nb::class_<JobPlan>(module, "JobPlan", "A plan for each move of a job.")
      .def_prop_ro("plans",
                   [](const JobPlan& self) {
                     std::vector<Plan> plans;
                     std::ranges::transform(self.moves, std::back_inserter(plans), &PlannedMove::plan);
                     return tupleOf(plans);
                   })
      .def_ro("repeat", &JobPlan::repeat)
      .def_prop_ro("duration", &JobPlan::duration)
      .def("save", &saveJobPlan, "folder"_a, WithoutGil());
  module.def("load_job_plan", &loadJobPlan, "folder"_a, WithoutGil(),
             "Reads a job's folder, without judging its plans.");
}

}  // namespace ompl::bimanual::python
