#include "ompl_bimanual/certificate/Certify.h"

#include <set>

#include "ompl_bimanual/certificate/PlacementGraph.h"
#include "ompl_bimanual/planners/FlipHeuristic.h"
#include "ompl_bimanual/planners/TypeB.h"
#include "ompl_bimanual/spaces/BimanualStateSpace.h"
#include "ompl_bimanual/transit/Transit.h"
#include "ompl_bimanual/util/Deadline.h"
#include "ompl_bimanual/util/Parallel.h"

namespace ompl::bimanual {
namespace detail {
namespace {

constexpr int kRoundsPerRun = 6;
/// Each component is tried against at most this many others in a round.
constexpr std::size_t kPartners = 8;

using Pair = std::array<int, 2>;

/// Looks for a transfer between two components.
class PairJoiner {
 public:
  PairJoiner(const base::SpaceInformationPtr& information, const Search& search, const GraspableSet& set, Pair pair,
             Random random)
      : information_(information), search_(search), cell_(search.cell), set_(set), pair_(pair), random_(random) {
    // Queries start in the smaller component, which leaves less choice.
    if (component(0).cells.size() > component(1).cells.size()) std::swap(pair_[0], pair_[1]);
  }

  std::optional<StoredTransfer> run(int round) {
    const int queries = 8 << std::min(round, 4);
    for (int query = 0; query < queries && !search_.stop(); ++query) {
      const double spread = round == 0 ? static_cast<double>(query) / queries : random_.uniform(0.2, 1.2);
      const std::array cells = makeQuery(spread, round > 0 && query % 2 == 1);
      const Pose from = set_.poseOf(cell_, component(0), cells[0]);
      const Pose to = set_.poseOf(cell_, component(1), cells[1]);
      const Configuration before = cell_.home(from);
      const Configuration after = cell_.home(to);
      const HoldOptions options{
          .before = &before, .after = &after, .pool = queryPool(cell_), .trials = 60 * (1 + round)};
      HoldsAtPose holdsHere(search_, from);
      auto leg = straightTransfer(holdsHere, to, options, round > 0);
      if (!leg && round > 0 && query % 4 < 2)
        leg = plannedTransfer(information_, holdsHere, to, options, 60 * round, random_);
      // A transfer whose ends cannot be reached from home is of no use.
      if (leg && joinTransfers(search_, before, {*leg}, after, {1 + round}, random_))
        return StoredTransfer{pair_, cells, std::move(leg->motion)};
    }
    return std::nullopt;
  }

 private:
  const Component& component(int end) const { return set_.components[pair_[end]]; }

  std::array<int, 2> makeQuery(double spread, bool anywhere) {
    const int own = component(0).level.placementClass;
    const int target = component(1).level.placementClass;
    const int takeOff = anywhere ? component(0).cells[random_.below(component(0).cells.size())]
                                 : set_.nearestCell(component(0), takeOffOfFlip(cell_, own, target, spread, random_));
    const Pose from = set_.poseOf(cell_, component(0), takeOff);
    return {takeOff, set_.nearestCell(component(1), landingOfFlip(cell_, from, target, spread, random_))};
  }

  const base::SpaceInformationPtr& information_;
  Search search_;
  const CellModel& cell_;
  const GraspableSet& set_;
  Pair pair_;
  Random random_;
};

/// The first round tries neighbours whether or not they are joined already, since more transfers give shorter plans.
/// Later ones try only pairs from different groups.
std::vector<Pair> pairsToTry(const CertificateData& data, Random& random) {
  const std::vector<Component>& components = data.graspable.components;
  std::map<int, std::size_t> groupOf;
  const auto groups = groupsOf(data);
  for (std::size_t group = 0; group < groups.size(); ++group)
    for (const int index : groups[group]) groupOf[index] = group;
  std::set<Pair> pairs;
  for (const auto& [own, group] : groupOf) {
    std::vector<std::pair<double, int>> partners;
    for (const auto& [other, otherGroup] : groupOf) {
      if (group == otherGroup) continue;
      const double facing = data.classDowns[components[own].level.placementClass].dot(
          data.classDowns[components[other].level.placementClass]);
      const double promise = facing + 0.2 * std::log(static_cast<double>(components[other].cells.size()));
      partners.emplace_back(-promise - (data.rounds > 0 ? random.uniform() : 0), other);
    }
    std::ranges::sort(partners);
    partners.resize(std::min(partners.size(), kPartners));
    for (const auto& [rank, other] : partners) pairs.insert({std::min(own, other), std::max(own, other)});
  }
  return {pairs.begin(), pairs.end()};
}

void joinComponents(const CellPtr& cell, const Search& search, const WorkOptions& options, CertificateData& data) {
  const auto information = makeSpaceInformation(std::make_shared<BimanualStateSpace>(cell));
  for (int round = 0; round < kRoundsPerRun && groupsOf(data).size() > 1 && !search.stop(); ++round) {
    Random random(options.seed, data.rounds);
    const std::vector<Pair> pairs = pairsToTry(data, random);
    const std::uint32_t seed = random.seed();
    std::vector<std::optional<StoredTransfer>> found(pairs.size());
    parallelFor(pairs.size(), [&](std::size_t i) {
      found[i] = PairJoiner(information, search, data.graspable, pairs[i], Random(seed, i)).run(data.rounds);
    });
    for (auto& transfer : found)
      if (transfer) data.transfers.push_back(std::move(*transfer));
    if (!search.stop()) ++data.rounds;
    if (options.progress)
      options.progress(fmt::format("transfers: {} found, leaving {} group(s) of components", data.transfers.size(),
                                   groupsOf(data).size()));
  }
}

CertificateData startAfresh(const CellModel& cell) {
  CertificateData data;
  data.dependencies = dependenciesOf(cell);
  data.settings = cell.scene.settings;
  data.solvers = {cell.solver(0).name(), cell.solver(1).name()};
  for (const PlacementClass& placementClass : cell.resting.classes()) data.classDowns.push_back(placementClass.down);
  data.grasps = std::make_shared<GraspSet>();
  data.graspable.grid = gridFor(cell);
  return data;
}

void survey(const CellModel& cell, const WorkOptions& options, const StopCondition& stop, CertificateData& data) {
  const Stopwatch stopwatch;
  const GraspSet* grasps = cell.grasps(CellModel::Spacing::Usual, stop);
  if (grasps == nullptr) return;
  data.grasps = std::make_shared<GraspSet>(*grasps);
  data.seconds.grasps = stopwatch.seconds();
  if (options.progress) options.progress(fmt::format("grasps: {} and {}", (*grasps)[0].size(), (*grasps)[1].size()));
  auto set = findGraspableSet({cell, *grasps, stop}, data.graspable.grid, options.progress);
  data.seconds.graspableSets = stopwatch.seconds() - data.seconds.grasps;
  data.surveyed = set.has_value();
  if (set) data.graspable = std::move(*set);
}

}  // namespace

Certificate certifyUntil(const CellPtr& cell, const WorkOptions& options, const std::optional<Certificate>& earlier,
                         const StopCondition& stop) {
  const CellModel& model = cell->model();
  if (earlier)
    if (const std::string changes = changesSince(earlier->data().dependencies, model); !changes.empty())
      reject("the certificate to resume is for another cell: changed are {}; certify afresh", changes);
  auto data =
      std::make_shared<CertificateData>(earlier && earlier->data().surveyed ? earlier->data() : startAfresh(model));
  if (!data->surveyed) survey(model, options, stop, *data);
  const Stopwatch stopwatch;
  joinComponents(cell, {model, *data->grasps, stop}, options, *data);
  data->seconds.transfers = stopwatch.seconds();
  data->ranOutOfTime = groupsOf(*data).size() != 1 && stop();
  return Certificate(data);
}

}  // namespace detail

Certificate certify(const CellPtr& cell, const WorkOptions& options, const std::optional<Certificate>& earlier) {
  return detail::runWithin(
      options, [&](const detail::StopCondition& stop) { return detail::certifyUntil(cell, options, earlier, stop); });
}

}  // namespace ompl::bimanual
