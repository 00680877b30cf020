#include "ompl_bimanual/motion/holds/HoldsAlongPath.h"

#include "ompl_bimanual/model/kinematics/NumericalIk.h"

namespace ompl::bimanual::detail {
namespace {

/// What letting go, backing off and approaching add to the way between two holds, in short moves.
constexpr double kRegraspMoves = 0.3;
/// How much a hold loses by ending far from home, when nothing is known of what follows.
constexpr double kHomeWeight = 0.5;

/// A track takes about this many times as long as its chord.
constexpr double kCurving = 1.1;

constexpr int kScreenedAtOnce = kBlockLanes;

}  // namespace

HoldsAlongPath::HoldsAlongPath(HoldsAtPose& holdsHere, int arm, const ObjectPath& path, const HoldOptions& options)
    : holdsAtStart_(holdsHere),
      search_(holdsHere.search()),
      index_(arm),
      arm_(search_.cell.arm(arm)),
      pace_(search_.cell.robot.paces[arm]),
      path_(path),
      options_(options),
      byPairs_(search_.cell.options.holds == CellOptions::Holds::Pairs),
      pool_(options.pool) {}

double HoldsAlongPath::nextSurcharge() {
  while (!waiting_.empty() || fetch()) {
    if (waiting_.empty()) continue;
    const PricedHold candidate = waiting_.back();
    if (!candidate.isScreened && !byPairs_) {
      screen();
    } else if (compares() && candidate.priced < 0) {
      waiting_.pop_back();
      reprice(candidate);
    } else {
      break;
    }
  }
  if (waiting_.empty()) return INFINITY;
  return admitted.empty() ? 0 : waiting_.back().cost - admitted.front().cost;
}

HoldAlongPath& HoldsAlongPath::admitNext() {
  const PricedHold& candidate = waiting_.back();
  admitted.push_back(candidate.priced < 0 ? HoldAlongPath{candidate} : std::move(priced_[candidate.priced]));
  waiting_.pop_back();
  return admitted.back();
}

bool HoldsAlongPath::admitFirstGood() {
  while (admitted.empty() && std::isfinite(nextSurcharge()) && !search_.stop()) {
    if (HoldAlongPath& next = admitNext(); !byPairs_ && !isGood(next)) admitted.pop_back();
  }
  return !admitted.empty();
}

bool HoldsAlongPath::isGood(HoldAlongPath& track) {
  if (track.state != HoldAlongPath::State::Unchecked) return track.state == HoldAlongPath::State::Good;
  const bool good = check(track);
  // The paper's way follows the path anew for each pair, and drops only holds that are of no use at the start.
  if (!byPairs_ || (!good && !holdsAtStart_.backedOff(index_, track.hold)))
    track.state = good ? HoldAlongPath::State::Good : HoldAlongPath::State::Bad;
  return good;
}

bool HoldsAlongPath::fetch() {
  const int first = fetched_;
  fetched_ = std::min(pool_, holdsAtStart_.count(index_, pool_));
  pool_ = 4 * std::min(pool_, 1 << 24);
  for (int begin = first; begin < fetched_ && !search_.stop(); begin += kBatchLimit) {
    Batch<HoldAt> atEnd;
    for (int hold = begin; hold < std::min(fetched_, begin + static_cast<int>(kBatchLimit)); ++hold)
      atEnd.push_back({holdsAtStart_.hold(index_, hold), &path_.back()});
    BatchMask fitting = keepBits(firstBits(atEnd.size()), [&](int i) {
      return path_.size() <= 2 || search_.mayHold(index_, atEnd[i].hold, path_[path_.size() / 2]);
    });
    if (path_.size() > 1) fitting = search_.follow(index_, atEnd, fitting);
    while (fitting != 0) {
      const int i = takeBit(fitting);
      if (const double cost = costOf(holdsAtStart_.hold(index_, begin + i), atEnd[i].hold); std::isfinite(cost))
        waiting_.push_back({begin + i, cost});
    }
  }
  std::ranges::sort(waiting_, std::greater{},
                    [](const PricedHold& candidate) { return std::pair(candidate.cost, candidate.hold); });
  return fetched_ > first && !search_.stop();
}

void HoldsAlongPath::screen() {
  Batch<int> holds;
  auto first = waiting_.end();
  while (first != waiting_.begin() && std::ssize(holds) < kScreenedAtOnce)
    if (!(--first)->isScreened) holds.push_back(first->hold);
  BatchMask good = firstBits(holds.size());
  // Spare joints may be elsewhere by the time that they get there, and a slow solver pays only for a comparison.
  if (!arm_.hasSpareJoints() && (compares() || search_.cell.robot.hasQuickSolvers())) {
    for (const std::size_t at : {path_.size() - 1, (path_.size() - 1) / 2}) {
      // Shared joints are where a stance has them only at the ends.
      if (at == 0 || good == 0 || (arm_.sharedJoints > 0 && at + 1 < path_.size())) break;
      Batch<HoldAt> moved;
      for (const int hold : holds) moved.push_back({holdsAtStart_.hold(index_, hold), &path_[at]});
      good = search_.canHold(index_, moved, search_.follow(index_, moved, good));
    }
  }
  Batch<int> left;
  for (BatchMask each = good; each != 0;) left.push_back(holds[takeBit(each)]);
  good = unpackBits(holdsAtStart_.canHold(index_, spanOf(left)), good);
  std::size_t next = holds.size();
  auto kept = first;
  for (auto candidate = first; candidate != waiting_.end(); ++candidate)
    if (std::exchange(candidate->isScreened, true) || hasBit(good, --next)) *kept++ = *candidate;
  waiting_.erase(kept, waiting_.end());
}

void HoldsAlongPath::reprice(const PricedHold& candidate) {
  HoldAlongPath track{candidate};
  if (!isGood(track)) return;
  const Joints& first = track.joints.front();
  const Joints& last = track.joints.back();
  const double penalty = std::max(search_.penaltyOf(index_, {hold(track).grasp, hold(track).branch, first}),
                                  search_.penaltyOf(index_, {hold(track).grasp, hold(track).branch, last}));
  track.cost = std::lerp(pace_.atLeast(first, last), pace_.along(track.joints), kLeftByOptimiser) +
               costTo(options_.before, first) + costTo(options_.after, last) + penalty * pace_.shortMoveSeconds();
  const PricedHold priced{candidate.hold, track.cost, true, static_cast<int>(priced_.size())};
  priced_.push_back(std::move(track));
  waiting_.insert(std::ranges::upper_bound(waiting_, priced.cost, std::greater{}, &PricedHold::cost), priced);
  if (std::ssize(priced_) % options_.compared != 0) return;
  // Enough have been compared, so the rest wait until those have had their turn.
  for (PricedHold& other : waiting_)
    if (other.priced < 0) other.cost += 4 * pace_.shortMoveSeconds();
  std::ranges::stable_sort(waiting_, std::greater{}, &PricedHold::cost);
}

double HoldsAlongPath::costOf(const Hold& first, const Hold& last) const {
  if (!fitsLimits(arm_, last.q, last.q)) return INFINITY;
  JointSpan span(first.q);
  span.include(last.q);
  // A joint may go the long way round, which only the whole track shows.
  auto turns = span.turnsToFit(arm_, wantedTurns(first.q, last.q));
  const double detour = turns ? 0 : 1;
  if (!turns) turns = JointSpan(first.q).turnsToFit(arm_, wantedTurns(first.q, last.q));
  if (!turns) return INFINITY;
  const double transits = costTo(options_.before, first.q + *turns) + costTo(options_.after, last.q + *turns);
  const double penalty = std::max(search_.penaltyOf(index_, first), search_.penaltyOf(index_, last));
  return kCurving * pace_.between(first.q, last.q) + transits + (detour + penalty) * pace_.shortMoveSeconds();
}

double HoldsAlongPath::costTo(const Configuration* neighbour, const Joints& q) const {
  if (neighbour == nullptr) return kHomeWeight * pace_.between(q, arm_.home);
  const Joints& other = neighbour->arms[index_];
  // Less than a short move gains nothing, since the other arm seldom takes less.
  return isSame(q, other)
             ? pace_.shortMoveSeconds()
             : kRegraspMoves * pace_.shortMoveSeconds() + std::max(pace_.shortMoveSeconds(), pace_.between(q, other));
}

Joints HoldsAlongPath::wantedTurns(const Joints& first, const Joints& last) const {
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
bool HoldsAlongPath::check(HoldAlongPath& track) {
  constexpr double kSwing = 0.8;
  if (!holdsAtStart_.canHold(index_, track.hold)) return false;
  bool collided = false;
  if (follows(track, 0, collided)) return true;
  return collided && arm_.hasSpareJoints() && (follows(track, kSwing, collided) || follows(track, -kSwing, collided));
}

bool HoldsAlongPath::trace(HoldAlongPath& track, double swing) const {
  Hold moving = hold(track);
  JointSpan span(moving.q);
  track.joints.reserve(path_.size());
  track.joints = {moving.q};
  Joints drift = Joints::Zero(arm_.size());
  const Joints lastShared = search_.cell.stances.at(moving.stance, path_.back());
  const Joints sharedTravel = lastShared - moving.q.head(arm_.sharedJoints);
  for (std::size_t i = 1; i < path_.size(); ++i) {
    if (swing != 0) drift = selfMotion(search_.cell.robot.heldArm(index_), moving.q, drift);
    moving.q += swing / static_cast<double>(std::max<std::size_t>(4, path_.size() - 1)) * drift;
    const double left = 1 - static_cast<double>(i) / static_cast<double>(path_.size() - 1);
    if (!search_.follow(index_, moving, path_[i], lastShared - left * sharedTravel)) return false;
    if (!options_.endsOnly && (moving.q - track.joints.back()).cwiseAbs().maxCoeff() > kLargestJump) return false;
    track.joints.push_back(moving.q);
    span.include(moving.q);
    if (!fitsLimits(arm_, span.low, span.high)) return false;
  }
  return true;
}

/// Backing off is the dearest test and the likeliest to pass, so it comes last.
bool HoldsAlongPath::follows(HoldAlongPath& track, double swing, bool& collided) {
  if (!trace(track, swing)) return false;
  const Hold moving{hold(track).grasp, hold(track).branch, track.joints.back()};
  Waypoints states;
  states.reserve(path_.size() - 1);
  for (std::size_t i = 1; i < path_.size(); ++i)
    states.push_back(search_.holding(index_, {moving.grasp, moving.branch, track.joints[i]}, path_[i]));
  collided = !search_.cell.validator.statesAreValid(states, Scope::oneArm(index_, false));
  for (std::size_t next = 0; next < states.size() && !collided;) {
    JointsBatch joints;
    while (next < states.size() && joints.size() < kBatchLimit) joints.push_back(&states[next++].arms[index_]);
    collided = search_.cell.validator.whichAreRegular(index_, joints) != firstBits(joints.size());
  }
  if (collided) return false;
  const auto start =
      options_.staysHeld ? std::optional(track.joints.front()) : holdsAtStart_.backedOff(index_, track.hold);
  const auto end = start && path_.size() > 1 ? search_.backedOff(index_, moving, path_.back()) : start;
  if (!start || !end) return false;
  JointSpan span(*start);
  for (const Joints& q : track.joints) span.include(q);
  span.include(*end);
  const auto turns = span.turnsToFit(arm_, wantedTurns(track.joints.front(), track.joints.back()));
  if (!turns) return false;
  for (Joints& q : track.joints) q += *turns;
  track.backedOff = {*start + *turns, *end + *turns};
  return true;
}

}  // namespace ompl::bimanual::detail
