#include "ompl_bimanual/certificate/Landings.h"

#include <set>

#include "ompl_bimanual/chain/Transfer.h"
#include "ompl_bimanual/holds/JointSpan.h"
#include "ompl_bimanual/util/Parallel.h"

namespace ompl::bimanual::detail {
namespace {

std::vector<Pose> landingsOnGrid(const CellModel& cell, const GraspableSet& set, std::optional<int> placementClass,
                                 int count, Random& random) {
  constexpr int kDraws = 3;
  const auto weightOf = [&](const Component& component) {
    const bool wanted =
        !component.isSpeck && placementClass.value_or(component.level.placementClass) == component.level.placementClass;
    return wanted ? std::sqrt(static_cast<double>(component.cells.size())) : 0;
  };
  double total = 0;
  for (const Component& component : set.components) total += weightOf(component);
  std::vector<Pose> landings;
  for (const Component& component : set.components) {
    if (weightOf(component) == 0) continue;
    std::vector<bool> inside(set.grid.cells());
    for (const int gridCell : component.cells) inside[gridCell] = true;
    const auto depth = [&](int gridCell) {
      int found = 0;
      for (int k = 0; k < 12; ++k) {
        Eigen::Array3i at = set.grid.indices(gridCell);
        at[k % 3] += std::array{-2, -1, 1, 2}[k / 3];
        const int other = set.grid.cellAt(at);
        found += other >= 0 && inside[other] ? 1 : 0;
      }
      return found;
    };
    std::set<int> chosen;
    for (int left = static_cast<int>(std::ceil(count * weightOf(component) / total)); left > 0; --left) {
      std::array<int, kDraws> drawn{};
      for (int& gridCell : drawn) gridCell = component.cells[random.below(component.cells.size())];
      chosen.insert(std::ranges::max(drawn, {}, depth));
    }
    for (const int gridCell : chosen) landings.push_back(set.poseOf(cell, component, gridCell));
  }
  return landings;
}

std::vector<Pose> landingsBetweenArms(const CellModel& cell, std::optional<int> placementClass, int count,
                                      Random& random) {
  constexpr int kDrawsForEach = 20;
  const Resting& resting = cell.resting;
  const Vector3 middle = (cell.arm(0).reach.shoulder + cell.arm(1).reach.shoulder) / 2;
  std::vector<Pose> landings;
  for (int draw = 0; draw < kDrawsForEach * count && std::ssize(landings) < count; ++draw) {
    const int drawnClass = static_cast<int>(random.below(resting.classes().size()));
    const Level level{placementClass.value_or(drawnClass), resting.tops()[random.below(resting.tops().size())]};
    // The draws spread as they go on, for supports that are not in the middle.
    const double spread = cell.robot.reach() * std::min(1.2, 0.5 + 0.2 * draw / count);
    const Vector3 noise = Vector3::NullaryExpr([&] { return random.uniform(-1, 1); });
    const Pose pose =
        resting.poseAt(level, {middle.x() + spread * noise.x(), middle.y() + spread * noise.y(), kPi * noise.z()});
    if (resting.isStable(pose) && cell.checker().isFree(cell.home(pose), Scope::onlyObject())) landings.push_back(pose);
  }
  return landings;
}

}  // namespace

std::vector<Pose> sampleLandings(const CellModel& cell, const GraspableSet* set, std::optional<int> placementClass,
                                 int count, Random& random) {
  if (!cell.robot.hasQuickSolvers()) count /= 3;

  if (set != nullptr && !cell.scene.clutter.empty()) {
    std::vector<Pose> landings = landingsOnGrid(cell, *set, placementClass, count, random);
    std::erase_if(landings,
                  [&](const Pose& pose) { return !cell.checker().isFree(cell.home(pose), Scope::onlyObject()); });
    return landings;
  }
  return set != nullptr ? landingsOnGrid(cell, *set, placementClass, count, random)
                        : landingsBetweenArms(cell, placementClass, count, random);
}

Stop::Stop(const Search& search, Configuration state, int checked) : state_(std::move(state)), holds_{state_.object} {
  const auto own = holdsOf(search, state_);
  HoldsAtPose here(search, state_.object, own ? std::span(&*own, 1) : std::span<const HoldPair>());
  parallelFor(2, [&](int a) {
    std::vector<Hold>& holds = holds_.holds[a];
    const int count = here.count(a, search.cell.robot.hasQuickSolvers() ? queryPool(search.cell.robot) : 4 * checked);
    holds.reserve(count);
    for (int index = 0; index < count; ++index) {
      const bool checks = std::cmp_less(holds_.checked[a], checked);
      if (checks) index = here.nextHolding(a, index, count).value_or(count);
      if (index == count) break;
      holds_.checked[a] += checks ? 1 : 0;
      Hold& hold = holds.emplace_back(here.hold(a, index));
      if (const auto turns = JointSpan(hold.q).turnsToFit(search.cell.arm(a), state_.arms[a] - hold.q))
        hold.q += *turns;
    }
  });
  takeSample(search.cell);
}

void Stop::takeSample(const CellModel& cell) {
  sample_.pose = holds_.pose;
  for (int a = 0; a < 2; ++a) {
    sample_.checked[a] = std::min<std::size_t>(holds_.checked[a], usualHolds(cell.robot) * 2L);
    std::vector<std::pair<double, std::size_t>> order;
    order.reserve(sample_.checked[a]);
    for (std::size_t i = 0; i < sample_.checked[a]; ++i)
      order.emplace_back(cell.robot.paces[a].between(state_.arms[a], holds_.holds[a][i].q), i);
    std::ranges::sort(order);
    sample_.holds[a].clear();
    for (const auto& [seconds, i] : order) sample_.holds[a].push_back(holds_.holds[a][i]);
  }
}

Stop Stop::thinned(const CellModel& cell, double share, Random& random) const {
  Stop fewer = *this;
  for (int a = 0; a < 2; ++a) {
    std::size_t index = 0;
    std::erase_if(fewer.holds_.holds[a], [&](const Hold&) {
      const bool dropped = random.uniform() > share;
      if (index++ < holds_.checked[a] && dropped) --fewer.holds_.checked[a];
      return dropped;
    });
  }
  fewer.takeSample(cell);
  return fewer;
}

double Stop::secondsTo(const Search& search, const Pose& landing) const {
  // Few holds that fit both ends also work all the way, so a landing with few of them is a poor bet.
  constexpr double kScarcityBeats = 8;
  constexpr int kEnough = 6;
  // What follows the landing is not known, but is likelier to be near home than far from it.
  constexpr double kHomeWeight = 0.2;
  const CellModel& cell = search.cell;
  const Vector3 com = apply(landing, cell.object.load.com);
  const int farther = (com - cell.arm(0).reach.shoulder).norm() > (com - cell.arm(1).reach.shoulder).norm() ? 0 : 1;
  double seconds = 0;
  for (const int a : {farther, 1 - farther}) {
    const Pace& pace = cell.robot.paces[a];
    double least = INFINITY;
    int fitting = 0;
    int looked = 0;
    const std::vector<Hold>& holds = sample_.holds[a];
    for (std::size_t first = 0, width = cell.robot.batchSolver(a).width(); first < holds.size() && fitting < kEnough;
         first += width, width = width == 1 ? 1 : kBatchLimit) {
      Batch<HoldAt> moved;
      for (std::size_t i = first; i < std::min(holds.size(), first + width); ++i) moved.push_back({holds[i], &landing});
      looked = static_cast<int>(first + moved.size());
      for (BatchMask reached = search.follow(a, moved); reached != 0 && fitting < kEnough;) {
        const int i = takeBit(reached);
        const Hold& hold = holds[first + i];
        const Joints& there = moved[i].hold.q;
        if (!fitsLimits(cell.arm(a), there, there)) continue;
        least = std::min(least, pace.between(state_.arms[a], hold.q) + pace.between(hold.q, there) +
                                    kHomeWeight * pace.between(there, cell.arm(a).home) +
                                    cell.robot.beat() * search.penaltyOf(a, hold));
        if (++fitting == kEnough) looked = static_cast<int>(first) + i + 1;
      }
    }
    if (fitting == 0) return INFINITY;
    const double own = least + kScarcityBeats * cell.robot.beat() /
                                   std::sqrt(static_cast<double>(fitting * sample_.checked[a]) / looked);
    seconds = std::max(seconds, own) + 0.5 * std::min(seconds, own);
  }
  return seconds;
}

std::vector<double> Stop::secondsTo(const Search& search, const std::vector<Pose>& landings) const {
  std::vector<double> seconds(landings.size());
  parallelFor(landings.size(), [&](std::size_t i) { seconds[i] = secondsTo(search, landings[i]); });
  return seconds;
}

int usualHolds(const Robot& robot) { return robot.hasQuickSolvers() ? 224 : 24; }

std::vector<std::size_t> cheapest(const std::vector<double>& costs, std::size_t most) {
  std::vector<std::size_t> order;
  for (std::size_t i = 0; i < costs.size(); ++i)
    if (std::isfinite(costs[i])) order.push_back(i);
  std::ranges::stable_sort(order, {}, [&](std::size_t i) { return costs[i]; });
  order.resize(std::min(order.size(), most));
  return order;
}

}  // namespace ompl::bimanual::detail
