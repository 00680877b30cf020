#include "ompl_bimanual/manipulation/CertifiedRoute.h"

#include "ompl_bimanual/chain/ClosedChain.h"
#include "ompl_bimanual/chain/Cover.h"
#include "ompl_bimanual/manipulation/ShortRoute.h"
#include "ompl_bimanual/planners/Slide.h"
#include "ompl_bimanual/planners/TypeB.h"
#include "ompl_bimanual/transit/Transit.h"

namespace ompl::bimanual::detail {
namespace {

bool contains(const std::vector<int>& group, int component) {
  return std::ranges::find(group, component) != group.end();
}

/// A stored transfer is checked again before use: the file may be wrong, and the user may have added a constraint.
bool isValid(const Problem& problem, const Waypoints& motion) {
  const auto chain = ClosedChain::at(problem.cell, motion.front());
  return chain && chain->isFeasible(motion.front()) &&
         allInSpreadOrder(static_cast<int>(motion.size()) - 1, [&](int i) {
           return !problem.stop() && chain->allowsLine(motion[i], motion[i + 1]) &&
                  passes(problem.filter, motion[i], motion[i + 1]);
         });
}

}  // namespace

CertifiedRoute::CertifiedRoute(base::SpaceInformationPtr information, const CertificateData& data, Problem& problem)
    : information_(std::move(information)), data_(data), problem_(problem), usable_(data.transfers.size(), true) {}

std::optional<Transfers> CertifiedRoute::find(const Search& search, const Configuration& goal, int effort) {
  const Configuration& start = problem_.start;
  const auto groups = groupsOf(data_);
  failure_ = "the certificate has no graspable placements";
  // Sliding in is cheap, so every group gets that chance before any gets a search for a new transfer.
  for (const bool newTransfers : {false, true}) {
    for (const std::vector<int>& group : groups) {
      auto first = enter(search, start, group, effort);
      auto last = enter(search, goal, group, effort);
      if (newTransfers && (first || last || &group == groups.data())) {
        if (!first) first = transferIn(search, start, group, effort);
        if (first && !last) last = transferIn(search, goal, group, effort);
      }
      if (first && last) {
        failure_ = "no way along the certificate's transfers was found";
        if (auto legs = walk(search, *first, *last, goal, effort)) return legs;
      } else if (groups.size() > 1) {
        failure_ = "the certificate is incomplete, and does not join the start to the goal";
      } else {
        failure_ = std::string("the ") + (first ? "goal" : "start") +
                   " can be grasped, but no slide or transfer away from it was found";
      }
    }
  }
  // Both may lie in a sliver of their own.
  if (!onOneLevel(start.object, goal.object)) return std::nullopt;
  return planSlide(search, start.object, goal.object, {&start, &goal, nullptr, {effort}}, problem_.random);
}

/// Once transits have failed, the object may be hemming in an arm. It is then first moved away from there.
std::optional<CertifiedRoute::Entry> CertifiedRoute::enter(const Search& search, const Configuration& end,
                                                           const std::vector<int>& group, int effort) const {
  auto slid = slideIn(search, end.object, group, effort);
  if (slid && effort > 1 && !(search.unreached[0].empty() && search.unreached[1].empty()))
    if (auto moved = transferIn(search, end, group, effort)) return moved;
  return slid;
}

std::optional<CertifiedRoute::Entry> CertifiedRoute::slideIn(const Search& search, const Pose& pose,
                                                             const std::vector<int>& group, int effort) const {
  const GraspableSet& set = data_.graspable;
  for (const auto& [component, gridCell, distance] :
       set.near(search.cell, pose, 24 * static_cast<std::size_t>(effort))) {
    if (!contains(group, component) || search.stop()) continue;
    const Pose target = set.poseOf(search.cell, set.components[component], gridCell);
    if (isSame(pose, target) ||
        !coverPath(search, straightPath(search.cell, pose, target), {.trials = 100 * effort}).stuckAt)
      return Entry{{}, {component, pose}};
  }
  return std::nullopt;
}

std::optional<CertifiedRoute::Entry> CertifiedRoute::transferIn(const Search& search, const Configuration& end,
                                                                const std::vector<int>& group, int effort) const {
  const GraspableSet& set = data_.graspable;
  Random& random = problem_.random;
  std::vector<Pose> landings;
  std::vector<int> owners;
  for (const auto& [component, gridCell, distance] : set.near(search.cell, end.object, 60)) {
    if (!contains(group, component)) continue;
    landings.push_back(set.poseOf(search.cell, set.components[component], gridCell));
    owners.push_back(component);
  }
  for (const int component : group) {
    const std::vector<Pose> more = sampleLandings(search.cell, set, {component}, 100 * effort, random);
    landings.insert(landings.end(), more.begin(), more.end());
    owners.resize(landings.size(), component);
  }
  Search trying = search;
  const auto isReached = [&](const Transfers& legs, const Pose& landing) {
    return joinTransfers(trying, end, legs, search.cell.home(landing), {std::min(effort, 2)}, random).has_value();
  };
  HoldsAtPose holdsHere(trying, end.object);
  const std::vector<std::size_t> ranked = rankLandings(holdsHere, end, landings);
  const HoldOptions options{.before = &end, .pool = queryPool(search.cell), .trials = 50 * effort};
  for (int rank = 0; rank < std::min<std::ptrdiff_t>(std::ssize(ranked), 30L * effort) && !search.stop(); ++rank) {
    const Pose& landing = landings[ranked[rank]];
    auto leg = straightTransfer(holdsHere, landing, options, true);
    if (!leg && onOneLevel(end.object, landing) && rank % 30 == 0)
      if (auto slid = planSlide(trying, end.object, landing, {&end, nullptr, nullptr, {effort}}, random);
          slid && isReached(*slid, landing))
        return Entry{std::move(*slid), {owners[ranked[rank]], landing}};
    if (!leg && rank % 5 == 0)
      leg = plannedTransfer(information_, holdsHere, landing, options, SearchBudget{effort}.treeIterations, random);
    if (leg && isReached({*leg}, landing)) return Entry{{std::move(*leg)}, {owners[ranked[rank]], landing}};
  }
  return std::nullopt;
}

std::optional<std::vector<Crossing>> CertifiedRoute::validRoute(const Port& from, const Port& to) {
  while (auto route = routeBetween(problem_.cell, data_, from, to, usable_)) {
    const auto broken = std::ranges::find_if(
        *route, [&](const Crossing& c) { return !isValid(problem_, data_.transfers[c.transfer].motion); });
    if (broken == route->end()) return route;
    usable_[broken->transfer] = false;
  }
  return std::nullopt;
}

std::optional<Transfers> CertifiedRoute::walk(const Search& search, const Entry& first, const Entry& last,
                                              const Configuration& goal, int effort) {
  const auto route = validRoute(first.port, last.port);
  if (!route) return std::nullopt;
  Transfers legs = first.legs;
  const auto slideTo = [&](const Configuration& next) {
    const Configuration here = legs.empty() ? problem_.start : legs.back().motion.back();
    const auto slide =
        planSlide(search, here.object, next.object, {&here, &next, &data_.graspable, {effort}}, problem_.random);
    if (slide) legs.insert(legs.end(), slide->begin(), slide->end());
    return slide.has_value();
  };
  for (const auto& [transfer, backwards] : *route) {
    const Waypoints& stored = data_.transfers[transfer].motion;
    const Transfer leg{backwards ? reversed(stored) : stored, std::nullopt};
    if (!slideTo(leg.motion.front())) return std::nullopt;
    legs.push_back(leg);
  }
  const Transfers exit = reversed(last.legs);
  if (!slideTo(exit.empty() ? goal : exit.front().motion.front())) return std::nullopt;
  legs.insert(legs.end(), exit.begin(), exit.end());
  return legs;
}

}  // namespace ompl::bimanual::detail
