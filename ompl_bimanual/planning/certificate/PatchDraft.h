#pragma once

#include <unordered_map>

#include "ompl_bimanual/planning/certificate/Roadmap.h"
#include "ompl_bimanual/validity/equilibrium/QuasiStaticCheck.h"

namespace ompl::bimanual::detail {

/// A patch that is still growing.
///
/// Finding the points at which its holds work is cheap, and checking a slide is not. So it floods the grid with
/// candidates, and a candidate becomes a node only when it is asked for.
class PatchDraft {
 public:
  struct Candidate {
    static constexpr int kUntried = -1;
    static constexpr int kUnreachable = -2;

    int point = 0;
    int depth = 0;  ///< Steps from the first.
    Configuration state;
    int node = kUntried;
  };
  /// How many more steps the flood may take past a cell. Negative keeps it out.
  using Allowance = std::function<int(int point, int left)>;

  /// Goes on with a stored patch.
  PatchDraft(const StoredMotions& motions, const Level& level, Patch patch);
  /// A patch of one node, if the holds are usable there.
  static std::unique_ptr<PatchDraft> rootedAt(const StoredMotions& motions, const Level& level, int point,
                                              const HoldPair& holds);

  const Patch& patch() const { return patch_; }
  const std::vector<Candidate>& candidates() const { return candidates_; }

  void flood(const Allowance& allowance);
  /// Makes a candidate a node, with those on the way to it, if the slides are valid and the arms can let go at each.
  bool confirm(int candidate);

 private:
  bool slidesTo(int from, int candidate);

  const StoredMotions& motions_;
  Level level_;
  Patch patch_;
  ClosedChain chain_;
  TransferValidator validator_;
  std::vector<Candidate> candidates_;
  std::unordered_map<int, int> candidateAt_;  // by point; -1 where the holds do not work
};

}  // namespace ompl::bimanual::detail
