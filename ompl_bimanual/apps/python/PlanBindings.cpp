#include <nanobind/stl/pair.h>

#include <nanobind/stl/optional.h>
#include "ompl_bimanual/apps/python/Bindings.h"
#include "ompl_bimanual/apps/python/Conversions.h"
#include "ompl_bimanual/trajectory/Plan.h"
#include "ompl_bimanual/util/InputError.h"

namespace ompl::bimanual::python {
namespace {

using namespace nb::literals;
using PerArm = const std::array<Joints, 2>& (*)(const Waypoint&);

/// For each arm, a row for each waypoint.
std::pair<Array, Array> stackJoints(const Segment& segment, PerArm jointsOf) {
  const auto stack = [&](int arm) {
    std::vector<double> values;
    const std::size_t rows = segment.waypoints.size();
    const Eigen::Index columns = rows == 0 ? 0 : jointsOf(segment.waypoints.front())[arm].size();
    for (const Waypoint& waypoint : segment.waypoints) {
      if (jointsOf(waypoint)[arm].size() != columns)
        throw InputError("the waypoints of this segment differ in how many values they have; plan again");
      appendRows(values, jointsOf(waypoint)[arm]);
    }
    return arrayOf(std::move(values), {rows, static_cast<std::size_t>(columns)});
  };
  return {stack(0), stack(1)};
}

Array timesOf(const Segment& segment) {
  std::vector<double> values;
  values.reserve(segment.waypoints.size());
  for (const Waypoint& waypoint : segment.waypoints) values.push_back(waypoint.time);
  return arrayOf(std::move(values), {segment.waypoints.size()});
}

Array grippersOf(const Segment& segment) {
  std::vector<double> values;
  for (const Waypoint& waypoint : segment.waypoints)
    for (const double grip : waypoint.configuration.grippers) values.push_back(grip);
  return arrayOf(std::move(values), {segment.waypoints.size(), 2});
}

Array objectPosesOf(const Segment& segment) {
  std::vector<double> values;
  for (const Waypoint& waypoint : segment.waypoints) appendRows(values, waypoint.configuration.object.matrix());
  return arrayOf(std::move(values), {segment.waypoints.size(), 4, 4});
}

void bindSegment(nb::module_& module) {
  // Each array owns its values.
  constexpr auto kOwned = nb::rv_policy::reference;
  nb::class_<Segment>(module, "Segment",
                      "A transit, a transfer or a regrasp. Each array has a row for each of its n waypoints.")
      .def_prop_ro(
          "kind",
          [](const Segment& segment) {
            return std::array{"transit", "transfer", "regrasp"}[static_cast<int>(segment.kind)];
          },
          nb::sig("def kind(self) -> typing.Literal['transit', 'transfer', 'regrasp']"))
      .def_ro("holding", &Segment::holding, "In a regrasp, the arm that stands still.")
      .def_prop_ro("times", &timesOf, kOwned, "(n,): seconds from the start of the plan.")
      .def_prop_ro(
          "arms",
          [](const Segment& segment) {
            return stackJoints(segment, [](const Waypoint& at) -> auto& { return at.configuration.arms; });
          },
          kOwned, "(n, joints) for each arm.")
      .def_prop_ro(
          "velocities",
          [](const Segment& segment) {
            return stackJoints(segment, [](const Waypoint& at) -> auto& { return at.velocities; });
          },
          kOwned, "(n, joints) for each arm; (n, 0) from a file that gives none.")
      .def_prop_ro(
          "accelerations",
          [](const Segment& segment) {
            return stackJoints(segment, [](const Waypoint& at) -> auto& { return at.accelerations; });
          },
          kOwned, "As `velocities`; each holds just after its time.")
      .def_prop_ro("grippers", &grippersOf, kOwned, "(n, 2): the values of the driving joints.")
      .def_prop_ro("object", &objectPosesOf, kOwned, "(n, 4, 4): the object's poses.");
}

}  // namespace

void bindPlan(nb::module_& module) {
  bindSegment(module);
  nb::class_<Plan>(module, "Plan", "A timed manipulation path.")
      .def_ro("joint_names", &Plan::jointNames, "For each arm.")
      .def_prop_ro("segments", [](const Plan& plan) { return tupleOf(plan.segments); })
      .def_prop_ro(
          "adjustments", [](const Plan& plan) { return tupleOf(plan.adjustments); },
          "How the ends of the query were adjusted.")
      .def_ro("from_held", &Plan::fromHeld)
      .def_ro("to_held", &Plan::toHeld)
      .def_ro("guarantee_held", &Plan::guaranteeHeld,
              "Among added obstacles: did the certificate's own motions still join the ends?")
      .def_prop_ro("transfers", &Plan::transfers)
      .def_prop_ro("duration", &Plan::duration)
      .def_prop_ro("joint_travel", &Plan::jointTravel, "The length of both arms' paths in joint space.")
      .def("save", &savePlan, "file"_a, WithoutGil())
      .def("__repr__", [](const Plan& plan) {
        return nb::str("<Plan: {} transfer(s) in {:.1f} s>").format(plan.transfers(), plan.duration());
      });
  module.def("load_plan", &loadPlan, "file"_a, WithoutGil(), "Reads a plan file, without judging the plan.");
}

}  // namespace ompl::bimanual::python
