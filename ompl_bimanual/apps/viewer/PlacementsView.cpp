#include "ompl_bimanual/apps/viewer/PlacementsView.h"

#include "ompl_bimanual/apps/viewer/MotionView.h"
#include "ompl_bimanual/io/files/Base64.h"
#include "ompl_bimanual/io/plans/PlanJson.h"
#include "ompl_bimanual/planning/certificate/CertificateData.h"

namespace ompl::bimanual::detail {
namespace {

Json componentView(const CellModel& cell, const Places& places, const GraspableSet& set, const Component& component) {
  Eigen::AlignedBox3d span;
  for (const int point : component.points) span.extend(set.grid.coordinates(point));
  const int middle = set.nearestPoint(component, {span.center().x(), span.center().y(), 0});
  return {{"level", places.indexOf(component.level)},
          {"top", component.level.top},
          {"isSpeck", component.isSpeck},
          {"cells", packed(component.level.nest ? std::vector<int>() : component.points)},
          {"example", toJson(set.poseOf(cell, component, middle))}};
}

}  // namespace

std::vector<Level> levelsOf(const Certificate& certificate) {
  std::vector<Level> levels;
  for (const Component& component : certificate.data().graspable.components) levels.push_back(component.level);
  return levels;
}

Json certificateView(const CellModel& cell, const Places& places, const Certificate& certificate) {
  const CertificateData& data = certificate.data();
  const PlacementGrid& grid = data.graspable.grid;
  Json view{{"whyIncomplete", certificate.whyIncomplete()},
            {"surveyed", data.surveyed},
            {"grid",
             {{"origin", {grid.origin.x(), grid.origin.y()}},
              {"step", grid.step},
              {"size", {grid.size.x(), grid.size.y(), grid.size.z()}}}},
            {"components", Json::array()},
            {"transfers", Json::array()}};
  for (const Component& component : data.graspable.components)
    view["components"].push_back(componentView(cell, places, data.graspable, component));
  const auto levelOf = [&](int component) { return data.graspable.components[component].level; };
  for (const StoredTransfer& transfer : data.roadmap.transfers) {
    const auto [from, to] = transfer.components;
    view["transfers"].push_back(
        {{"components", transfer.components},
         {"segment", storedMotionView(cell, places, transfer.motion, {levelOf(from), levelOf(to)})}});
  }
  return view;
}

}  // namespace ompl::bimanual::detail
