#pragma once

#include <unordered_map>

#include "ompl_bimanual/certificate/Roadmap.h"
#include "ompl_bimanual/chain/QuasiStaticCheck.h"

namespace ompl::bimanual::detail {

/// A patch that is still growing.
///
/// Finding the cells at which its holds work is cheap, and checking a slide is not. So it floods the grid with spots,
/// and a spot becomes a node only when it is asked for.
class PatchDraft {
 public:
  struct Spot {
    static constexpr int kUntried = -1;
    static constexpr int kUnreachable = -2;

    int cell;
    int depth;  ///< Steps from the first.
    Configuration state;
    int node = kUntried;
  };
  /// How many more steps the flood may take past a cell. Negative keeps it out.
  using Allowance = std::function<int(int cell, int left)>;

  /// Goes on with a stored patch.
  PatchDraft(const StoredMotions& motions, const Level& level, Patch patch);
  /// A patch of one node, if the holds are usable there.
  static std::unique_ptr<PatchDraft> rootedAt(const StoredMotions& motions, const Level& level, int cell,
                                              const HoldPair& holds);

  const Patch& patch() const { return patch_; }
  const std::vector<Spot>& spots() const { return spots_; }

  void flood(const Allowance& allowance);
  /// Makes a spot a node, with those on the way to it, if the slides are valid and the arms can let go at each.
  bool confirm(int spot);

 private:
  bool slidesTo(int from, int spot);

  const StoredMotions& motions_;
  Level level_;
  Patch patch_;
  ClosedChain chain_;
  QuasiStaticCheck statics_;
  std::vector<Spot> spots_;
  std::unordered_map<int, int> spotAt_;  // by cell; -1 where the holds do not work
};

}  // namespace ompl::bimanual::detail
