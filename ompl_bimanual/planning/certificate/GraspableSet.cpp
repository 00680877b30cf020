#include "ompl_bimanual/planning/certificate/GraspableSet.h"

namespace ompl::bimanual::detail {

int GraspableSet::nearestPoint(const Component& component, const Vector3& coordinates) const {
  return std::ranges::min(component.points, {},
                          [&](int point) { return grid.squaredDistance(grid.coordinates(point), coordinates); });
}

std::vector<GraspableSet::Neighbour> GraspableSet::near(const CellModel& cell, const Pose& pose,
                                                        std::size_t count) const {
  std::vector<Neighbour> found;
  const auto level = cell.resting.levelOf(pose);
  if (!level) return found;
  const Vector3 coordinates = cell.resting.coordinates(pose, level->placementClass);
  for (int index = 0; index < std::ssize(components); ++index)
    if (components[index].level == *level)
      for (const int point : components[index].points)
        found.push_back({index, point, std::sqrt(grid.squaredDistance(grid.coordinates(point), coordinates))});
  count = std::min(count, found.size());
  std::ranges::partial_sort(found, found.begin() + static_cast<std::ptrdiff_t>(count), {},
                            [](const Neighbour& n) { return std::pair(n.distance, n.point); });
  found.resize(count);
  return found;
}

GraspableSet GraspableSet::group(int number) const {
  GraspableSet part{grid, {}};
  std::ranges::copy_if(components, std::back_inserter(part.components),
                       [&](const Component& component) { return component.group == number; });
  return part;
}

std::vector<int> GraspableSet::pointsOn(const Level& level) const {
  std::vector<int> points;
  for (const Component& component : components)
    if (component.level == level) points.insert(points.end(), component.points.begin(), component.points.end());
  std::ranges::sort(points);
  return points;
}

void GraspableSet::addLevel(std::vector<Component> found) {
  std::ranges::stable_sort(found, std::greater{}, [](const Component& component) { return component.points.size(); });
  for (Component& component : found) {
    component.isSpeck = component.points.size() < kLeastPoints && &component != found.data();
    components.push_back(std::move(component));
  }
}

}  // namespace ompl::bimanual::detail
