#pragma once

#include "ompl_bimanual/base/Random.h"
#include "ompl_bimanual/motion/holds/SearchBudget.h"
#include "ompl_bimanual/planning/certificate/PatchChoice.h"
#include "ompl_bimanual/planning/certificate/PatchDraft.h"
#include "ompl_bimanual/planning/certificate/Survey.h"

namespace ompl::bimanual::detail {

/// Covers the graspable points of one level by patches, and joins those by transits where they overlap.
///
/// The first patches are rooted at the ends of Type B transfers. Every other patch is rooted at an uncovered point next
/// to the cover, and is kept only if a transit joins it on, so that what is covered is also reached.
class PatchCover {
 public:
  /// Goes on with `stored`, which is level `index` of the roadmap.
  PatchCover(const StoredMotions& motions, int index, const LevelRoadmap& stored, Witnesses witnesses);

  /// Roots a patch at the end of a transfer. grow() spreads it.
  NodeId addTransferEnd(std::unique_ptr<PatchDraft> draft);
  void addFromHome(const NodeId& id, PackedJoints waypoints) {
    transits_.push_back({std::nullopt, id, std::move(waypoints)});
  }
  /// One try at each point that is not covered, and at joining what is apart. Later rounds search longer for transits.
  void grow(int round, Random random);
  void writeTo(LevelRoadmap& stored) const;

 private:
  enum class Status : std::uint8_t { Outside, Uncovered, Covered };
  struct Entry {
    std::unique_ptr<PatchDraft> draft;
    int component;
    double secondsToTransfer;
    bool isSpread = true;
  };
  struct Place {
    int patch;
    int candidate;
  };
  struct Hub {
    double seconds;
    int candidate;
    Place other;
  };

  void spread(int patch);
  bool coverPoint(int point, bool isIsland);
  std::vector<Probe> probesAround(int point);
  std::vector<HoldPair> hintsAt(int point) const;
  /// The best hub with each other patch, best first.
  std::vector<Hub> hubsOf(int patch) const;
  /// Joins a patch to each component that it overlaps, and to `extra` more patches for shorter routes.
  bool link(int patch, int extra);
  bool planHub(int patch, const Hub& hub);
  /// Makes nodes of a patch's candidates on uncovered points, and offers all its candidates as hubs.
  void settle(int patch);
  int neighboursThatAre(int point, Status status) const;

  const StoredMotions& motions_;
  int index_;
  Level level_;
  std::vector<int> points_;
  Witnesses witnesses_;
  std::vector<Status> status_;
  std::vector<Entry> entries_;
  std::unordered_map<int, std::vector<Place>> placesAt_;
  std::vector<StoredTransit> transits_;
  int round_ = 0;
  Random random_{0};
};

/// A transit from `from` to `to`, as it is stored, if one is found that is still valid in that form.
std::optional<PackedJoints> planStoredTransit(const StoredMotions& motions, const Configuration& from,
                                              const Configuration& to, const SearchBudget& budget, Random& random);

}  // namespace ompl::bimanual::detail
