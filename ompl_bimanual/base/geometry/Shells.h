#pragma once

#include <vector>
#include "ompl_bimanual/base/geometry/Surface.h"

namespace ompl::bimanual::detail {

/// The connected parts of a mesh, which may be closed or open.
class Shells {
 public:
  /// `mesh` must outlive this.
  explicit Shells(const Mesh& mesh);

  std::size_t size() const { return shells_.size(); }
  std::vector<Vector3> pointsOf(std::size_t shell) const;

  /// Is the point in the solid that the closed shells bound? One that faces inwards makes a cavity in another.
  bool enclose(const Vector3& point) const;

 private:
  struct Shell {
    std::vector<std::array<int, 3>> triangles;
    Eigen::AlignedBox3d bounds;
  };

  int windingOf(const Shell& shell, const Vector3& point) const;

  const Mesh& mesh_;
  std::vector<Shell> shells_;
};

}  // namespace ompl::bimanual::detail
