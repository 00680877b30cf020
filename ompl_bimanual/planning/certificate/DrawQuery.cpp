
#include "ompl_bimanual/base/Digest.h"
#include "ompl_bimanual/benchmark/Queries.h"
#include "ompl_bimanual/motion/chain/ClosedChain.h"
#include "ompl_bimanual/motion/transit/Transit.h"
#include "ompl_bimanual/planning/certificate/CertificateData.h"
#include "ompl_bimanual/planning/certificate/Groups.h"
#include "ompl_bimanual/planning/planners/FlipHeuristic.h"
#include "ompl_bimanual/planning/planners/TypeB.h"

namespace ompl::bimanual {
namespace detail {
namespace {

constexpr int kMostDraws = 2000;

class QueryDrawer {
 public:
  QueryDrawer(const CellModel& cell, const CertificateData& data, std::vector<int> group, const Random& random)
      : cell_(cell), data_(data), search_{cell, *data.grasps}, group_(std::move(group)), random_(random) {}

  /// The ends of a carry through a random pose in the air.
  std::optional<BenchmarkQuery> closedChain() {
    const Pose from = anyGridPose(anyComponent());
    const Component& target = data_.graspable.components[anyComponent()];
    const Vector3 landing = landingOfFlip(cell_, from, target.level.placementClass, 2, random_);
    const Pose to = data_.graspable.poseOf(cell_, target, data_.graspable.nearestPoint(target, landing));
    const ObjectPath out = wayOut(cell_, from);
    const ObjectPath in = wayOut(cell_, to);
    auto path = isSame(from, to) ? std::nullopt : clearFlipPath(cell_, out.back(), in.back());
    if (!path) return std::nullopt;
    const auto noise = [&] { return Vector3(Vector3::NullaryExpr([&] { return random_.uniform(-1, 1); })); };
    const Vector3 turn = 0.5 * noise();
    const Vector3 shift = 0.3 * cell_.robot.reach() * (noise() + 0.7 * Vector3::UnitZ());
    for (std::size_t i = 1; i + 1 < path->size(); ++i) {
      const double share = std::sin(kPi * static_cast<double>(i) / static_cast<double>(path->size() - 1));
      Pose& pose = (*path)[i];
      const Matrix3 rotation = rotationAbout(turn.normalized(), share * turn.norm()) * pose.linear();
      pose = poseOf(rotation, apply(pose, cell_.object.load.com) + share * shift - rotation * cell_.object.load.com);
      pose = cell_.rules.levelled(pose, cell_.object.load.com);
    }
    path = detail::between(out, *path, in);
    HoldsAtPose holdsHere(search_, from);
    const auto transfer =
        cell_.validator.isValidForObject(*path) ? findTransfer(holdsHere, *path, {.trials = 20}) : std::nullopt;
    if (!transfer) return std::nullopt;
    const Configuration& start = transfer->motion.front();
    const Configuration& goal = transfer->motion.back();
    const ClosedChain chain = requireChain(cell_, start);
    const bool straight = std::ranges::any_of(straightTransfers(cell_, from, to, true), [&](const ObjectPath& flip) {
      const auto states = chain.track(start, flip, &goal);
      return states && chain.realise(*states);
    });
    return BenchmarkQuery{Suite::ClosedChain, start, goal, !straight};
  }

  std::optional<BenchmarkQuery> inPlacement() {
    const int component = anyComponent();
    return between(Suite::InPlacement, component, component);
  }

  std::optional<BenchmarkQuery> whole(bool avoidNeighbours) {
    const int first = anyComponent();
    const int second = anyComponent();
    const auto classOf = [&](int index) { return data_.graspable.components[index].level.placementClass; };
    const auto joins = [&](const StoredTransfer& transfer) {
      return std::minmax({classOf(transfer.components[0]), classOf(transfer.components[1])}) ==
             std::minmax({classOf(first), classOf(second)});
    };
    if (classOf(first) == classOf(second) || (avoidNeighbours && std::ranges::any_of(data_.roadmap.transfers, joins)))
      return std::nullopt;
    return between(Suite::Whole, first, second);
  }

 private:
  int anyComponent() { return group_[random_.below(group_.size())]; }

  Pose anyGridPose(int index) {
    const Component& component = data_.graspable.components[index];
    return data_.graspable.poseOf(cell_, component, component.points[random_.below(component.points.size())]);
  }

  /// Anywhere within half a step of the component's grid points, which a certificate would otherwise find ready made.
  Pose anyPose(int index) {
    const PlacementGrid& grid = data_.graspable.grid;
    const Level& level = data_.graspable.components[index].level;
    const Vector3 onGrid = cell_.resting.coordinates(anyGridPose(index), level.placementClass);
    const Vector3 steps = Vector3::NullaryExpr([&] { return random_.uniform(-0.5, 0.5); });
    return cell_.resting.poseAt(level,
                                onGrid + steps.cwiseProduct(Vector3(grid.step, grid.step, kTurn / grid.size.z())));
  }

  /// The arms can get from there to a grasp.
  bool isFeasibleEnd(const Configuration& home) {
    if (!cell_.resting.isStable(home.object) || !cell_.checker().isFree(home, {})) return false;
    HoldsAtPose holdsHere(search_, home.object);
    const auto held = findTransfer(holdsHere, {home.object}, {.before = &home});
    return held && !planTransit(search_, home, held->motion.front(), {}, random_).path.empty();
  }

  std::optional<BenchmarkQuery> between(Suite suite, int first, int second) {
    const Configuration start = cell_.home(anyPose(first));
    const Configuration goal = cell_.home(anyPose(second));
    if (!isFeasibleEnd(start) || !isFeasibleEnd(goal)) return std::nullopt;
    HoldsAtPose holdsHere(search_, start.object);
    return BenchmarkQuery{suite, start, goal,
                          !fitsBoth(holdsHere, 0, goal.object) || !fitsBoth(holdsHere, 1, goal.object)};
  }

  bool fitsBoth(HoldsAtPose& holdsHere, int arm, const Pose& other) const {
    for (int index = 0; index < holdsHere.count(arm, index + 1); ++index) {
      Hold hold = holdsHere.hold(arm, index);
      if (search_.follow(arm, hold, other) && holdsHere.backedOff(arm, index) && search_.canHold(arm, hold, other) &&
          search_.backedOff(arm, hold, other))
        return true;
    }
    return false;
  }

  const CellModel& cell_;
  const CertificateData& data_;
  Search search_;
  std::vector<int> group_;
  Random random_;
};

}  // namespace

}  // namespace detail

std::optional<BenchmarkQuery> drawQuery(const Cell& cell, const Certificate& certificate, Suite suite,
                                        std::uint32_t seed, int index) {
  using namespace detail;
  const CertificateData& data = certificate.data();
  if (const std::string changes = changesSince(data.dependencies, cell.model()); !changes.empty())
    reject("the certificate is for another cell: changed are {}; certify again", changes);
  if (certificate.components() == 0) reject("there are no queries to draw: {}", certificate.whyIncomplete());
  const auto groups = groupsOf(data);
  if (groups.empty()) return std::nullopt;
  QueryDrawer drawer(cell.model(), data, groups.front(),
                     Random(seed, 3 * static_cast<std::uint64_t>(index) + static_cast<std::uint64_t>(suite)));
  const bool hard = suite != Suite::ClosedChain || index % 2 == 1;
  std::optional<BenchmarkQuery> fallback;
  for (int draw = 0; draw < kMostDraws; ++draw) {
    std::optional<BenchmarkQuery> query;
    if (suite == Suite::ClosedChain) query = drawer.closedChain();
    if (suite == Suite::InPlacement) query = drawer.inPlacement();
    if (suite == Suite::Whole) query = drawer.whole(draw < kMostDraws / 2);
    if (query && query->hard == hard) return query;
    if (query) fallback = query;
  }
  return fallback;
}

std::string hashOf(const Cell& cell) {
  detail::Digest digest;
  for (const auto& [part, hash] : detail::dependenciesOf(cell.model())) digest.add(part).add(hash);
  return digest.hex();
}

}  // namespace ompl::bimanual
