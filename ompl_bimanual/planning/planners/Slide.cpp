#include "ompl_bimanual/planning/planners/Slide.h"

#include "ompl_bimanual/motion/chain/Cover.h"
#include "ompl_bimanual/motion/transit/Shortcut.h"

namespace ompl::bimanual::detail {
namespace {

class Slide {
 public:
  Slide(const Search& search, const Pose& from, const Pose& to, const SlideOptions& options)
      : search_(search), cell_(search.cell), from_(from), to_(to), options_(options) {}

  /// Through some poses on the way.
  std::optional<Transfers> through(const std::vector<Pose>& poses) const {
    ObjectPath path{from_};
    for (std::size_t i = 0; i <= poses.size(); ++i) {
      const Pose& next = i < poses.size() ? poses[i] : to_;
      if (!isSame(path.back(), next)) {
        const ObjectPath stretch = straightPath(cell_, path.back(), next);
        path.insert(path.end(), stretch.begin() + 1, stretch.end());
      }
    }
    Cover cover = coverPath(search_, path,
                            {.before = options_.before,
                             .after = options_.after,
                             .pool = queryPool(cell_.robot),
                             .trials = options_.budget.pairs()});
    return cover.stuckAt ? std::nullopt : std::optional(std::move(cover.transfers));
  }

  /// RRT-Connect over (x, y, θ), where a motion is valid if it can be covered.
  std::optional<Transfers> bySampling(const Level& level, Random& random) const {
    const Vector3 scale(2 / cell_.robot.reach(), 2 / cell_.robot.reach(), 1);
    const auto poseAt = [&](const Eigen::VectorXd& point) {
      return cell_.resting.poseAt(level, point.cwiseQuotient(scale));
    };
    const Vector3 first = cell_.resting.coordinates(from_, level.placementClass).cwiseProduct(scale);
    Vector3 last = cell_.resting.coordinates(to_, level.placementClass).cwiseProduct(scale);
    last.z() = nearestTurn(last.z(), first.z());
    if (options_.budget.scale > 1 && random.below(2) == 0)
      last.z() -= std::copysign(kTurn, last.z() - first.z());  // the long way round
    const LineTest covered = [&](const auto& a, const auto& b) {
      return std::abs(a.z() - b.z()) < 0.9 * kPi &&
             !coverPath(search_, straightPath(cell_, poseAt(a), poseAt(b)), {.trials = kProbePairs}).stuckAt;
    };
    VectorProblem problem{cell_.workspace().min().cwiseProduct(scale), cell_.workspace().max().cwiseProduct(scale),
                          options_.range, covered,
                          [&](const auto& point) { return findHolds(search_, poseAt(point)).has_value(); }};
    if (const auto& sample = cell_.validator.hooks().sample)
      problem.draw = [&] {
        Vector3 point = cell_.resting.coordinates(sample().object, level.placementClass).cwiseProduct(scale);
        point.z() = nearestTurn(point.z(), (first.z() + last.z()) / 2);
        return Eigen::VectorXd(point);
      };
    problem.low.z() = std::min(first.z(), last.z()) - kPi / 2;
    problem.high.z() = std::max(first.z(), last.z()) + kPi / 2;
    auto path = connectVectors(problem, first, last, options_.budget.slideSamples(), random, search_.stop);
    if (!path) return std::nullopt;
    dropCorners(*path, covered);
    std::vector<Pose> poses;
    std::transform(path->begin() + 1, path->end() - 1, std::back_inserter(poses), poseAt);
    return through(poses);
  }

 private:
  const Search& search_;
  const CellModel& cell_;
  const Pose& from_;
  const Pose& to_;
  const SlideOptions& options_;
};

}  // namespace

std::optional<Transfers> planSlide(const Search& search, const Pose& from, const Pose& to, const SlideOptions& options,
                                   Random& random) {
  const Slide slide(search, from, to, options);
  auto transfers = slide.through({});
  const auto level = search.cell.resting.levelOf(from);
  if (!transfers && level) transfers = slide.bySampling(*level, random);
  return transfers;
}

}  // namespace ompl::bimanual::detail
