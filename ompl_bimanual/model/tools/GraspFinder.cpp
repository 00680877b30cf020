#include "ompl_bimanual/model/tools/GraspFinder.h"

#include <set>

#include "ompl_bimanual/base/Parallel.h"
#include "ompl_bimanual/model/tools/GraspSites.h"

namespace ompl::bimanual::detail {
namespace {

constexpr double kFingertipDepth = 0.015;

struct Candidate {
  Pose pose;
  int graspClass;
  int place = 0;
};

/// Where the fingertips should be.
std::vector<Candidate> candidatesAt(const std::vector<GraspSite>& sites, double padLength, double tilt,
                                    bool allDepths) {
  const Matrix3 halfTurn = Vector3(-1, -1, 1).asDiagonal();
  const std::vector<double> tilts = tilt > 0 ? std::vector{0.0, tilt, -tilt} : std::vector{0.0};
  std::vector<Candidate> candidates;
  for (const GraspSite& site : sites) {
    const double deep = std::min(padLength, site.extent);
    const double shallow = std::min({kFingertipDepth, padLength, 0.75 * site.extent});
    std::vector depths = deep > 1.4 * shallow ? std::vector{deep, shallow} : std::vector{shallow};
    if (allDepths && depths.size() > 1) depths.push_back((deep + shallow) / 2);
    if (allDepths) depths.push_back(0.6 * shallow);
    for (const double depth : depths) {
      for (const double angle : tilts) {
        const Matrix3 axes = site.pose.linear() * rotationAbout(Vector3::UnitY(), angle);
        const Vector3 tips = site.pose.translation() + depth * axes.col(2);
        candidates.push_back({poseOf(axes, tips), site.graspClass, site.place});
        candidates.push_back({poseOf(axes * halfTurn, tips), site.graspClass, site.place});
      }
    }
  }
  return candidates;
}

}  // namespace

std::vector<Grasp> findGrasps(const Scene& scene, const Jaws& gripper, const Material& material, double spacing,
                              bool allDepths, const StopCondition& stop) {
  const Object& object = scene.object;
  const auto [padWidth, padLength] = gripper.description().pad;
  const SiteOptions options{gripper.widest(), padWidth, padLength, spacing};
  const bool listed = !object.grasps.empty();
  std::vector<Grasp> grasps;
  std::set<int> graspedPlaces;
  const auto closeOn = [&](const std::vector<Candidate>& candidates) {
    std::vector<std::optional<Grasp>> closed(candidates.size());
    parallelFor(candidates.size(), [&](std::size_t i) {
      if (!stop()) closed[i] = listed ? gripper.closeAt(candidates[i].pose) : gripper.closeAround(candidates[i].pose);
    });
    for (std::size_t i = 0; i < closed.size(); ++i) {
      if (!closed[i]) continue;
      grasps.emplace_back(*closed[i]).graspClass = candidates[i].graspClass;
      graspedPlaces.insert(candidates[i].place);
    }
  };
  if (listed) {
    std::vector<Candidate> candidates;
    candidates.reserve(object.grasps.size());
    for (const Pose& tool : object.grasps) candidates.push_back({tool, static_cast<int>(candidates.size())});
    closeOn(candidates);
    return grasps;
  }
  const std::vector<GraspSite> sites =
      object.boxes.empty() ? sitesOnSurface(material, options, stop) : sitesOnBoxes(object.boxes, options);
  // Faces inside a mesh look like hollows, so those are spanned only where no grasp is yet.
  for (const bool spansHollow : {false, true}) {
    std::vector<GraspSite> some;
    std::ranges::copy_if(sites, std::back_inserter(some), [&](const GraspSite& site) {
      return site.spansHollow == spansHollow && !graspedPlaces.contains(site.place);
    });
    closeOn(candidatesAt(some, padLength, scene.settings.graspTilt, allDepths));
  }
  return grasps;
}

}  // namespace ompl::bimanual::detail
