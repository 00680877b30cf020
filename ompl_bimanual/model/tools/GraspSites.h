#pragma once

#include "ompl_bimanual/model/scene/Waypoints.h"
#include "ompl_bimanual/model/tools/Material.h"

namespace ompl::bimanual::detail {

/// A place where a gripper might take hold.
struct GraspSite {
  Pose pose;      ///< On the near face, with the tool's axes: z approaches, y closes, x slides.
  double extent;  ///< How far the part goes on along z.
  int graspClass;
  int place = 0;             ///< Sites with the same are all but at one pose.
  bool spansHollow = false;  ///< It has more than one wall between the pads.
};

struct SiteOptions {
  double widest;
  double padWidth;
  double padLength;
  double spacing;
};

/// The paper's (l, a, b, δ), with δ from the van der Corput sequence and the two ends.
std::vector<GraspSite> sitesOnBoxes(const std::vector<Shape>& boxes, const SiteOptions& options);

/// Places near an edge where two faces of the surface lie opposite each other. Those along one line form a class.
/// Sites on one wall come first, and then those that span a hollow.
std::vector<GraspSite> sitesOnSurface(const Material& material, const SiteOptions& options, const StopCondition& stop);

}  // namespace ompl::bimanual::detail
