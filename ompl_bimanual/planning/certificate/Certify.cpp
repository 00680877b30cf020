#include "ompl_bimanual/planning/certificate/Certify.h"

#include "ompl_bimanual/base/Deadline.h"
#include "ompl_bimanual/base/Parallel.h"
#include "ompl_bimanual/planning/certificate/Groups.h"
#include "ompl_bimanual/planning/certificate/PatchCover.h"
#include "ompl_bimanual/planning/certificate/Refinement.h"
#include "ompl_bimanual/planning/certificate/Remedy.h"
#include "ompl_bimanual/planning/certificate/Renewal.h"
#include "ompl_bimanual/planning/certificate/TypeBEdges.h"

namespace ompl::bimanual {

namespace detail {
namespace {

constexpr int kRoundsPerRun = 8;
/// On the listed grasps. They complete most certificates, and later rounds refine the grasps where they have not.
constexpr int kListedRounds = 3;
/// So many refining rounds in a row with no gain end the run.
constexpr int kIdleRounds = 2;

/// Adds motions to the roadmap, a round at a time.
class RoadmapBuilder {
 public:
  RoadmapBuilder(const CellPtr& cell, CertificateData& data, std::vector<Witnesses> witnesses, const Roles& roles,
                 const StopCondition& stop)
      : data_(data),
        grasps_(std::make_shared<GraspSet>(*data.grasps)),
        planners_(cell, roles, stop, grasps_.get()),
        search_{cell->model(), *grasps_, stop, planners_.transitPlanner()},
        motions_(search_, data.graspable.grid) {
    data.grasps = grasps_;
    witnesses.resize(data.roadmap.levels.size());
    for (int level = 0; level < std::ssize(witnesses); ++level)
      covers_.emplace_back(motions_, level, data.roadmap.levels[level], std::move(witnesses[level]));
  }

  /// Keeps a transfer that was found elsewhere, on any grasps.
  void adopt(const Waypoints& transfer) {
    const auto chain = ClosedChain::at(search_.cell, transfer.front());
    for (int a = 0; a < 2 && chain; ++a)
      if (!graspOf(search_.cell.robot, a, (*grasps_)[a], transfer.front())) (*grasps_)[a].push_back(chain->grasp(a));
    add(transfer);
  }

  void round(bool refines, Random random) {
    const Stopwatch stopwatch;
    const Random own(random.seed());
    if (!refines)
      for (TypeBEdge& edge : findTypeBEdges(motions_, planners_, data_, own)) add(std::move(edge));
    else
      for (const Waypoints& motion : findRefinedTransfers(search_, planners_, data_, *grasps_, own)) add(motion);
    const double transfersTook = stopwatch.seconds();
    const std::uint32_t seed = random.seed();
    parallelFor(covers_.size(), [&](std::size_t level) {
      covers_[level].grow(data_.rounds, Random(seed, level));
      covers_[level].writeTo(data_.roadmap.levels[level]);
    });
    regroup(search_.cell, data_);
    if (!isJoinedToHome(data_)) joinHome(random);
    data_.seconds.transfers += transfersTook;
    data_.seconds.patches += stopwatch.seconds() - transfersTook;
  }

 private:
  void add(const Waypoints& motion) {
    if (auto edge = edgeAlong(motions_, motion)) add(std::move(*edge));
  }

  void add(TypeBEdge edge) {
    std::array<std::size_t, 2> levels{};
    for (int end = 0; end < 2; ++end) {
      const auto found = std::ranges::find(data_.roadmap.levels, edge.levels[end], &LevelRoadmap::level);
      if (found == data_.roadmap.levels.end() ||
          !std::ranges::binary_search(found->points, edge.ends[end]->candidates().front().point))
        return;
      levels[end] = found - data_.roadmap.levels.begin();
    }
    const NodeId first = covers_[levels[0]].addTransferEnd(std::move(edge.ends[0]));
    const NodeId last = covers_[levels[1]].addTransferEnd(std::move(edge.ends[1]));
    data_.roadmap.transfers.push_back({{first, last}, {}, std::move(edge.motion), std::move(edge.packed)});
  }

  void joinHome(Random& random) {
    constexpr int kTries = 40;
    for (int attempt = 0; attempt < kTries && !data_.mainPatches.empty() && !search_.stop(); ++attempt) {
      NodeId id = data_.mainPatches[random.below(data_.mainPatches.size())];
      id.node = static_cast<int>(random.below(data_.roadmap.patchOf(id).nodes.size()));
      const auto state = motions_.stateAt(data_.roadmap, id);
      auto waypoints = state ? planStoredTransit(motions_, search_.cell.home(state->object), *state,
                                                 SearchBudget::ofRound(data_.rounds), random)
                             : std::nullopt;
      if (!waypoints) continue;
      covers_[id.level].addFromHome(id, std::move(*waypoints));
      covers_[id.level].writeTo(data_.roadmap.levels[id.level]);
      return;
    }
  }

  CertificateData& data_;
  /// The certificate's, to which refinement adds.
  std::shared_ptr<GraspSet> grasps_;
  LocalPlanners planners_;
  Search search_;
  StoredMotions motions_;
  std::vector<PatchCover> covers_;
};

/// Returns the witnesses of each level.
std::vector<Witnesses> survey(const CellModel& cell, const WorkOptions& options, const StopCondition& stop,
                              CertificateData& data) {
  const Stopwatch stopwatch;
  const GraspSet* grasps = cell.grasping.grasps(GraspSpacing::Usual, stop);
  if (grasps == nullptr) return {};
  data.grasps = std::make_shared<GraspSet>(*grasps);
  data.seconds.grasps = stopwatch.seconds();
  if (options.progress)
    options.progress(fmt::format("grasps: {} and {}", (*data.grasps)[0].size(), (*data.grasps)[1].size()));
  auto found = surveyGrid({cell, *data.grasps, stop}, data.graspable.grid, options.progress);
  data.seconds.graspableSets = stopwatch.seconds() - data.seconds.grasps;
  if (!found) return {};
  data.surveyed = true;
  data.graspable = std::move(found->set);
  std::vector<Witnesses> witnesses;
  for (auto& [level, holds] : found->levels) {
    data.roadmap.levels.push_back({level, data.graspable.pointsOn(level)});
    witnesses.push_back(std::move(holds));
  }
  return witnesses;
}

/// What a certificate still lacks.
struct Shortfall {
  explicit Shortfall(const CertificateData& data)
      : coverage(kLeastCoverage - data.coverage),
        others(unreachedLevels(data).size() + (isJoinedToHome(data) ? 0 : 1)) {}

  /// A round that joins a few more specks brings the end no nearer.
  bool isWellBelow(const Shortfall& earlier) const {
    return others < earlier.others || (earlier.coverage > 0 && coverage < 0.85 * earlier.coverage);
  }

  double coverage;
  std::size_t others;
};

void requireSameCell(const Certificate& earlier, const CellModel& cell) {
  if (const std::string changes = changesSince(earlier.data().dependencies, cell); !changes.empty())
    reject("the certificate to resume is for another cell: changed are {}; certify afresh", changes);
}

/// `earlier` itself if time runs out.
Certificate renewed(const Certificate& earlier, const CellModel& cell, const Progress& progress,
                    const StopCondition& stop) {
  requireSameCell(earlier, cell);
  const GraspSet* grasps = cell.grasping.grasps(GraspSpacing::Usual, stop);
  const auto found =
      grasps != nullptr ? surveyGrid({cell, *grasps, stop}, earlier.data().graspable.grid, progress) : std::nullopt;
  if (!found) return earlier;
  const auto data = std::make_shared<CertificateData>(earlier.data());
  dropInvalidMotions(cell, *grasps, *data);
  takePointsOf(*found, cell, *data);
  return Certificate(data);
}

/// Surveys the grid unless `data` has been, and then searches for motions.
Certificate completed(const CellPtr& cell, const std::shared_ptr<CertificateData>& data,
                      const std::vector<Waypoints>& transfers, const WorkOptions& options, const Roles& roles,
                      const StopCondition& stop) {
  std::vector<Witnesses> witnesses;
  if (!data->surveyed) {
    data->graspable.grid = gridFor(cell->model());
    witnesses = survey(cell->model(), options, stop, *data);
  }
  RoadmapBuilder builder(cell, *data, std::move(witnesses), roles, stop);
  for (const Waypoints& transfer : transfers) builder.adopt(transfer);

  double listedGain = 0;
  bool isStalled = false;  // the last round tipped the object and grew trees, and still joined no large part
  for (int round = 0, idle = 0; data->surveyed && round < kRoundsPerRun && idle < kIdleRounds; ++round) {
    if (data->rounds > 0 && (whyIncomplete(*data).empty() || stop())) break;
    const Shortfall before(*data);
    // One more round like the last is cheaper, if it would do.
    const bool refines =
        isStalled || (data->rounds >= kListedRounds && (before.others > 0 || before.coverage > listedGain));
    builder.round(refines, Random(options.seed, data->rounds));
    if (stop()) break;
    ++data->rounds;
    const Shortfall after(*data);
    listedGain = refines ? 0 : before.coverage - after.coverage;
    idle = !refines || after.isWellBelow(before) ? 0 : idle + 1;
    isStalled = data->rounds > 1 && !after.isWellBelow(before) && lacksLargeParts(*data);
    // Refining is dear. It seldom helps after a round of it has joined next to nothing, or where nothing moves at all.
    if ((idle > 0 && (isStalled || after.coverage >= before.coverage)) || (data->rounds > 1 && !movesObject(*data)))
      idle = kIdleRounds;
    if (options.progress)
      options.progress(fmt::format("transfers: {} found, and {:.1f}% of the graspable points joined",
                                   data->roadmap.transfers.size(), 100 * data->coverage));
  }
  data->ranOutOfTime = !whyIncomplete(*data).empty() && stop();
  return Certificate(data);
}

}  // namespace

Certificate certifyUntil(const CellPtr& cell, const WorkOptions& options, const std::optional<Certificate>& earlier,
                         const Roles& roles, const StopCondition& stop) {
  if (earlier) requireSameCell(*earlier, cell->model());
  const auto data = std::make_shared<CertificateData>(
      earlier && earlier->data().surveyed ? earlier->data() : emptyCertificate(cell->model()));
  data->ranOutOfTime = false;
  data->misstatement.clear();
  data->remedy.clear();
  return completed(cell, data, {}, options, roles, stop);
}

Certificate certifyAround(const CellPtr& cell, const std::vector<Waypoints>& transfers) {
  return completed(cell, std::make_shared<CertificateData>(emptyCertificate(cell->model())), transfers, {}, {}, never);
}

}  // namespace detail

Certificate certify(const CellPtr& cell, const WorkOptions& options, const std::optional<Certificate>& earlier) {
  return certify(cell, options, earlier, {});
}

Certificate certify(const CellPtr& cell, const WorkOptions& options, const std::optional<Certificate>& earlier,
                    const PlannerRoles& roles) {
  detail::requireNoClutter(cell->scene());
  return detail::runWithin(options, [&](const detail::StopCondition& stop) {
    const bool mayBeOld = earlier && earlier->data().surveyed && earlier->data().rounds == 0;
    Certificate certificate = detail::certifyUntil(
        cell, options, mayBeOld ? detail::renewed(*earlier, cell->model(), options.progress, stop) : earlier, {roles},
        stop);
    if (certificate.isComplete() || stop()) return certificate;
    const auto explained = std::make_shared<detail::CertificateData>(certificate.data());
    explained->remedy = detail::findRemedy(*cell, *explained, stop);
    return Certificate(explained);
  });
}

}  // namespace ompl::bimanual
