#include "ompl_bimanual/apps/viewer/CellView.h"

#include "ompl_bimanual/apps/viewer/MotionView.h"
#include "ompl_bimanual/io/files/Base64.h"
#include "ompl_bimanual/io/plans/PlanJson.h"
#include "ompl_bimanual/model/scene/SceneRules.h"

namespace ompl::bimanual::detail {
namespace {

/// Stores each mesh once, however many shapes use it.
class ShapeWriter {
 public:
  Json write(const Shape& shape, const Pose& owner = Pose::Identity()) {
    Json view{{"kind", nameOf(shape.kind)},
              {"pose", toJson(compose(owner, shape.pose))},
              {"size", {shape.size.x(), shape.size.y(), shape.size.z()}}};
    if (shape.kind == Shape::Kind::Mesh) view["mesh"] = indexOf(*shape.mesh);
    return view;
  }

  const Json& meshes() const { return meshes_; }

 private:
  static const char* nameOf(Shape::Kind kind) {
    if (kind == Shape::Kind::Box) return "box";
    if (kind == Shape::Kind::Sphere) return "sphere";
    return kind == Shape::Kind::Cylinder ? "cylinder" : "mesh";
  }

  std::size_t indexOf(const Mesh& mesh) {
    const auto [entry, isNew] = indices_.try_emplace(&mesh, meshes_.size());
    if (isNew) {
      std::vector<float> vertices;
      for (const Vector3& vertex : mesh.vertices)
        for (const double coordinate : vertex) vertices.push_back(static_cast<float>(coordinate));
      meshes_.push_back({{"vertices", packed(vertices)}, {"triangles", packed(mesh.triangles)}});
    }
    return entry->second;
  }

  std::map<const Mesh*, std::size_t> indices_;
  Json meshes_ = Json::array();
};

Json armView(const Arm& arm, ShapeWriter& shapes) {
  Json frames = Json::array();
  for (const Frame& frame : arm.frames)
    frames.push_back({{"parent", frame.parent},
                      {"origin", toJson(frame.origin)},
                      {"slides", frame.slides},
                      {"variable", frame.variable},
                      {"multiplier", frame.multiplier},
                      {"offset", frame.offset},
                      {"links", Json::array()}});
  for (const Link& link : arm.links) {
    Json view{{"name", link.name},
              {"isShared", arm.sharesRobot && (link.frame == 0 || arm.isShared(link))},
              {"shapes", Json::array()}};
    for (const Shape& shape : link.shapes) view["shapes"].push_back(shapes.write(shape, link.offset));
    frames[link.frame]["links"].push_back(std::move(view));
  }
  return {
      {"name", arm.name},
      {"joints", arm.jointNames()},
      {"gripper", {{"open", arm.command.open}, {"closed", arm.command.closed}, {"switches", arm.command.isSwitch()}}},
      {"frames", frames},
      {"flangeFrame", arm.flangeFrame},
      {"armFrames", arm.armFrames},
      {"tool", toJson(arm.tool)}};
}

}  // namespace

Pose idlePose(const CellModel& cell) {
  const auto& named = cell.scene.placements;
  if (!named.empty())
    return std::ranges::max_element(named, {}, [](const auto& entry) { return entry.second(2, 2); })->second;
  if (cell.resting.classes().empty() || cell.resting.tops().empty()) return Pose::Identity();
  const Vector3 middle = (cell.arm(0).reach.shoulder + cell.arm(1).reach.shoulder) / 2;
  return cell.resting.poseAt({0, cell.resting.tops().front()}, {middle.x(), middle.y(), 0});
}

Json cellView(const CellModel& cell) {
  const Scene& scene = cell.scene;
  ShapeWriter shapes;
  Json view{{"arms", Json::array()},   {"supports", Json::array()},   {"obstacles", Json::array()},
            {"object", Json::array()}, {"reach", cell.robot.reach()}, {"idle", stateView(cell.home(idlePose(cell)))}};
  for (int a = 0; a < 2; ++a) view["arms"].push_back(armView(cell.arm(a), shapes));
  for (const Support& support : scene.supports)
    view["supports"].push_back(
        {{"name", support.name}, {"shape", shapes.write(Shape::box(support.size, support.pose))}});
  for (const Obstacle& obstacle : allObstaclesOf(scene))
    view["obstacles"].push_back({{"name", obstacle.name}, {"shape", shapes.write(obstacle.shape)}});
  for (const Shape& shape : scene.object.mesh ? std::vector{*scene.object.mesh} : scene.object.boxes)
    view["object"].push_back(shapes.write(shape));
  view["nests"] = view["regions"] = Json::array();
  for (const Nest& nest : scene.nests) {
    const Vector3 way = nest.depth * nest.out.normalized();
    view["nests"].push_back({{"pose", toJson(nest.pose)}, {"way", {way.x(), way.y(), way.z()}}});
  }
  for (const auto& [name, region] : scene.regions)
    view["regions"].push_back({{"x", region.x}, {"y", region.y}, {"z", cell.object.hull.lowest(region.like)}});
  view["meshes"] = shapes.meshes();
  return view;
}

}  // namespace ompl::bimanual::detail
