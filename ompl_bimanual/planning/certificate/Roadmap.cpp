#include "ompl_bimanual/planning/certificate/Roadmap.h"

namespace ompl::bimanual::detail {
namespace {

/// Counted from `origin`, so that a joint which stays there stays exactly.
void pack(PackedJoints& packed, const Configuration& state, const Configuration& origin) {
  constexpr double kMost = std::numeric_limits<std::int16_t>::max();
  for (int a = 0; a < 2; ++a)
    for (int j = 0; j < state.arms[a].size(); ++j)
      packed.push_back(static_cast<std::int16_t>(
          std::lround(std::clamp((state.arms[a][j] - origin.arms[a][j]) / kPackedUnit, -kMost, kMost))));
}

template <typename Number>
Configuration moved(Configuration origin, const Number* row, double unit) {
  for (Joints& q : origin.arms)
    for (double& value : q) value += unit * static_cast<double>(*row++);
  return origin;
}

std::vector<int> nodesBetween(const Patch& patch, int from, int to) {
  std::vector<int> up;
  std::vector<int> down;
  // A parent is earlier than its child, so the later of two nodes is not above the other.
  while (from != to) {
    int& later = from > to ? from : to;
    (from > to ? up : down).push_back(later);
    later = patch.nodes[later].parent;
  }
  up.push_back(from);
  up.insert(up.end(), down.rbegin(), down.rend());
  return up;
}

}  // namespace

std::vector<double> packGrips(const Waypoints& motion) {
  std::vector<double> grips;
  bool regrasps = false;
  for (std::size_t i = 1; i + 1 < motion.size(); ++i) {
    grips.insert(grips.end(), motion[i].grippers.begin(), motion[i].grippers.end());
    regrasps = regrasps || motion[i].grippers != motion.front().grippers;
  }
  return regrasps ? grips : std::vector<double>();
}

ClosedChain StoredMotions::chainOf(const Patch& patch) const {
  return {search_.cell, {search_.grasps[0][patch.grasps[0]], search_.grasps[1][patch.grasps[1]]}, patch.branches};
}

HoldPair StoredMotions::holdsOf(const Patch& patch, const Configuration& state) const {
  const int stance = search_.cell.stances.nearest(state.arms[0], state.object);
  return {{{patch.grasps[0], patch.branches[0], state.arms[0], stance},
           {patch.grasps[1], patch.branches[1], state.arms[1], stance}}};
}

Configuration StoredMotions::seedAt(const Patch& patch, int node) const {
  Configuration state = moved(search_.cell.home(Pose::Identity()), &patch.seeds[node * jointColumns()], kPackedUnit);
  for (int a = 0; a < 2; ++a) state.grippers[a] = search_.grasps[a][patch.grasps[a]].grip;
  return state;
}

std::optional<PackedJoints> StoredMotions::settle(const ClosedChain& chain, Configuration& state) const {
  const Configuration home = search_.cell.home(state.object);
  PackedJoints seed;
  pack(seed, state, home);
  state = moved(home, seed.data(), kPackedUnit);
  return chain.project(state) && chain.isRegular(state) ? std::optional(seed) : std::nullopt;
}

std::optional<Configuration> StoredMotions::stateAt(const Level& level, const Patch& patch, int node) const {
  Configuration state = seedAt(patch, node);
  state.object = poseOf(level, patch.nodes[node].point);
  return chainOf(patch).project(state) ? std::optional(state) : std::nullopt;
}

std::optional<Waypoints> StoredMotions::slide(const Level& level, const Patch& patch, int from, int to) const {
  const ClosedChain chain = chainOf(patch);
  const std::vector<int> nodes = nodesBetween(patch, from, to);
  const auto first = stateAt(level, patch, from);
  if (!first || from == to) return first ? std::optional(Waypoints{*first}) : std::nullopt;
  Waypoints path;
  const auto add = [&](const std::optional<Waypoints>& states, bool forwards) {
    const auto motion = states ? chain.densified(*states) : std::nullopt;
    if (motion) append(path, forwards ? *motion : reversed(*motion));
    return motion.has_value();
  };
  auto up = rise(chain, *first);
  if (!add(up, true)) return std::nullopt;
  for (std::size_t i = 1; i < nodes.size(); ++i) {
    const auto next = stateAt(level, patch, nodes[i]);
    up = next ? rise(chain, *next) : std::nullopt;
    if (!up) return std::nullopt;
    // Always from the parent, since spare joints would take another way back.
    const bool down = nodes[i] > nodes[i - 1];
    const Configuration child = down ? up->back() : path.back();
    if (!add(chain.track(down ? path.back() : up->back(), child.object, &child), down)) return std::nullopt;
  }
  return add(up, false) ? std::optional(std::move(path)) : std::nullopt;
}

std::optional<Waypoints> StoredMotions::rise(const ClosedChain& chain, const Configuration& node) {
  if (!chain.cell().rules.lifts()) return Waypoints{node};
  return chain.trackWithShared(node, wayOut(chain.cell(), node.object),
                               node.arms[0].head(chain.cell().robot.sharedJoints()));
}

PackedJoints StoredMotions::packTransit(const Waypoints& path) {
  const auto armsAt = [](const Configuration& a, const Configuration& b) {
    return isSame(a.arms[0], b.arms[0]) && isSame(a.arms[1], b.arms[1]);
  };
  PackedJoints packed;
  for (const Configuration& state : path)
    if (!armsAt(state, path.front()) && !armsAt(state, path.back())) pack(packed, state, path.front());
  return packed;
}

Waypoints StoredMotions::unpackTransit(const Configuration& from, const PackedJoints& waypoints,
                                       const Configuration& to) const {
  Configuration opened = from;
  for (int a = 0; a < 2; ++a)
    if (!armIsSame(from, to, a)) opened.grippers[a] = search_.cell.arm(a).command.open;
  Waypoints path{from};
  const auto add = [&](const Configuration& state) {
    if (!isSame(path.back(), state)) path.push_back(state);
  };
  add(opened);
  for (std::size_t i = 0; i < waypoints.size(); i += jointColumns()) add(moved(opened, &waypoints[i], kPackedUnit));
  add({to.object, to.arms, opened.grippers});
  add(to);
  return path;
}

std::optional<Waypoints> StoredMotions::transit(const Roadmap& roadmap, const StoredTransit& stored) const {
  const auto to = stateAt(roadmap, stored.to);
  if (!to) return std::nullopt;
  const auto from = stored.from ? stateAt(roadmap, *stored.from) : search_.cell.home(to->object);
  return from ? std::optional(unpackTransit(*from, stored.waypoints, *to)) : std::nullopt;
}

std::vector<float> StoredMotions::packTransfer(const Waypoints& motion) {
  std::vector<float> rows;
  const auto add = [&](const auto& values) {
    for (int k = 0; k < values.size(); ++k) rows.push_back(static_cast<float>(values[k]));
  };
  for (std::size_t i = 1; i + 1 < motion.size(); ++i) {
    add(motion[i].object.translation() - motion.front().object.translation());
    add(Eigen::Quaterniond(motion[i].object.linear()).coeffs());
    for (int a = 0; a < 2; ++a) add(motion[i].arms[a] - motion.front().arms[a]);
  }
  return rows;
}

Waypoints StoredMotions::unpackTransfer(const Configuration& from, std::span<const float> rows,
                                        std::span<const double> grips, const Configuration& to) const {
  Waypoints motion{from};
  motion.reserve(2 + rows.size() / transferColumns());
  for (std::size_t i = 0; i < rows.size(); i += transferColumns()) {
    const Eigen::Quaterniond turn = Eigen::Quaternionf(&rows[i + 3]).cast<double>().normalized();
    motion.push_back(moved(from, &rows[i + 7], 1));
    if (const std::size_t k = 2 * (motion.size() - 2); !grips.empty())
      motion.back().grippers = {grips[k], grips[k + 1]};
    motion.back().object =
        detail::poseOf(turn.toRotationMatrix(), from.object.translation() + Eigen::Vector3f(&rows[i]).cast<double>());
  }
  motion.push_back(to);
  return motion;
}

}  // namespace ompl::bimanual::detail
