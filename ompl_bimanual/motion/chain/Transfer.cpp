#include "ompl_bimanual/motion/chain/Transfer.h"

#include "ompl_bimanual/motion/chain/ClosedChain.h"

namespace ompl::bimanual::detail {
namespace {

/// A hold is dropped after this many motions with it have failed the continuous check.
constexpr int kMostFailedMotions = 3;
/// For a level carry, pairs that could bear so many times the weight come first, if each of their holds costs at most
/// so many short moves more.
constexpr double kWantedCarry = 3.2;
constexpr double kMovesForReserve = 1.5;
constexpr double kLevelCosine = 0.98;

class PairSearch {
 public:
  PairSearch(HoldsAtPose& holdsHere, const ObjectPath& path, const HoldOptions& options)
      : search_(holdsHere.search()),
        cell_(search_.cell),
        path_(path),
        options_(options),
        mustCarry_(options.mustCarry || cell_.rules.lifts()),
        trials_(options.trials),
        tracks_{HoldsAlongPath(holdsHere, 0, path, options), HoldsAlongPath(holdsHere, 1, path, options)} {
    constexpr std::size_t kMostUps = 5;
    const std::size_t stride = std::max<std::size_t>(1, path.size() / kMostUps);
    for (std::size_t i = 0; i < path.size(); i += stride)
      if (mustCarry_ || (path.size() > 1 &&
                         cell_.object.hull.lowest(path[i]) > cell_.object.hull.lowest(path[0]) + 2 * kRestingTolerance))
        airborneUps_.emplace_back(path[i].linear().row(2));
    if (!airborneUps_.empty())
      for (const Pose* end : {&path.front(), &path.back()}) airborneUps_.emplace_back(end->linear().row(2));
    // In a flip the reserve changes all the way, and few pairs have much of it throughout. Where a way round must
    // be searched for, few pairs get through at all.
    wantsReserve_ =
        options.pool > 1 && !options.endsOnly && !airborneUps_.empty() &&
        std::ranges::all_of(airborneUps_, [&](const Vector3& up) { return up.dot(airborneUps_[0]) > kLevelCosine; });
  }

  std::optional<Transfer> run() {
    if (!bothArmsFollow()) return std::nullopt;
    for (int arm = 0;;) {
      HoldAlongPath& fresh = tracks_[arm].admitted.back();
      for (HoldAlongPath& other : tracks_[1 - arm].admitted) {
        if (fresh.state == HoldAlongPath::State::Bad || trials_ <= 0) break;
        if (auto transfer = tryPair(arm == 0 ? std::array{&fresh, &other} : std::array{&other, &fresh}))
          return transfer;
      }
      if (fresh.state == HoldAlongPath::State::Bad && weak_.empty()) tracks_[arm].admitted.pop_back();
      const std::array surcharges{tracks_[0].nextSurcharge(), tracks_[1].nextSurcharge()};
      arm = surcharges[1] < surcharges[0] ? 1 : 0;
      if (wantsReserve_ &&
          (trials_ <= options_.trials / 2.0 || surcharges[arm] > kMovesForReserve * cell_.robot.shortMoveSeconds()))
        if (auto transfer = tryWeakPairs()) return transfer;
      if (trials_ <= 0 || !std::isfinite(surcharges[arm]) || search_.stop()) return std::nullopt;
      tracks_[arm].admitNext();
    }
  }

 private:
  /// The arm that must stretch more goes first, being the likelier to have none.
  bool bothArmsFollow() {
    const Vector3 com = apply(path_.back(), cell_.object.load.com);
    const auto extension = [&](int a) {
      return (com - cell_.arm(a).reach.shoulder).norm() / cell_.arm(a).reach.radius;
    };
    const int harder = extension(1) > extension(0) ? 1 : 0;
    for (const int arm : {harder, 1 - harder}) {
      if (tracks_[arm].admitFirstGood()) continue;
      note(arm == 0 ? HoldFailure::FirstArm : HoldFailure::SecondArm);
      return false;
    }
    note(HoldFailure::TooWeak);
    return true;
  }

  void note(HoldFailure test) const {
    if (options_.failure != nullptr) *options_.failure = std::max(*options_.failure, test);
  }

  std::optional<Transfer> tryWeakPairs() {
    wantsReserve_ = false;
    trials_ = options_.trials;
    for (const auto& [first, second] : weak_) {
      if (trials_ <= 0) break;
      if (auto transfer = tryPair({&tracks_[0].admitted[first], &tracks_[1].admitted[second]})) return transfer;
    }
    return std::nullopt;
  }

  bool hasReserve(const Grasp& first, const Grasp& second) const {
    const Load heavier{cell_.object.load.com, kWantedCarry * cell_.object.load.weight, cell_.object.load.grippers};
    return mayCarry(heavier, first, second, airborneUps_) && Equilibrium(heavier, first, second).holds(airborneUps_[0]);
  }

  std::optional<Transfer> tryPair(const std::array<HoldAlongPath*, 2>& pair) {
    constexpr double kQuickTrial = 0.005;
    constexpr double kBalanceTrial = 0.2;
    constexpr double kMotionTrial = 5;
    if (pair[0]->state == HoldAlongPath::State::Bad || pair[1]->state == HoldAlongPath::State::Bad) return std::nullopt;
    const Grasp& first = tracks_[0].grasp(*pair[0]);
    const Grasp& second = tracks_[1].grasp(*pair[1]);
    trials_ -= kQuickTrial;
    if (tracks_[0].hold(*pair[0]).stance != tracks_[1].hold(*pair[1]).stance) return std::nullopt;
    if (!airborneUps_.empty() && !mayCarry(cell_.object.load, first, second, airborneUps_)) return std::nullopt;
    if (!tracks_[0].isGood(*pair[0]) || !tracks_[1].isGood(*pair[1])) return std::nullopt;
    if (wantsReserve_ && !hasReserve(first, second)) {
      weak_.push_back({static_cast<std::size_t>(pair[0] - tracks_[0].admitted.data()),
                       static_cast<std::size_t>(pair[1] - tracks_[1].admitted.data())});
      return std::nullopt;
    }
    trials_ -= kBalanceTrial;

    Waypoints states;
    states.reserve(path_.size());
    for (std::size_t i = 0; i < path_.size(); ++i)
      states.push_back({path_[i], {pair[0]->joints[i], pair[1]->joints[i]}, {first.grip, second.grip}});
    if (!balances(first, second, states)) return std::nullopt;
    trials_ -= 1;
    note(HoldFailure::ArmsMeet);
    if (!armsKeepApart(states, pair)) return std::nullopt;
    note(HoldFailure::NoMotion);

    HoldPair holds = movedTo({tracks_[0].hold(*pair[0]), tracks_[1].hold(*pair[1])}, states.back());
    if (options_.endsOnly || path_.size() == 1) return Transfer{states, holds};
    const ClosedChain chain(cell_, {first, second}, {holds[0].branch, holds[1].branch});
    if (auto motion = options_.realise ? options_.realise(states) : chain.realise(states, search_.stop)) {
      holds = movedTo(holds, motion->back());
      return Transfer{std::move(*motion), holds};
    }
    trials_ -= kMotionTrial;
    for (HoldAlongPath* track : pair)
      if (++track->failedMotions == kMostFailedMotions) track->state = HoldAlongPath::State::Bad;
    return std::nullopt;
  }

  bool armsKeepApart(const Waypoints& states, const std::array<HoldAlongPath*, 2>& pair) const {
    const Scope scope = Scope::onlyBetweenArms();
    const bool apart = cell_.validator.statesAreValid(states, scope);
    for (int end = options_.staysHeld ? 1 : 0; apart && end < (states.size() > 1 ? 2 : 1); ++end) {
      Configuration open = end == 0 ? states.front() : states.back();
      open.grippers = {cell_.arm(0).command.open, cell_.arm(1).command.open};
      const Configuration away{open.object, {pair[0]->backedOff[end], pair[1]->backedOff[end]}, open.grippers};
      if (!cell_.validator.isValid(open, away, scope)) return false;
    }
    return apart;
  }

  /// At a few places only: ClosedChain::realise() checks every step.
  bool balances(const Grasp& first, const Grasp& second, const Waypoints& states) const {
    const bool carriedEnds = mustCarry_ || options_.endsOnly;
    if (!carriedEnds && path_.size() <= 4) return true;
    QuasiStaticCheck statics(cell_, first, second);
    if (carriedEnds) return statics.carries(states.front()) && statics.carries(states.back());
    const std::size_t steps = path_.size() - 1;
    return std::ranges::all_of(std::array{steps / 2, std::size_t{0}, steps - 1, steps / 4, 3 * steps / 4},
                               [&](std::size_t i) { return statics.moves(states[i], states[i + 1]); });
  }

  const Search& search_;
  const CellModel& cell_;
  const ObjectPath& path_;
  const HoldOptions& options_;
  bool mustCarry_;
  double trials_;
  std::array<HoldsAlongPath, 2> tracks_;
  std::vector<Vector3> airborneUps_;
  bool wantsReserve_ = false;
  /// The pairs that were passed over for that, by their indices among the admitted.
  std::vector<std::array<std::size_t, 2>> weak_;
};

}  // namespace

Transfers reversed(Transfers transfers) {
  std::ranges::reverse(transfers);
  for (Transfer& transfer : transfers) {
    std::ranges::reverse(transfer.motion);
    if (transfer.holds) transfer.holds = movedTo(*transfer.holds, transfer.motion.back());
  }
  return transfers;
}

std::optional<Transfer> findTransfer(HoldsAtPose& holdsHere, const ObjectPath& path, const HoldOptions& options) {
  return PairSearch(holdsHere, path, options).run();
}

int queryPool(const Robot& robot) { return robot.hasQuickSolvers() ? 4096 : 96; }

ClosedChain chainOf(const Search& search, const HoldPair& holds) {
  return {search.cell,
          {search.grasps[0][holds[0].grasp], search.grasps[1][holds[1].grasp]},
          {holds[0].branch, holds[1].branch}};
}

BatchMask canLetGo(const Search& search, std::span<const HoldPair> holds, std::span<const Pose> objects) {
  struct Release {
    Configuration open;
    Configuration away;
    Configuration halfOpen;
  };
  boost::container::static_vector<Release, kMostReleases> releases;
  Batch<Line> lines;
  const BatchMask reached = keepBits(firstBits(holds.size()), [&](int i) {
    const Configuration home = search.cell.home(objects[i]);
    Release release{home, home, home};
    for (int a = 0; a < 2; ++a) {
      const Hold& hold = holds[i][a];
      const auto retreated = search.retreated(a, hold, objects[i]);
      if (!retreated || !search.cell.arm(a).withinLimits(*retreated)) return false;
      release.open.arms[a] = release.halfOpen.arms[a] = hold.q;
      release.away.arms[a] = *retreated;
      release.halfOpen.grippers[a] = search.cell.robot.bodies[a].halfOpened(search.grasps[a][hold.grasp].grip);
    }
    const Release& kept = releases.emplace_back(release);
    lines.insert(lines.end(), {{&kept.open, &kept.away}, {&kept.halfOpen}});
    return true;
  });
  const BatchMask free = search.cell.validator.whichAreValid(
      spanOf(lines), {.object = false, .grippersOnObject = false, .margin = kPlanningMargin});
  const auto isAllowed = [&](int i) { return (free >> 2 * i & 3U) == 3U; };
  return unpackBits(keepBits(firstBits(releases.size()), isAllowed), reached);
}

}  // namespace ompl::bimanual::detail
