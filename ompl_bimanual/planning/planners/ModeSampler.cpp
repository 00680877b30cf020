#include "ompl_bimanual/planners/ModeSampler.h"

#include "ompl_bimanual/base/Errors.h"
#include "ompl_bimanual/motion/chain/Transfer.h"

namespace ompl::bimanual {

struct ModeSampler::State {
  /// A random grasp and branch that is usable at all the poses.
  std::optional<detail::Hold> drawHold(int arm, int stance, std::span<const Pose> poses) {
    using namespace detail;
    const std::vector<detail::Grasp>& grasps = search.grasps[arm];
    const Arm& model = search.cell.arm(arm);
    const int grasp = static_cast<int>(random.below(grasps.size()));
    if (!std::ranges::all_of(poses,
                             [&](const Pose& pose) { return search.mayHold(arm, {grasp, 0, {}, stance}, pose); }))
      return std::nullopt;
    solutions.clear();
    search.cell.robot.solve(arm, compose(poses.front(), grasps[grasp].tool),
                            search.cell.stances.at(stance, poses.front()), solutions);
    if (solutions.empty()) return std::nullopt;
    const auto& [q, branch] = solutions[random.below(solutions.size())];
    const auto turns = JointSpan(q).turnsToFit(model, model.home - q);
    if (!turns) return std::nullopt;
    boost::container::small_vector<Hold, 2> holds{{grasp, branch, q + *turns, stance}};
    for (const Pose& pose : poses.subspan(1)) {
      Hold moved = holds.back();
      if (!search.follow(arm, moved, pose) || !model.withinLimits(moved.q)) return std::nullopt;
      holds.push_back(moved);
    }
    for (std::size_t i = 0; i < poses.size(); ++i)
      if (!search.canHold(arm, holds[i], poses[i])) return std::nullopt;
    for (std::size_t i = 0; i < poses.size(); ++i)
      if (!search.backedOff(arm, holds[i], poses[i])) return std::nullopt;
    return holds.front();
  }

  CellPtr cell;
  detail::Random random;
  detail::Search search{cell->model(), *cell->model().grasping.grasps()};
  std::vector<InverseKinematics::Solution> solutions{};
};

ModeSampler::ModeSampler(CellPtr cell, std::uint32_t seed) {
  if (!cell) detail::reject("ModeSampler got a null cell; pass std::make_shared<Cell>(scene)");
  state_ = std::make_unique<State>(std::move(cell), detail::Random(seed));
}

ModeSampler::ModeSampler(ModeSampler&&) noexcept = default;
ModeSampler& ModeSampler::operator=(ModeSampler&&) noexcept = default;
ModeSampler::~ModeSampler() = default;

std::optional<Pose> ModeSampler::placement(const std::optional<Pose>& like) {
  using namespace detail;
  const CellModel& cell = state_->search.cell;
  const Resting& resting = cell.resting;
  Random& random = state_->random;
  if (resting.classes().empty() || resting.tops().empty()) return std::nullopt;
  Level level{static_cast<int>(random.below(resting.classes().size())),
              resting.tops()[random.below(resting.tops().size())]};
  if (like) level = resting.levelOf(*like).value_or(level);
  const Eigen::AlignedBox3d box = cell.workspace();
  Vector3 at(0, 0, random.uniform(0, kTurn));
  for (int k = 0; k < 2; ++k) at[k] = random.uniform(box.min()[k], box.max()[k]);
  const Pose pose = resting.poseAt(level, at);
  return resting.isStable(pose) && cell.validator.isValidForObject(pose) ? std::optional(pose) : std::nullopt;
}

std::optional<ModeSampler::Grasp> ModeSampler::grasp(int arm) {
  if (arm != 0 && arm != 1) detail::reject("there is no arm {}; give 0 or 1", arm);
  const std::vector<detail::Grasp>& grasps = state_->search.grasps[arm];
  if (grasps.empty()) return std::nullopt;
  const detail::Grasp& drawn = grasps[state_->random.below(grasps.size())];
  return Grasp{drawn.tool, drawn.grip};
}

std::optional<Configuration> ModeSampler::holds(std::span<const Pose> poses, unsigned draws) {
  if (poses.empty()) detail::reject("holds need a pose of the object; give at least one");
  detail::HoldPair pair;
  const int stances = state_->search.cell.stances.count();
  const int stance = stances == 1 ? 0 : static_cast<int>(state_->random.below(stances));
  for (int a = 0; a < 2; ++a) {
    std::optional<detail::Hold> hold;
    for (unsigned draw = 0; draw < draws && !hold && !state_->search.grasps[a].empty(); ++draw)
      hold = state_->drawHold(a, stance, poses);
    if (!hold) return std::nullopt;
    pair[a] = *hold;
  }
  const detail::ClosedChain chain = detail::chainOf(state_->search, pair);
  const Configuration state{poses.front(), {pair[0].q, pair[1].q}, {chain.grasp(0).grip, chain.grasp(1).grip}};
  return chain.isFeasible(state) ? std::optional(state) : std::nullopt;
}

bool ModeSampler::isPlacement(const Pose& pose) const { return state_->search.cell.resting.isStable(pose); }

bool ModeSampler::onOneLevel(const Pose& a, const Pose& b) { return detail::onOneLevel(a, b); }

double ModeSampler::distance(const Pose& a, const Pose& b) const {
  return detail::objectDistance(state_->search.cell, a, b);
}

Pose ModeSampler::interpolate(const Pose& from, const Pose& to, double share) const {
  return detail::interpolate(from, to, share, state_->search.cell.object.load.com);
}

}  // namespace ompl::bimanual
