#include "ompl_bimanual/holds/HoldsAlongPath.h"

#include "ompl_bimanual/robot/NumericalIk.h"

namespace ompl::bimanual::detail {
namespace {

/// What letting go, backing off and approaching add to the way between two holds, in radians of joint travel.
constexpr double kRegraspCost = 1;
/// How much a hold loses by ending far from home, when nothing is known of what follows.
constexpr double kHomeWeight = 0.3;

}  // namespace

HoldsAlongPath::HoldsAlongPath(HoldsAtPose& holdsHere, int arm, const ObjectPath& path, const HoldOptions& options)
    : holdsAtStart_(holdsHere),
      search_(holdsHere.search()),
      index_(arm),
      arm_(search_.cell.arm(arm)),
      path_(path),
      options_(options),
      byPairs_(search_.cell.holds == CellOptions::Holds::Pairs),
      pool_(options.pool) {}

double HoldsAlongPath::nextSurcharge() {
  while (waiting_.empty() && fetch()) {
  }
  if (waiting_.empty()) return INFINITY;
  return admitted.empty() ? 0 : waiting_.back().cost - admitted.front().cost;
}

HoldAlongPath& HoldsAlongPath::admitNext() {
  admitted.push_back({waiting_.back()});
  waiting_.pop_back();
  return admitted.back();
}

bool HoldsAlongPath::admitFirstGood() {
  while (admitted.empty() && std::isfinite(nextSurcharge()) && !search_.stop()) {
    if (byPairs_)
      admitNext();
    else
      sift();
  }
  return !admitted.empty();
}

bool HoldsAlongPath::isGood(HoldAlongPath& track) {
  if (track.state != HoldAlongPath::State::Unchecked) return track.state == HoldAlongPath::State::Good;
  const bool good = check(track);
  // The paper's way follows the path anew for each pair, and drops only holds that are of no use at the start.
  if (!byPairs_ || (!good && !holdsAtStart_.backedOff(index_, track.site)))
    track.state = good ? HoldAlongPath::State::Good : HoldAlongPath::State::Bad;
  return good;
}

bool HoldsAlongPath::fetch() {
  const int first = fetched_;
  fetched_ =
      std::min(pool_, isShared() ? holdsAtStart_.countInParallel(index_, pool_) : holdsAtStart_.count(index_, pool_));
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

void HoldsAlongPath::sift() {
  const int count = static_cast<int>(waiting_.size());
  std::mutex lock;
  std::map<int, HoldAlongPath> good;
  const auto endsSearch = [&](int rank) {
    HoldAlongPath track{waiting_[count - 1 - rank]};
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

double HoldsAlongPath::costOf(int site) const {
  const Hold& first = holdsAtStart_.hold(index_, site);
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

double HoldsAlongPath::costTo(const Configuration* neighbour, const Joints& q) const {
  if (neighbour == nullptr) return kHomeWeight * (q - arm_.home).norm();
  const Joints& other = neighbour->arms[index_];
  return isSame(q, other) ? 0 : kRegraspCost + (q - other).norm();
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
  if (!holdsAtStart_.canHold(index_, track.site)) return false;
  bool collided = false;
  if (follows(track, 0, collided)) return true;
  return collided && arm_.flangeFrame > 6 && (follows(track, kSwing, collided) || follows(track, -kSwing, collided));
}

/// Backing off is the dearest test and the likeliest to pass, so it comes last.
bool HoldsAlongPath::follows(HoldAlongPath& track, double swing, bool& collided) {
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
  const auto& start = holdsAtStart_.backedOff(index_, track.site);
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

}  // namespace ompl::bimanual::detail
