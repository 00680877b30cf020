#include "ompl_bimanual/planning/certificate/TypeBEdges.h"

#include <set>

#include "ompl_bimanual/base/Parallel.h"
#include "ompl_bimanual/motion/transit/Transit.h"
#include "ompl_bimanual/planning/certificate/Groups.h"
#include "ompl_bimanual/planning/certificate/Landings.h"
#include "ompl_bimanual/planning/planners/FlipHeuristic.h"
#include "ompl_bimanual/planning/planners/Regrasp.h"
#include "ompl_bimanual/planning/planners/TypeB.h"
#include "ompl_bimanual/planning/verdicts/Obstructions.h"

namespace ompl::bimanual::detail {
namespace {

/// Each component is tried against at most this many others in a round.
constexpr std::size_t kPartners = 8;
/// Specks that get a round's search, the largest first, while the coverage is short: two for each graspable point that
/// it lacks.
constexpr std::size_t kLeastSpecks = 24;
constexpr std::size_t kMostSpecks = 100;

using ComponentPair = std::array<int, 2>;

/// Looks for a transfer between two components.
class PairJoiner {
 public:
  PairJoiner(const StoredMotions& motions, const LocalPlanners& planners, const GraspableSet& set, ComponentPair pair,
             Random random)
      : motions_(motions),
        planners_(planners),
        search_(motions.search()),
        cell_(search_.cell),
        set_(set),
        pair_(pair),
        random_(random) {
    // Queries start in the smaller component, which leaves less choice.
    if (component(0).points.size() > component(1).points.size()) std::swap(pair_[0], pair_[1]);
  }

  std::optional<TypeBEdge> run(int round) {
    const bool isNest = component(0).level.nest.has_value();
    const int most = 8 << std::min(round, 4);
    const int queries = isNest ? most : std::min(most, 2 * (1 + round) * static_cast<int>(component(0).points.size()));
    const SearchBudget budget{.scale = 1 + round, .treeIterations = 60 * round};
    for (int query = 0; query < queries && !search_.stop(); ++query) {
      const double spread = round == 0 ? (query + random_.uniform()) / queries : random_.uniform(0.2, 1.2);
      const auto ends =
          component(0).isSpeck || isNest ? queryOut(query) : makeQuery(spread, round > 0 && query % 2 == 1);
      if (!ends) continue;
      const auto& [from, to] = *ends;
      if (!onOneLevel(from, to) && heavinessAt(cell_, from).toTip) continue;
      const Configuration before = cell_.home(from);
      const Configuration after = cell_.home(to);
      const HoldOptions options{
          .before = &before, .after = &after, .pool = queryPool(cell_.robot), .trials = 60 * (1 + round)};
      HoldsAtPose holdsHere(search_, from);
      auto transfer = straightTransfer(planners_, holdsHere, to, options, round > 0, budget, random_);
      if (!transfer && round > 0) transfer = regraspingTransfer(planners_, holdsHere, to, options, budget, random_);
      if (!transfer && round > 0 && query % 4 == 0)
        transfer = searchedTransfer(planners_, holdsHere, to, options, budget, random_);
      if (auto edge = transfer ? edgeAlong(motions_, transfer->motion) : std::nullopt) return edge;
    }
    return std::nullopt;
  }

 private:
  const Component& component(int end) const { return set_.components[pair_[end]]; }

  /// A speck or a nest has so few holds that a landing must be chosen to suit them. It may be anywhere in the partner's
  /// group.
  std::optional<std::array<Pose, 2>> queryOut(int query) {
    constexpr int kQueriesFromOnePoint = 4;
    constexpr int kLandings = 240;
    constexpr int kNearLandings = 40;
    // So that another round does not take the same ways.
    constexpr double kMostNoise = 3;
    if (query % kQueriesFromOnePoint == 0) {
      const Pose from =
          set_.poseOf(cell_, component(0), component(0).points[random_.below(component(0).points.size())]);
      const GraspableSet group = set_.group(component(1).group);
      std::vector<Pose> landings = sampleLandings(cell_, &group, std::nullopt, kLandings, random_);
      for (const auto& [index, point, distance] : group.near(cell_, from, kNearLandings))
        landings.push_back(group.poseOf(cell_, group.components[index], point));
      std::vector<double> seconds =
          ReachableHolds(search_, cell_.home(from), usualHolds(cell_.robot)).secondsTo(search_, landings);
      for (double& guess : seconds) guess *= random_.uniform(1, kMostNoise);
      waysOut_.clear();
      for (const std::size_t index : cheapest(seconds, kQueriesFromOnePoint))
        waysOut_.push_back({from, landings[index]});
    }
    const std::size_t rank = query % kQueriesFromOnePoint;
    return rank < waysOut_.size() ? std::optional(waysOut_[rank]) : std::nullopt;
  }

  std::array<Pose, 2> makeQuery(double spread, bool anywhere) {
    const int own = component(0).level.placementClass;
    const int target = component(1).level.placementClass;
    const auto anyPoint = [&] { return component(0).points[random_.below(component(0).points.size())]; };
    const Joints shared =
        cell_.robot.sharedJoints() == 0 ? Joints() : cell_.stances.at(0, set_.poseOf(cell_, component(0), anyPoint()));
    const int takeOff =
        anywhere ? anyPoint()
                 : set_.nearestPoint(component(0), takeOffOfFlip(cell_, shared, own, target, spread, random_));
    const Pose from = set_.poseOf(cell_, component(0), takeOff);
    const int landing = set_.nearestPoint(component(1), landingOfFlip(cell_, from, target, spread, random_));
    return {from, set_.poseOf(cell_, component(1), landing)};
  }

  const StoredMotions& motions_;
  const LocalPlanners& planners_;
  const Search& search_;
  const CellModel& cell_;
  const GraspableSet& set_;
  ComponentPair pair_;
  Random random_;
  std::vector<std::array<Pose, 2>> waysOut_;
};

/// The components that are worth a transfer of their own.
std::vector<int> componentsToJoin(const CertificateData& data, Random& random) {
  const std::vector<Component>& components = data.graspable.components;
  const std::vector<Level> unreached = unreachedLevels(data);
  const bool isShort = data.coverage < kLeastCoverage;
  std::vector<int> chosen;
  std::vector<int> specks;
  for (int index = 0; index < std::ssize(components); ++index) {
    const Component& component = components[index];
    if (data.rounds > 0 && component.group == 0) continue;
    if (data.rounds == 0 || isShort || std::ranges::count(unreached, component.level) > 0)
      (component.isSpeck ? specks : chosen).push_back(index);
  }
  for (std::size_t i = specks.size(); i > 1; --i) std::swap(specks[i - 1], specks[random.below(i)]);
  std::ranges::stable_sort(specks, std::greater{}, [&](int index) { return components[index].points.size(); });
  double points = 0;
  for (const Component& component : components) points += static_cast<double>(component.points.size());
  const auto lacking = static_cast<std::size_t>(std::max(0.0, kLeastCoverage - data.coverage) * points);
  specks.resize(data.rounds == 0 || lacksLargeParts(data)
                    ? 0
                    : std::min(specks.size(), std::clamp(2 * lacking, kLeastSpecks, kMostSpecks)));
  chosen.insert(chosen.end(), specks.begin(), specks.end());
  return chosen;
}

/// The cosine between the faces that two components rest on.
double facing(const CertificateData& data, int a, int b) {
  const auto downOf = [&](int index) { return data.classDowns[data.graspable.components[index].level.placementClass]; };
  return data.classDowns.empty() ? 1 : downOf(a).dot(downOf(b));
}

std::vector<ComponentPair> pairsToTry(const CertificateData& data, Random& random) {
  const std::vector<Component>& components = data.graspable.components;
  std::set<ComponentPair> pairs;
  for (const int own : componentsToJoin(data, random)) {
    std::vector<std::pair<double, int>> partners;
    for (int other = 0; other < std::ssize(components); ++other) {
      if (components[other].isSpeck || components[other].group == components[own].group) continue;
      const double promise =
          facing(data, own, other) + 0.2 * std::log(static_cast<double>(components[other].points.size()));
      partners.emplace_back(-promise - (data.rounds > 0 ? random.uniform() : 0), other);
    }
    std::ranges::sort(partners);
    partners.resize(std::min(partners.size(), components[own].isSpeck ? 1 : kPartners));
    for (const auto& [rank, other] : partners) pairs.insert({std::min(own, other), std::max(own, other)});
  }
  return {pairs.begin(), pairs.end()};
}

}  // namespace

std::vector<TypeBEdge> findTypeBEdges(const StoredMotions& motions, const LocalPlanners& planners,
                                      const CertificateData& data, Random random) {
  std::vector<ComponentPair> pairs = pairsToTry(data, random);
  const std::uint32_t seed = random.seed();
  std::vector<TypeBEdge> edges;
  std::set<int> left;  // the components that a transfer has been found for
  const auto tryFrom = [&](std::size_t first) {
    std::vector<std::optional<TypeBEdge>> found(pairs.size() - first);
    parallelFor(found.size(), [&](std::size_t i) {
      found[i] =
          PairJoiner(motions, planners, data.graspable, pairs[first + i], Random(seed, first + i)).run(data.rounds);
    });
    for (std::size_t i = 0; i < found.size(); ++i) {
      if (!found[i]) continue;
      edges.push_back(std::move(*found[i]));
      left.insert(pairs[first + i].begin(), pairs[first + i].end());
    }
  };
  tryFrom(0);
  if (data.rounds > 0) return edges;

  // More flips between neighbours, at other places and facing other ways, spare most routes a slide and a regrasp.
  constexpr int kMoreFlips = 3;
  const std::vector<ComponentPair> tried = pairs;
  for (int more = 0; more < kMoreFlips; ++more)
    std::ranges::copy_if(tried, std::back_inserter(pairs), [&](const ComponentPair& pair) {
      return facing(data, pair[0], pair[1]) > -0.5 && (left.contains(pair[0]) || left.contains(pair[1]));
    });
  tryFrom(tried.size());
  return edges;
}

std::optional<TypeBEdge> edgeAlong(const StoredMotions& motions, const Waypoints& motion) {
  const Resting& resting = motions.search().cell.resting;
  TypeBEdge edge{};
  for (int end = 0; end < 2; ++end) {
    const Configuration& state = end == 0 ? motion.front() : motion.back();
    const auto level = resting.levelOf(state.object);
    const auto holds = holdsOf(motions.search(), state);
    if (!level || !holds || motion.size() < 2) return std::nullopt;
    const int point =
        level->nest ? 0 : motions.grid().nearestPoint(resting.coordinates(state.object, level->placementClass));
    edge.levels[end] = *level;
    edge.ends[end] = point < 0 ? nullptr : PatchDraft::rootedAt(motions, *level, point, *holds);
    if (!edge.ends[end]) return std::nullopt;
  }
  const auto stateAt = [&](int end) { return edge.ends[end]->candidates().front().state; };
  // The ends have moved a little, so the file's rounding is applied from where they now are.
  Waypoints moved = motion;
  moved.front() = stateAt(0);
  edge.packed = StoredMotions::packTransfer(moved);
  edge.motion = motions.unpackTransfer(stateAt(0), edge.packed, packGrips(moved), stateAt(1));
  if (!isValidTypeB(motions.search(), edge.motion)) return std::nullopt;
  return edge;
}

}  // namespace ompl::bimanual::detail
