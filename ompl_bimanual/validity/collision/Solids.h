#pragma once

#include <mutex>
#include <optional>
#include <string>
#include <vector>
#include "ompl_bimanual/base/geometry/Shells.h"
#include "ompl_bimanual/model/robot/Arm.h"
#include "ompl_bimanual/scene/Configuration.h"
#include "ompl_bimanual/scene/Scene.h"

namespace ompl::bimanual::detail {

/// Finds a body that is wholly inside a closed mesh, which no test of surfaces shows.
///
/// A motion cannot get there without touching, so only the state at which one begins needs this. That state's surfaces
/// must be known to be apart: one point of a body then tells for all of it. Safe to use from many threads.
class Solids {
 public:
  /// Without the scene's clutter. `scene` must outlive this.
  explicit Solids(const Scene& scene);

  /// These and more obstacles. The two share what they know of each mesh.
  Solids with(const std::vector<Obstacle>& obstacles) const;

  /// Such as "the object is inside crate"; empty if nothing is.
  std::string enclosure(const Configuration& state) const;
  /// The same without the links that move.
  std::string enclosure(const Pose& object) const;

 private:
  /// The points that reach farthest along each axis, both ways.
  using Probes = std::array<Vector3, 6>;

  struct Body {
    static constexpr int kStill = -2;
    static constexpr int kObject = -1;

    std::string name;
    int arm;
    int link;
    std::vector<Probes> parts{};
  };

  struct Solid {
    Solid(std::size_t owner, Shape source) : body(owner), shape(std::move(source)) {}
    const Shells& shells() const;

    std::size_t body;
    Shape shape;
    Eigen::AlignedBox3d bounds;
    mutable std::once_flag found;
    mutable std::optional<Shells> foundShells;
  };

  void findWhatFits();
  void add(Body body, const std::vector<Shape>& shapes);
  bool holds(const Solid& solid, const Pose& owner, const Body& body, const Pose& pose) const;
  /// Without `state`, the links that move are left out.
  std::string find(const Pose& object, const Configuration* state) const;

  const Scene& scene_;
  std::vector<Body> bodies_;
  std::vector<std::shared_ptr<const Solid>> solids_;
  std::vector<std::vector<std::size_t>> mayHold_;  // for each solid, the bodies that would fit inside it
};

}  // namespace ompl::bimanual::detail
