#include "ompl_bimanual/motion/chain/Bend.h"

namespace ompl::bimanual::detail {
namespace {

/// Moves the path's middle by a smooth bump. Nothing if that costs the object much of its height over the supports.
std::optional<ObjectPath> bent(const CellModel& cell, const ObjectPath& original, ObjectPath path, bool planar,
                               Random& random) {
  constexpr double kKeptHeight = 0.7;
  const double size =
      std::pow(10, random.uniform(-1.3, -0.2)) * std::min(1.0, effortBetween(cell, path[0], path.back()));
  const auto noise = [&] { return Vector3(Vector3::NullaryExpr([&] { return random.uniform(-size, size); })); };
  Vector3 shift = cell.robot.reach() / 3 * noise();
  Vector3 turn = noise();
  if (planar) shift.z() = turn.x() = turn.y() = 0;
  const double skew = random.below(2) == 0 ? 0 : random.uniform(-3, 3);
  const double floor = std::max(cell.object.hull.lowest(path.front()), cell.object.hull.lowest(path.back()));
  if (cell.rules.limitsTilt()) turn.x() = turn.y() = 0;
  const std::size_t first = wayOut(cell, path.front()).size() - 1;
  const std::size_t last = path.size() - std::min(path.size(), wayOut(cell, path.back()).size());
  for (std::size_t i = first + 1; i < last; ++i) {
    const double s = static_cast<double>(i - first) / static_cast<double>(last - first);
    const double share = 4 * s * (1 - s) * (1 + skew * (2 * s - 1)) / std::max(1.0, std::abs(skew) / 2);
    const Matrix3 rotation = rotationAbout(turn.normalized(), share * turn.norm()) * path[i].linear();
    path[i] = poseOf(rotation, apply(path[i], cell.object.load.com) + share * shift - rotation * cell.object.load.com);
    if (planar) continue;
    const double height = cell.object.hull.lowest(original[i]) - floor;
    if (cell.object.hull.lowest(path[i]) - floor < std::min(height, kKeptHeight * height)) return std::nullopt;
  }
  const auto breaksRules = [&](const Pose& from, const Pose& to) { return !cell.rules.allows(from, to); };
  return std::ranges::adjacent_find(path, breaksRules) == path.end() ? std::optional(std::move(path)) : std::nullopt;
}

}  // namespace

std::optional<Waypoints> followBent(const ClosedChain& chain, const Configuration& start, const ObjectPath& path,
                                    const Configuration* aim, int bends, Random& random, const StopCondition& stop) {
  constexpr double kLeastGain = 0.997;
  const CellModel& cell = chain.cell();
  if (bends == 0 || path.size() < 4) return chain.follow(start, path, aim, stop);
  const auto plain = chain.track(start, path, aim);
  if (!plain || !chain.statesAreValid(*plain)) return std::nullopt;

  const bool planar = std::ranges::all_of(path, [&](const Pose& pose) { return onOneLevel(pose, path.front()); });
  std::vector<Waypoints> quicker;
  ObjectPath best = path;
  double seconds = Pace::along(cell.robot.paces, *plain);
  for (int bend = 0; bend < bends && !stop(); ++bend) {
    auto next = bent(cell, path, best, planar, random);
    auto states = next ? chain.track(start, *next, &plain->back()) : std::nullopt;
    const double promised = states ? Pace::along(cell.robot.paces, *states) : INFINITY;
    if (promised > kLeastGain * seconds || !chain.statesAreValid(*states)) continue;
    seconds = promised;
    best = std::move(*next);
    quicker.push_back(std::move(*states));
  }
  for (std::size_t count = quicker.size(); count > 0; count /= 2)
    if (auto motion = chain.realise(quicker[count - 1], stop)) return motion;
  return chain.realise(*plain, stop);
}

}  // namespace ompl::bimanual::detail
