#include "ompl_bimanual/cell/HoldSearch.h"

#include "ompl_bimanual/cell/ClosedChain.h"
#include "ompl_bimanual/robot/NumericalIk.h"

namespace ompl::bimanual::detail {
namespace {

/// What letting go, backing off and approaching add to the way between two holds, in radians of joint travel.
constexpr double kRegraspCost = 1;
/// How much a hold loses by ending far from home, when nothing is known of what follows.
constexpr double kHomeWeight = 0.3;
/// A hold is dropped after this many motions with it have failed the continuous check.
constexpr int kMostStrikes = 3;

/// A hold of the station, priced by the two ends of the path.
struct Offer {
  int site;
  double cost;
};

/// One arm following the path on one hold.
struct Track : Offer {
  enum class State : std::uint8_t { Unchecked, Good, Bad };

  State state = State::Unchecked;
  int strikes = 0;
  std::vector<Joints> joints{};
  std::array<Joints, 2> backedOff{};
};

/// One arm's tracks, handed out cheapest first and checked only when asked.
class Tracks {
 public:
  Tracks(Station& station, int arm, const ObjectPath& path, const LegOptions& options)
      : station_(station),
        search_(station.search()),
        index_(arm),
        arm_(search_.cell.arm(arm)),
        path_(path),
        options_(options),
        byPairs_(search_.cell.holds == CellOptions::Holds::Pairs),
        pool_(options.pool) {}

  /// How much more than the first the next would cost; infinite if there is none.
  double nextSurcharge() {
    while (waiting_.empty() && fetch()) {
    }
    if (waiting_.empty()) return INFINITY;
    return admitted.empty() ? 0 : waiting_.back().cost - admitted.front().cost;
  }

  Track& admitNext() {
    admitted.push_back({waiting_.back()});
    waiting_.pop_back();
    return admitted.back();
  }

  /// Drops offers up to the first good one, and admits that. The paper's way knows no such test of one arm.
  bool admitFirstGood() {
    while (admitted.empty() && std::isfinite(nextSurcharge()) && !search_.stop()) {
      if (byPairs_)
        admitNext();
      else
        sift();
    }
    return !admitted.empty();
  }

  bool isGood(Track& track) {
    if (track.state != Track::State::Unchecked) return track.state == Track::State::Good;
    const bool good = check(track);
    // The paper's way follows the path anew for each pair, and drops only holds that are of no use at the start.
    if (!byPairs_ || (!good && !station_.backedOff(index_, track.site)))
      track.state = good ? Track::State::Good : Track::State::Bad;
    return good;
  }

  const Hold& hold(const Track& track) const { return station_.hold(index_, track.site); }
  const Grasp& grasp(const Track& track) const { return search_.grasps[index_][hold(track).grasp]; }

  std::vector<Track> admitted;

 private:
  /// Searches for any hold are many and run side by side. One for the best is alone, and so shares out its work.
  bool isShared() const { return options_.pool > 1; }

  bool fetch() {
    const int first = fetched_;
    fetched_ = std::min(pool_, isShared() ? station_.countInParallel(index_, pool_) : station_.count(index_, pool_));
    pool_ = 4 * std::min(pool_, 1 << 24);
    waiting_.resize(fetched_ - first);
    std::atomic<bool> stopped = false;
    const auto price = [&](int i) {
      if (search_.stopsAt(i)) stopped = true;
      waiting_[i] = {first + i, stopped ? INFINITY : costOf(first + i)};
    };
    if (isShared())
      parallelFor(fetched_ - first, price);
    else
      for (int i = 0; i < fetched_ - first; ++i) price(i);
    std::erase_if(waiting_, [](const Offer& offer) { return std::isinf(offer.cost); });
    std::ranges::stable_sort(waiting_, std::greater{}, &Offer::cost);
    return fetched_ > first && !search_.stop();
  }

  /// admitFirstGood() among those that are waiting.
  void sift() {
    const int count = static_cast<int>(waiting_.size());
    std::mutex lock;
    std::map<int, Track> good;
    const auto endsSearch = [&](int rank) {
      Track track{waiting_[count - 1 - rank]};
      if (!isGood(track)) return search_.stop();
      const std::scoped_lock guard(lock);
      good.emplace(rank, std::move(track));
      return true;
    };
    int rank = isShared() ? parallelFindFirst(count, endsSearch) : 0;
    while (!isShared() && rank < count && !endsSearch(rank)) ++rank;
    if (good.contains(rank)) admitted.push_back(std::move(good.at(rank)));
    waiting_.resize(std::max(0, count - 1 - rank));
  }

  /// Infinite if the hold does not fit the far end.
  double costOf(int site) const {
    const Hold& first = station_.hold(index_, site);
    if (path_.size() > 2 && !search_.mayHold(index_, first.grasp, path_[path_.size() / 2])) return INFINITY;
    Hold last = first;
    if (path_.size() > 1 && !search_.follow(index_, last, path_.back())) return INFINITY;
    if (!fitsLimits(arm_, last.q, last.q)) return INFINITY;
    JointSpan span(first.q);
    span.include(last.q);
    // A joint may go the long way round, which only the whole track shows.
    auto turns = span.turnsToFit(arm_, wantedTurns(first.q, last.q));
    const double detour = turns ? 0 : kPi;
    if (!turns) turns = JointSpan(first.q).turnsToFit(arm_, wantedTurns(first.q, last.q));
    if (!turns) return INFINITY;
    const double transits = costTo(options_.before, first.q + *turns) + costTo(options_.after, last.q + *turns);
    const double penalty = std::max(search_.penaltyOf(index_, first), search_.penaltyOf(index_, last));
    return detour + (last.q - first.q).norm() + transits + penalty;
  }

  double costTo(const Configuration* neighbour, const Joints& q) const {
    if (neighbour == nullptr) return kHomeWeight * (q - arm_.home).norm();
    const Joints& other = neighbour->arms[index_];
    return isSame(q, other) ? 0 : kRegraspCost + (q - other).norm();
  }

  Joints wantedTurns(const Joints& first, const Joints& last) const {
    Joints toBefore = (options_.before != nullptr ? options_.before->arms[index_] : arm_.home) - first;
    Joints toAfter = (options_.after != nullptr ? options_.after->arms[index_] : arm_.home) - last;
    const auto isWholeTurns = [](const Joints& gap) {
      return std::ranges::all_of(gap, [](double angle) { return std::abs(nearestTurn(angle, 0)) < 1e-6; });
    };
    if (options_.before != nullptr && isWholeTurns(toBefore)) return toBefore;
    if (options_.after != nullptr && isWholeTurns(toAfter)) return toAfter;
    const double share = options_.after != nullptr ? 0.5 : kHomeWeight / (1 + kHomeWeight);
    return toBefore + share * (toAfter - toBefore);
  }

  /// An arm with spare joints that hits something on the way tries again, swinging them one way and then the other.
  bool check(Track& track) {
    constexpr double kSwing = 0.8;
    if (!station_.canHold(index_, track.site)) return false;
    bool collided = false;
    if (follows(track, 0, collided)) return true;
    return collided && arm_.flangeFrame > 6 && (follows(track, kSwing, collided) || follows(track, -kSwing, collided));
  }

  /// Backing off is the dearest test and the likeliest to pass, so it comes last.
  bool follows(Track& track, double swing, bool& collided) {
    Hold moving = hold(track);
    JointSpan span(moving.q);
    track.joints = {moving.q};
    Joints drift = Joints::Zero(arm_.size());
    for (std::size_t i = 1; i < path_.size(); ++i) {
      if (swing != 0) drift = selfMotion(arm_, moving.q, drift);
      moving.q += swing / static_cast<double>(std::max<std::size_t>(4, path_.size() - 1)) * drift;
      if (!search_.follow(index_, moving, path_[i])) return false;
      if (!options_.endsOnly && (moving.q - track.joints.back()).cwiseAbs().maxCoeff() > kLargestJump) return false;
      track.joints.push_back(moving.q);
      span.include(moving.q);
      if (!fitsLimits(arm_, span.low, span.high)) return false;
    }
    collided = !allInSpreadOrder(static_cast<int>(path_.size()) - 1, [&](int i) {
      return search_.canHold(index_, {moving.grasp, moving.branch, track.joints[i + 1]}, path_[i + 1]);
    });
    if (collided) return false;
    const auto& start = station_.backedOff(index_, track.site);
    const auto end = start && path_.size() > 1 ? search_.backedOff(index_, moving, path_.back()) : start;
    if (!start || !end) return false;
    span.include(*start);
    span.include(*end);
    const auto turns = span.turnsToFit(arm_, wantedTurns(track.joints.front(), track.joints.back()));
    if (!turns) return false;
    for (Joints& q : track.joints) q += *turns;
    track.backedOff = {*start + *turns, *end + *turns};
    return true;
  }

  Station& station_;
  const Search& search_;
  int index_;
  const Arm& arm_;
  const ObjectPath& path_;
  const LegOptions& options_;
  bool byPairs_;
  int pool_;
  int fetched_ = 0;
  std::vector<Offer> waiting_;  // the cheapest is last
};

class PairSearch {
 public:
  PairSearch(Station& station, const ObjectPath& path, const LegOptions& options)
      : search_(station.search()),
        cell_(search_.cell),
        path_(path),
        options_(options),
        trials_(options.trials),
        tracks_{Tracks(station, 0, path, options), Tracks(station, 1, path, options)} {
    constexpr std::size_t kMostUps = 5;
    const std::size_t stride = std::max<std::size_t>(1, path.size() / kMostUps);
    for (std::size_t i = 0; i < path.size(); i += stride)
      if (options.mustCarry ||
          (path.size() > 1 && cell_.hull.lowest(path[i]) > cell_.hull.lowest(path[0]) + 2 * kRestingTolerance))
        airborneUps_.emplace_back(path[i].linear().row(2));
    if (!airborneUps_.empty())
      for (const Pose* end : {&path.front(), &path.back()}) airborneUps_.emplace_back(end->linear().row(2));
  }

  std::optional<Leg> run() {
    if (!bothArmsHaveTracks()) return std::nullopt;
    for (int arm = 0;;) {
      Track& fresh = tracks_[arm].admitted.back();
      for (Track& other : tracks_[1 - arm].admitted) {
        if (fresh.state == Track::State::Bad || trials_ <= 0) break;
        if (auto leg = tryPair(arm == 0 ? std::array{&fresh, &other} : std::array{&other, &fresh})) return leg;
      }
      if (fresh.state == Track::State::Bad) tracks_[arm].admitted.pop_back();
      const std::array surcharges{tracks_[0].nextSurcharge(), tracks_[1].nextSurcharge()};
      arm = surcharges[1] < surcharges[0] ? 1 : 0;
      if (trials_ <= 0 || !std::isfinite(surcharges[arm]) || search_.stop()) return std::nullopt;
      tracks_[arm].admitNext();
    }
  }

 private:
  /// The arm that must stretch more goes first, being the likelier to have none.
  bool bothArmsHaveTracks() {
    const Vector3 com = apply(path_.back(), cell_.load.com);
    const auto stretch = [&](int a) { return (com - cell_.arm(a).reach.shoulder).norm() / cell_.arm(a).reach.radius; };
    const int harder = stretch(1) > stretch(0) ? 1 : 0;
    return tracks_[harder].admitFirstGood() && tracks_[1 - harder].admitFirstGood();
  }

  std::optional<Leg> tryPair(const std::array<Track*, 2>& pair) {
    constexpr double kQuickTrial = 0.005;
    constexpr double kBalanceTrial = 0.2;
    constexpr double kMotionTrial = 5;
    if (pair[0]->state == Track::State::Bad || pair[1]->state == Track::State::Bad) return std::nullopt;
    const Grasp& first = tracks_[0].grasp(*pair[0]);
    const Grasp& second = tracks_[1].grasp(*pair[1]);
    trials_ -= kQuickTrial;
    if (!airborneUps_.empty() && !mayCarry(cell_.load, first, second, airborneUps_)) return std::nullopt;
    if (!tracks_[0].isGood(*pair[0]) || !tracks_[1].isGood(*pair[1])) return std::nullopt;
    trials_ -= kBalanceTrial;
    if (!balances(first, second)) return std::nullopt;
    trials_ -= 1;
    Waypoints states;
    states.reserve(path_.size());
    for (std::size_t i = 0; i < path_.size(); ++i)
      states.push_back({path_[i], {pair[0]->joints[i], pair[1]->joints[i]}, {first.grip, second.grip}});
    if (!armsKeepApart(states, pair)) return std::nullopt;

    HoldPair holds{tracks_[0].hold(*pair[0]), tracks_[1].hold(*pair[1])};
    for (int a = 0; a < 2; ++a) holds[a].q = states.back().arms[a];
    if (options_.endsOnly || path_.size() == 1) return Leg{states, holds};
    const ClosedChain chain(cell_, {first, second}, {holds[0].branch, holds[1].branch});
    if (auto motion = chain.realise(states, search_.filter, search_.stop)) return Leg{std::move(*motion), holds};
    trials_ -= kMotionTrial;
    for (Track* track : pair)
      if (++track->strikes == kMostStrikes) track->state = Track::State::Bad;
    return std::nullopt;
  }

  bool armsKeepApart(const Waypoints& states, const std::array<Track*, 2>& pair) const {
    const Scope scope = Scope::onlyBetweenArms();
    const bool apart = allInSpreadOrder(static_cast<int>(states.size()), [&](int i) {
      return cell_.checker().isFree(states[i], scope) && (!search_.filter || search_.filter(states[i]));
    });
    for (int end = 0; apart && end < (states.size() > 1 ? 2 : 1); ++end) {
      Configuration open = end == 0 ? states.front() : states.back();
      open.grippers = {cell_.arm(0).gripper.open, cell_.arm(1).gripper.open};
      const Configuration away{open.object, {pair[0]->backedOff[end], pair[1]->backedOff[end]}, open.grippers};
      if (!cell_.checker().isFree(open, away, scope) || !passes(search_.filter, open, away)) return false;
    }
    return apart;
  }

  /// At a few places only: ClosedChain::realise() checks every step.
  bool balances(const Grasp& first, const Grasp& second) const {
    const bool carriedEnds = options_.mustCarry || options_.endsOnly;
    if (!carriedEnds && path_.size() <= 4) return true;
    Balance balance(cell_, first, second);
    if (carriedEnds) return balance.carries(path_.front()) && balance.carries(path_.back());
    const std::size_t steps = path_.size() - 1;
    return std::ranges::all_of(std::array{steps / 2, std::size_t{0}, steps - 1, steps / 4, 3 * steps / 4},
                               [&](std::size_t i) { return balance.moves(path_[i], path_[i + 1]); });
  }

  const Search& search_;
  const CellModel& cell_;
  const ObjectPath& path_;
  const LegOptions& options_;
  double trials_;
  std::array<Tracks, 2> tracks_;
  std::vector<Vector3> airborneUps_;
};

}  // namespace

Legs reversed(Legs legs) {
  std::ranges::reverse(legs);
  for (Leg& leg : legs) {
    std::ranges::reverse(leg.motion);
    for (int a = 0; a < 2 && leg.holds; ++a) (*leg.holds)[a].q = leg.motion.back().arms[a];
  }
  return legs;
}

std::optional<Leg> findLeg(Station& station, const ObjectPath& path, const LegOptions& options) {
  return PairSearch(station, path, options).run();
}

int queryPool(const CellModel& cell) {
  return cell.solver(0).isExhaustive() && cell.solver(1).isExhaustive() ? 4096 : 96;
}

}  // namespace ompl::bimanual::detail
