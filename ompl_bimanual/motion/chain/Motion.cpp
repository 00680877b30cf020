#include "ompl_bimanual/motion/chain/Motion.h"

#include <algorithm>

#include "ompl_bimanual/motion/holds/ObjectPath.h"

namespace ompl::bimanual::detail {
namespace {

void appendWithoutSetDowns(const CellModel& cell, Motion transfer, Motions& motions) {
  constexpr double kSameTravel = 1e-4;
  Waypoints& path = transfer.path;
  for (std::size_t rest = 1; rest + 1 < path.size(); ++rest) {
    const Pose object = path[rest].object;
    if (isSame(path[rest - 1].object, object) || isSame(path[rest + 1].object, object) || !cell.rules.wayAt(object) ||
        !cell.resting.staysPut(object, object))
      continue;
    const auto isAtTop = [&, top = wayOut(cell, object).back()](const Configuration& state) {
      return isNear(state.object, top, kExactlyStraight.metres, kExactlyStraight.radians) ||
             !cell.rules.allows(object, state.object);
    };
    const auto at = path.begin() + static_cast<std::ptrdiff_t>(rest);
    const auto down = std::find_if(std::make_reverse_iterator(at), path.rend(), isAtTop);
    const auto up = std::find_if(at, path.end(), isAtTop);
    if (down != path.rend() && up != path.end() && jointTravel(*down, *up) < kSameTravel) {
      rest = static_cast<std::size_t>(down.base() - path.begin()) - 1;
      path.erase(down.base(), up + 1);
    } else {
      motions.push_back({transfer.mode, {path.begin(), at + 1}});
      motions.push_back({{}, {*at, *at}});
      path.erase(path.begin(), at);
      rest = 0;
    }
  }
  motions.push_back(std::move(transfer));
}

}  // namespace

Motions reversed(Motions motions) {
  std::ranges::reverse(motions);
  for (Motion& motion : motions) std::ranges::reverse(motion.path);
  return motions;
}

Waypoints pathOf(const Motions& motions) {
  Waypoints path;
  for (const Motion& motion : motions) append(path, motion.path);
  return path;
}

Motions merged(const CellModel& cell, Motions motions) {
  Motions fewer;
  for (Motion& next : motions) {
    if (!fewer.empty() && fewer.back().mode.kind() == next.mode.kind() &&
        fewer.back().mode.holding() == next.mode.holding())
      append(fewer.back().path, next.path);
    else
      fewer.push_back(std::move(next));
  }
  if (!cell.rules.hasWays()) return fewer;
  Motions mended;
  for (Motion& motion : fewer) {
    if (motion.mode.isTransfer())
      appendWithoutSetDowns(cell, std::move(motion), mended);
    else
      mended.push_back(std::move(motion));
  }
  return mended;
}

Motions motionsAlong(const CellModel& cell, const Waypoints& path) {
  using Kind = Segment::Kind;
  Motions motions;
  Kind last = Kind::Transfer;
  for (std::size_t i = 1; i < path.size(); ++i) {
    const Configuration& from = path[i - 1];
    const Configuration& to = path[i];
    const bool stands = isSame(from.object, to.object);
    Kind kind = Kind::Transfer;
    if ((stands && last == Kind::Transit) || cell.resting.staysPut(from.object, to.object))
      kind = Kind::Transit;
    else if (stands && (from.grippers != to.grippers || last == Kind::Regrasp))
      kind = Kind::Regrasp;
    if (motions.empty() || kind != last ||
        (kind == Kind::Regrasp && !armIsSame(from, to, motions.back().mode.holding()))) {
      HoldMode mode = kind == Kind::Transit ? HoldMode() : HoldMode::at(cell, from);
      if (kind == Kind::Regrasp) mode.arms[armIsSame(from, to, 0) ? 1 : 0].reset();
      if (mode.kind() != kind) mode = {};
      motions.push_back({std::move(mode), {from}});
    }
    motions.back().path.push_back(to);
    last = kind;
  }
  return motions.empty() ? Motions{{{}, {path.front()}}} : merged(cell, std::move(motions));
}

}  // namespace ompl::bimanual::detail
