#pragma once

#include <optional>

#include <string>
#include "ompl_bimanual/collision/ArmBodies.h"
#include "ompl_bimanual/collision/CollisionChecker.h"
#include "ompl_bimanual/collision/Surroundings.h"
#include "ompl_bimanual/geometry/Hull.h"
#include "ompl_bimanual/scene/Scene.h"

namespace ompl::bimanual::detail {

/// The two-tier checker: box trees clear most pairs in vector registers, and FCL judges the pieces that remain.
///
/// A motion is checked continuously. Each pair of bodies must be farther apart, in the middle of an interval, than
/// its points can travel within the interval; pairs that are not are tried again on each half. An interval may span
/// many lines of a path, so that most pairs are cleared once for all of them.
class FastChecker final : public CollisionChecker {
 public:
  /// `scene` and the object's `hull` must outlive the checker.
  FastChecker(const Scene& scene, const Hull& hull);

  bool isFree(const Configuration& state, const Scope& scope) const override;
  std::optional<int> collidingFrame(const Configuration& state, const Scope& scope) const override;
  bool isFree(const Configuration& from, const Configuration& to, const Scope& scope) const override;
  bool isFreePath(std::span<const Configuration> path, const Scope& scope) const override;

  struct Gap {
    double metres;
    std::string between;
  };
  /// Lowers `gap` to the least distance, by FCL, between two bodies that must keep the tolerance. With
  /// `isCarried`, the hands are known to lie on the object as they did in an earlier call.
  void narrowGap(const Configuration& state, const std::array<bool, 2>& gripping, bool isCarried, Gap& gap) const;

  const ArmBodies& bodies(int arm) const { return arms_[arm]; }
  const Assembly& object() const { return object_; }

 private:
  class Sweep;

  /// Something that never moves.
  struct Fixture {
    std::string name;
    Assembly body;
    OrientedBox box{};
    double clearance = 0;
    std::optional<double> top;  ///< Of a support.
    std::array<bool, 2> blocksArms{};
    bool blocksObject = true;
  };

  void addFixture(const std::string& name, const Assembly& body, double clearance, std::optional<double> top,
                  std::array<bool, 2> blocks);
  /// Has the object meet these in place of the last fixture.
  void replaceForObject(const std::vector<Surrounding>& parts);
  /// The first waypoints that one sweep can take together: at least a line.
  std::span<const Configuration> evenStart(std::span<const Configuration> path) const;
  Assembly assemble(const std::vector<Shape>& shapes);

  const Hull& hull_;
  double tolerance_;
  double objectRadius_ = 0;  ///< About the object's origin.
  TreeStore store_;
  std::array<ArmBodies, 2> arms_;
  std::deque<BoxTree> trees_;
  Assembly object_;
  std::vector<Fixture> fixtures_;
  std::vector<BoxPack> fixturePacks_;
  std::array<std::vector<int>, 2> fixturesInReach_;
};

}  // namespace ompl::bimanual::detail
