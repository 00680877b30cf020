#include "ompl_bimanual/motion/transit/Shortcut.h"

#include "ompl_bimanual/validity/collision/CollisionChecker.h"

namespace ompl::bimanual::detail {
namespace {

/// The index of the first point beyond `length`.
std::ptrdiff_t indexAfter(const std::vector<double>& lengths, double length) {
  return std::min(std::ranges::upper_bound(lengths, length) - lengths.begin(), std::ssize(lengths) - 1);
}

/// The stretch between two lengths, with each coordinate `shares` of the way to being straight.
VectorPath straightened(const VectorPath& path, const std::vector<double>& lengths, double begin, double end,
                        const Eigen::ArrayXd& shares) {
  const Eigen::VectorXd first = pointAt(path, lengths, begin);
  const Eigen::VectorXd last = pointAt(path, lengths, end);
  VectorPath stretch{first};
  for (auto i = indexAfter(lengths, begin); !(shares == 1).all() && i < indexAfter(lengths, end); ++i) {
    const Eigen::VectorXd straight = first + (lengths[i] - begin) / (end - begin) * (last - first);
    stretch.emplace_back(path[i].array() + shares * (straight - path[i]).array());
  }
  stretch.push_back(last);
  return stretch;
}

}  // namespace

std::vector<double> lengthsAlong(const VectorPath& path) {
  std::vector<double> lengths{0};
  for (std::size_t i = 1; i < path.size(); ++i) lengths.push_back(lengths.back() + (path[i] - path[i - 1]).norm());
  return lengths;
}

Eigen::VectorXd pointAt(const VectorPath& path, const std::vector<double>& lengths, double length) {
  if (length >= lengths.back()) return path.back();
  const auto i = indexAfter(lengths, length);
  return path[i - 1] + (length - lengths[i - 1]) / (lengths[i] - lengths[i - 1]) * (path[i] - path[i - 1]);
}

void dropCorners(VectorPath& path, const LineTest& isFree) {
  for (std::ptrdiff_t i = 0; i + 2 < std::ssize(path); ++i) {
    for (auto j = std::ssize(path) - 1; j > i + 1; --j) {
      if (!isFree(path[i], path[j])) continue;
      path.erase(path.begin() + i + 1, path.begin() + j);
      break;
    }
  }
}

void shorten(VectorPath& path, const LineTest& isFree, int attempts, Random& random, const StopCondition& stop) {
  constexpr double kLeastGain = 0.03;
  for (int attempt = 0; attempt < attempts && path.size() > 2 && !stop(); ++attempt) {
    const std::vector<double> lengths = lengthsAlong(path);
    // The ends of the path are drawn more often than other places: the longest stretches gain the most.
    const auto draw = [&] { return lengths.back() * std::clamp(random.uniform(-0.3, 1.3), 0.0, 1.0); };
    const auto [begin, end] = std::minmax({draw(), draw()});
    Eigen::ArrayXd shares = Eigen::ArrayXd::Ones(path[0].size());
    for (double& share : shares)
      if (attempt % 3 != 2) share = random.below(3) == 0 ? 1 : 0;
    if (end - begin < kLeastGain) continue;
    const VectorPath stretch = straightened(path, lengths, begin, end, shares);
    if (lengthsAlong(stretch).back() > end - begin - kLeastGain ||
        !allInSpreadOrder(static_cast<int>(stretch.size()) - 1,
                          [&](int i) { return isFree(stretch[i], stretch[i + 1]); }))
      continue;
    VectorPath shorter(path.begin(), path.begin() + indexAfter(lengths, begin));
    shorter.insert(shorter.end(), stretch.begin(), stretch.end());
    shorter.insert(shorter.end(), path.begin() + indexAfter(lengths, end), path.end());
    shorter.erase(
        std::ranges::unique(shorter, [](const auto& a, const auto& b) { return (a - b).norm() < 1e-9; }).begin(),
        shorter.end());
    path = std::move(shorter);
  }
}

}  // namespace ompl::bimanual::detail
