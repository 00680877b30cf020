#include "ompl_bimanual/model/scene/Additions.h"

#include <algorithm>

namespace ompl::bimanual::detail {
namespace {

template <typename Item>
void replaceTemporary(std::vector<Item>& all, std::vector<Item> added) {
  std::erase_if(all, [](const Item& item) { return item.temporary; });
  for (Item& item : added) all.emplace_back(std::move(item)).temporary = true;
}

}  // namespace

Additions additionsOf(const Scene& scene) {
  Additions additions{scene.clutter};
  std::ranges::copy_if(scene.supports, std::back_inserter(additions.supports), &Support::temporary);
  std::ranges::copy_if(scene.nests, std::back_inserter(additions.nests), &Nest::temporary);
  return additions;
}

bool hasAdditions(const Scene& scene) {
  return !scene.clutter.empty() || std::ranges::any_of(scene.supports, &Support::temporary) ||
         std::ranges::any_of(scene.nests, &Nest::temporary);
}

Scene withAdditions(Scene scene, Additions additions) {
  scene.clutter = std::move(additions.obstacles);
  replaceTemporary(scene.supports, std::move(additions.supports));
  replaceTemporary(scene.nests, std::move(additions.nests));
  return scene;
}

}  // namespace ompl::bimanual::detail
