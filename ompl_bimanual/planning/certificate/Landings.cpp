#include "ompl_bimanual/planning/certificate/Landings.h"

#include <boost/container/small_vector.hpp>
#include <ranges>
#include <set>

#include "ompl_bimanual/base/Parallel.h"
#include "ompl_bimanual/model/scene/Additions.h"
#include "ompl_bimanual/motion/chain/Transfer.h"
#include "ompl_bimanual/motion/holds/JointSpan.h"

namespace ompl::bimanual::detail {
namespace {

std::vector<Pose> landingsOnGrid(const CellModel& cell, const GraspableSet& set, std::optional<int> placementClass,
                                 int count, Random& random) {
  // Each landing is the deepest of so many draws, since points well inside a component have more holds.
  constexpr int kDraws = 3;
  // Depth is how many points at these steps along each axis are inside too.
  constexpr std::array kDepthSteps{-2, -1, 1, 2};
  const auto weightOf = [&](const Component& component) {
    const bool wanted =
        !component.isSpeck && placementClass.value_or(component.level.placementClass) == component.level.placementClass;
    return wanted ? std::sqrt(static_cast<double>(component.points.size())) : 0;
  };
  double total = 0;
  for (const Component& component : set.components) total += weightOf(component);
  const std::uint32_t seed = random.seed();
  std::vector<std::vector<Pose>> landings(set.components.size());
  parallelFor(landings.size(), [&](std::size_t index) {
    const Component& component = set.components[index];
    if (weightOf(component) == 0) return;
    Random own(seed, index);
    std::vector<bool> inside(set.grid.points());
    for (const int point : component.points) inside[point] = true;
    const auto depth = [&](int point) {
      const Eigen::Array3i middle = set.grid.indices(point);
      int found = 0;
      for (int axis = 0; axis < 3; ++axis) {
        for (const int steps : kDepthSteps) {
          Eigen::Array3i at = middle;
          at[axis] += steps;
          const int other = set.grid.pointAt(at);
          found += other >= 0 && inside[other] ? 1 : 0;
        }
      }
      return found;
    };
    std::set<int> chosen;
    for (int left = static_cast<int>(std::ceil(count * weightOf(component) / total)); left > 0; --left) {
      std::array<int, kDraws> drawn{};
      for (int& point : drawn) point = component.points[own.below(component.points.size())];
      chosen.insert(std::ranges::max(drawn, {}, depth));
    }
    for (const int point : chosen) landings[index].push_back(set.poseOf(cell, component, point));
  });
  auto all = std::views::join(landings);
  return {all.begin(), all.end()};
}

std::vector<Pose> landingsBetweenArms(const CellModel& cell, std::optional<int> placementClass, int count,
                                      Random& random) {
  constexpr int kDrawsForEach = 20;
  // The draws spread as they go on, for supports that are not in the middle. In reaches of an arm:
  constexpr double kFirstSpread = 0.5;
  constexpr double kSpreadPerRound = 0.2;
  constexpr double kWidestSpread = 1.2;
  const Resting& resting = cell.resting;
  std::vector<Pose> landings;
  for (int draw = 0; draw < kDrawsForEach * count && std::ssize(landings) < count; ++draw) {
    const Joints shared = cell.stances.draw([&](double low, double high) { return random.uniform(low, high); });
    const Vector3 middle = (cell.arm(0).shoulderAt(shared) + cell.arm(1).shoulderAt(shared)) / 2;
    const int drawnClass = static_cast<int>(random.below(resting.classes().size()));
    const Level level{placementClass.value_or(drawnClass), resting.tops()[random.below(resting.tops().size())]};
    const double spread = cell.robot.reach() * std::min(kWidestSpread, kFirstSpread + kSpreadPerRound * draw / count);
    const Vector3 noise = Vector3::NullaryExpr([&] { return random.uniform(-1, 1); });
    const Pose pose =
        resting.poseAt(level, {middle.x() + spread * noise.x(), middle.y() + spread * noise.y(), kPi * noise.z()});
    if (resting.isStable(pose) && cell.validator.isValidForObject(pose)) landings.push_back(pose);
  }
  return landings;
}

/// The quicker arm may yet have to wait for the other, or go round it.
constexpr double kQuickerArmsWeight = 0.5;

/// One arm's part of the guesses for many landings.
class ArmGuess {
 public:
  ArmGuess(const Search& search, int arm, const Configuration& state, const HoldList& sample,
           const std::vector<Pose>& landings)
      : search_(search),
        index_(arm),
        arm_(search.cell.arm(arm)),
        pace_(search.cell.robot.paces[arm]),
        holds_(sample.holds[arm]),
        landings_(landings) {
    for (const Hold& hold : holds_) {
      wrists_.push_back(apply(toolOf(hold), arm_.reach.wrist));
      seconds_.push_back(pace_.between(state.arms[arm], hold.q) +
                         search.cell.robot.shortMoveSeconds() * search.penaltyOf(arm, hold));
    }
    std::vector<Vector3> ups;
    for (const Pose& landing : landings) {
      const Vector3 up = landing.linear().row(2);
      sideOf_.push_back(std::ranges::find_if(ups, [&](const Vector3& other) { return (up - other).isZero(1e-9); }) -
                        ups.begin());
      if (sideOf_.back() < ups.size()) continue;
      ups.push_back(up);
      std::ranges::transform(holds_, std::back_inserter(depths_.emplace_back()), [&](const Hold& hold) {
        return search.cell.grasping.gripper(arm).depthBelowTool(toolOf(hold).linear().transpose() * up);
      });
    }
  }

  double secondsTo(std::size_t index) const {
    // Few holds that fit both ends also work all the way, so a landing with few of them is a poor bet.
    constexpr double kScarcityMoves = 8;
    // So many holds that fit tell how scarce they are.
    constexpr int kEnough = 6;
    // What follows the landing is not known, but is likelier to be near home than far from it.
    constexpr double kHomeWeight = 0.2;
    const Pose& landing = landings_[index];
    // For each stance: its values, and the shoulder in the object's frame.
    boost::container::small_vector<std::pair<Joints, Vector3>, 1> stances;
    for (int stance = 0; stance < search_.cell.stances.count(); ++stance) {
      const Joints shared = search_.cell.stances.at(stance, landing);
      stances.emplace_back(shared, landing.linear().transpose() * (arm_.shoulderAt(shared) - landing.translation()));
    }
    const std::size_t width = search_.cell.robot.batchSolver(index_).width();
    double least = INFINITY;
    int fitting = 0;
    std::size_t looked = 0;
    while (looked < holds_.size() && fitting < kEnough) {
      Batch<std::size_t> chosen;
      Batch<HoldAt> moved;
      for (; looked < holds_.size() && moved.size() < width; ++looked) {
        const auto& [shared, shoulder] = stances[holds_[looked].stance];
        if ((wrists_[looked] - shoulder).squaredNorm() > arm_.reach.radius * arm_.reach.radius ||
            search_.sinksIntoSupport(index_, apply(landing, toolOf(holds_[looked]).translation()),
                                     depths_[sideOf_[index]][looked]))
          continue;
        chosen.push_back(looked);
        moved.emplace_back(holds_[looked], &landing).hold.q.head(shared.size()) = shared;
      }
      BatchMask reached = search_.solveFor(index_, moved);
      reached = keepBits(reached, [&](int i) { return fitsLimits(arm_, moved[i].hold.q, moved[i].hold.q); });
      while (reached != 0 && fitting < kEnough) {
        const int i = takeBit(reached);
        const Joints& there = moved[i].hold.q;
        least = std::min(least, seconds_[chosen[i]] + pace_.between(holds_[chosen[i]].q, there) +
                                    kHomeWeight * pace_.between(there, arm_.home));
        if (++fitting == kEnough) looked = chosen[i] + 1;
      }
    }
    if (fitting == 0) return INFINITY;
    const double expected = static_cast<double>(fitting * holds_.size()) / static_cast<double>(looked);
    return least + kScarcityMoves * search_.cell.robot.shortMoveSeconds() / std::sqrt(expected);
  }

 private:
  const Pose& toolOf(const Hold& hold) const { return search_.grasps[index_][hold.grasp].tool; }

  const Search& search_;
  int index_;
  const Arm& arm_;
  const Pace& pace_;
  const std::vector<Hold>& holds_;
  const std::vector<Pose>& landings_;
  // For each hold: its wrist in the object's frame, and the time to take it.
  std::vector<Vector3> wrists_;
  std::vector<double> seconds_;
  // Landings on one side of the object share how far each hand reaches down.
  std::vector<std::size_t> sideOf_;
  std::vector<std::vector<double>> depths_;
};

}  // namespace

std::vector<Pose> sampleLandings(const CellModel& cell, const GraspableSet* set, std::optional<int> placementClass,
                                 int count, Random& random) {
  // A guess takes about so many times as long with a numerical solver.
  constexpr int kSlowSolverCost = 3;
  if (!cell.robot.hasQuickSolvers()) count /= kSlowSolverCost;
  if (set == nullptr)
    return cell.resting.classes().empty() ? std::vector<Pose>()
                                          : landingsBetweenArms(cell, placementClass, count, random);
  std::vector<Pose> landings = landingsOnGrid(cell, *set, placementClass, count, random);
  if (hasAdditions(cell.scene))
    std::erase_if(landings, [&](const Pose& pose) { return !cell.validator.isValidForObject(pose); });
  return landings;
}

ReachableHolds::ReachableHolds(const Search& search, Configuration state, int checked,
                               const std::optional<HoldPair>& own)
    : wanted_(checked), state_(std::move(state)), holds_{state_.object} {
  constexpr int kMostHolds = 4096;
  // Holds that are listed for each that is checked.
  constexpr int kListedWithQuickSolvers = 16;
  constexpr int kListedWithSlowSolvers = 4;

  HoldsAtPose here(search, state_.object, own ? std::span(&*own, 1) : std::span<const HoldPair>());
  parallelFor(2, [&](int a) {
    std::vector<Hold>& holds = holds_.holds[a];
    const int count = here.count(
        a,
        std::min(kMostHolds,
                 (search.cell.robot.hasQuickSolvers() ? kListedWithQuickSolvers : kListedWithSlowSolvers) * checked));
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

void ReachableHolds::takeSample(const CellModel& cell) {
  // In usual counts. Guesses gain little by more, and take time in proportion.
  constexpr long kLargestSample = 2;
  sample_.pose = holds_.pose;
  for (int a = 0; a < 2; ++a) {
    sample_.checked[a] = std::min<std::size_t>(holds_.checked[a], usualHolds(cell.robot) * kLargestSample);
    std::vector<std::pair<double, std::size_t>> order;
    order.reserve(sample_.checked[a]);
    for (std::size_t i = 0; i < sample_.checked[a]; ++i)
      order.emplace_back(cell.robot.paces[a].between(state_.arms[a], holds_.holds[a][i].q), i);
    std::ranges::sort(order);
    sample_.holds[a].clear();
    for (const auto& [seconds, i] : order) sample_.holds[a].push_back(holds_.holds[a][i]);
  }
}

ReachableHolds ReachableHolds::thinned(const CellModel& cell, double share, Random& random) const {
  ReachableHolds fewer = *this;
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

std::vector<double> ReachableHolds::secondsTo(const Search& search, const std::vector<Pose>& landings) const {
  const CellModel& cell = search.cell;
  const std::array arms{ArmGuess(search, 0, state_, sample_, landings), ArmGuess(search, 1, state_, sample_, landings)};
  std::vector<double> seconds(landings.size());
  parallelFor(landings.size(), [&](std::size_t i) {
    const Vector3 com = apply(landings[i], cell.object.load.com);
    const int farther = (com - cell.arm(0).reach.shoulder).norm() > (com - cell.arm(1).reach.shoulder).norm() ? 0 : 1;
    const double first = arms[farther].secondsTo(i);
    const double second = std::isfinite(first) ? arms[1 - farther].secondsTo(i) : first;
    seconds[i] = std::max(first, second) + kQuickerArmsWeight * std::min(first, second);
  });
  return seconds;
}

int usualHolds(const Robot& robot) {
  // The two take about as long to find.
  constexpr int kWithQuickSolvers = 224;
  constexpr int kWithSlowSolvers = 24;
  return robot.hasQuickSolvers() ? kWithQuickSolvers : kWithSlowSolvers;
}

std::vector<std::size_t> cheapest(const std::vector<double>& costs, std::size_t most) {
  std::vector<std::size_t> order;
  for (std::size_t i = 0; i < costs.size(); ++i)
    if (std::isfinite(costs[i])) order.push_back(i);
  std::ranges::stable_sort(order, {}, [&](std::size_t i) { return costs[i]; });
  order.resize(std::min(order.size(), most));
  return order;
}

}  // namespace ompl::bimanual::detail
