#pragma once

#include <atomic>
#include <cstdint>

#include "ompl_bimanual/geometry/PlacementClass.h"
#include "ompl_bimanual/robot/InverseKinematics.h"
#include "ompl_bimanual/scene/Configuration.h"
#include "ompl_bimanual/scene/Scene.h"

namespace ompl::bimanual {

namespace detail {
class CellModel;
}

struct CellOptions {
  enum class Collision : std::uint8_t {
    Fast,   ///< Vectorised box trees over FCL, with continuous motion checks.
    Exact,  ///< FCL alone, with motions checked every 0.004 rad: the paper's way.
  };
  enum class Kinematics : std::uint8_t {
    Automatic,     ///< Closed form where the arm has one.
    Differential,  ///< Paths are tracked by Newton steps: the paper's way.
  };
  enum class Holds : std::uint8_t {
    PerArm,  ///< Each arm follows a path alone, once for each of its grasps.
    Pairs,   ///< Both follow it anew for each pair of grasps: the paper's way.
  };

  Collision collision = Collision::Fast;
  Kinematics kinematics = Kinematics::Automatic;
  /// Your own solver for an arm, in place of ours.
  std::array<std::shared_ptr<const InverseKinematics>, 2> solvers{};
  /// If set, counts each state and each motion that is checked for collisions.
  std::shared_ptr<std::atomic<std::uint64_t>> collisionChecks{};
  Holds holds = Holds::PerArm;
};

/// A scene made ready for planning. Build it once and share it: all its methods may be called from several threads.
class Cell {
 public:
  /// Throws InputError if the scene makes no sense.
  explicit Cell(Scene scene, const CellOptions& options = {});
  Cell(const Cell&) = delete;
  Cell& operator=(const Cell&) = delete;
  ~Cell();

  const Scene& scene() const;
  const std::vector<PlacementClass>& placementClasses() const;

  /// The same cell with this `clutter` in place of its own. This one's certificate serves it too. The two share
  /// all else, so this costs only as much as the obstacles. Throws InputError.
  std::shared_ptr<const Cell> withObstacles(std::vector<Obstacle> obstacles) const;

  /// The same for supports and nests too.
  std::shared_ptr<const Cell> withAdditions(Additions additions) const;

  /// The same cell, with each cloud that has `removeKnown` as it is for a query that starts in this state. solve(),
  /// checkPlan() and the like call this themselves. Call it before you build a state space on such a cell.
  std::shared_ptr<const Cell> startingAt(const Configuration& start) const;

  /// The arms at home with open grippers, and the object at the stable placement that `object` means.
  Configuration home(const Pose& object) const;
  /// Some feasible configuration in which both grippers hold the object at `object`, firmly enough to lift it.
  std::optional<Configuration> grasp(const Pose& object) const;
  /// Forward kinematics of arm 0 or 1.
  Pose toolPose(int arm, const Joints& q) const;
  /// The joint values within their limits that put the tool of arm 0 or 1 at `tool`, one for each branch, on the turns
  /// that are nearest to `near`. Joints that both arms share stay as `near` has them. Collisions are not checked.
  std::vector<InverseKinematics::Solution> inverseKinematics(int arm, const Pose& tool, const Joints& near) const;

  // Not part of the stable interface.
  const detail::CellModel& model() const { return *model_; }
  explicit Cell(std::unique_ptr<const detail::CellModel> model);

 private:
  std::unique_ptr<const detail::CellModel> model_;
};

using CellPtr = std::shared_ptr<const Cell>;

}  // namespace ompl::bimanual
