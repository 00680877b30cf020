#pragma once

#include "ompl_bimanual/model/bodies/Bodies.h"
#include "ompl_bimanual/scene/Scene.h"
#include "ompl_bimanual/validity/collision/Surroundings.h"

namespace ompl::bimanual::detail {

/// Something that never moves.
struct Fixture {
  std::string name;
  Assembly body;
  double clearance = 0;
  std::optional<double> top;  ///< Of a support.
  std::array<bool, 2> blocksArms{};
  bool blocksObject = true;
  /// Set if this is a support with its margin, which the object meets in place of the fixture before it.
  std::optional<Support> marginOf{};
  LaneBody lanes{body};
  /// A box along the world's axes that holds it.
  float low[3]{};   // NOLINT(*-avoid-c-arrays)
  float high[3]{};  // NOLINT(*-avoid-c-arrays)
};

/// The supports, the obstacles and the arms' bases. A copy shares their trees, so adding to one is cheap.
class Fixtures {
 public:
  /// `scene` has no additions. `robot` must outlive this.
  Fixtures(const Scene& scene, const RobotBodies& robot);

  /// These, and the additions of `scene`.
  Fixtures withAdditionsOf(const Scene& scene) const;

  /// For the way out of a nest: with the object meeting only what the nest touches, and with no clearance; or only all
  /// else.
  Fixtures around(const Nest& nest, bool isTouched) const;

  const std::vector<Fixture>& all() const { return all_; }
  /// The indices of those that an arm must keep off, and can reach.
  const std::vector<int>& inReachOf(int arm) const { return inReach_[arm]; }

 private:
  void addSupport(const Support& support);
  void addObstacles(const Scene& scene, const std::vector<Obstacle>& obstacles);
  void add(const std::string& name, const Assembly& body, double clearance, std::optional<double> top,
           std::array<bool, 2> blocks);
  /// Has the object meet these in place of the last fixture.
  void replaceForObject(const std::vector<Surrounding>& parts);
  Assembly assemble(const std::vector<Shape>& shapes);

  const RobotBodies* robot_;
  double tolerance_;
  std::vector<std::shared_ptr<const BoxTree>> trees_;
  std::vector<Fixture> all_;
  std::array<std::vector<int>, 2> inReach_;
};

}  // namespace ompl::bimanual::detail
