#include "ompl_bimanual/viewer/PlacementsView.h"

#include "ompl_bimanual/certificate/CertificateData.h"
#include "ompl_bimanual/trajectory/PlanJson.h"
#include "ompl_bimanual/util/Base64.h"
#include "ompl_bimanual/viewer/MotionView.h"

namespace ompl::bimanual::detail {
namespace {

Json componentView(const CellModel& cell, const GraspableSet& set, const Component& component) {
  const std::optional<int>& nest = component.level.nest;
  Eigen::AlignedBox3d span;
  for (const int point : component.points) span.extend(set.grid.coordinates(point));
  const int middle = set.nearestPoint(component, {span.center().x(), span.center().y(), 0});
  return {{"placementClass", component.level.placementClass},
          {"top", component.level.top},
          {"isSpeck", component.isSpeck},
          {"nest", nest ? Json(cell.scene.nests[*nest].name) : Json()},
          {"cells", packed(nest ? std::vector<int>() : component.points)},
          {"example", toJson(set.poseOf(cell, component, middle))}};
}

}  // namespace

Json classesView(const CellModel& cell) {
  Json classes = Json::array();
  for (const PlacementClass& face : cell.resting.classes())
    classes.push_back({{"names", Json::array()}, {"reference", toJson(face.reference)}});
  for (const auto& [name, pose] : cell.scene.placements)
    if (const auto level = cell.resting.levelOf(pose); level && !level->nest)
      classes[level->placementClass]["names"].push_back(name);
  return classes;
}

Json certificateView(const CellModel& cell, const Certificate& certificate) {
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
    view["components"].push_back(componentView(cell, data.graspable, component));
  for (const StoredTransfer& transfer : data.roadmap.transfers)
    view["transfers"].push_back(
        {{"components", transfer.components}, {"segment", storedMotionView(cell, transfer.motion)}});
  return view;
}

}  // namespace ompl::bimanual::detail
