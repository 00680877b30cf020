#include "ompl_bimanual/apps/viewer/Track.h"

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <string>
#include <vector>

#include "ompl_bimanual/io/files/Base64.h"

// Each value becomes a whole number of counts. Its next step is predicted to be the last one, stretched by the ratio
// of their times. Only the miss is stored, which for a smooth motion fits in one byte. web/track.js makes the same
// prediction, and gets the same number since it takes only one division and one product of doubles.

namespace ompl::bimanual::detail {
namespace {

std::vector<double> trackRow(const Configuration& state) {
  std::vector<double> row;
  const auto add = [&](const auto& values) { row.insert(row.end(), values.begin(), values.end()); };
  add(state.arms[0]);
  add(state.arms[1]);
  add(state.grippers);
  add(Vector3(state.object.translation()));
  add(Eigen::Quaterniond(state.object.linear()).coeffs());
  return row;
}

/// The sign goes into the lowest bit. Each byte then has seven bits, and its eighth says that more follow.
void appendMiss(double miss, std::string& bytes) {
  auto folded = static_cast<std::uint64_t>(miss < 0 ? -2 * miss - 1 : 2 * miss);
  for (; folded >= 128; folded /= 128) bytes += static_cast<char>(128 + folded % 128);
  bytes += static_cast<char>(folded);
}

}  // namespace

Json trackView(std::span<const Waypoint> waypoints, double start) {
  constexpr double kMostStretch = 4;
  // A faulty plan may hold any number. Within this, every miss is still exact in a double.
  constexpr double kMostCounts = 1e14;
  const auto& [first, second] = waypoints.front().configuration.arms;
  std::vector scales(first.size() + second.size(), 1e5);
  scales.insert(scales.end(), 2, 1e9);
  scales.insert(scales.end(), 7, 1e6);

  std::vector<double> times;
  std::vector<double> counts(scales.size());
  std::vector<double> steps(scales.size());
  std::string misses;
  for (std::size_t i = 0; i < waypoints.size(); ++i) {
    times.push_back(start + waypoints[i].time);
    const double before = i < 2 ? 0 : times[i - 1] - times[i - 2];
    const double stretch = before > 0 ? std::clamp((times[i] - times[i - 1]) / before, 0.0, kMostStretch) : 0;
    const std::vector<double> row = trackRow(waypoints[i].configuration);
    for (std::size_t column = 0; column < row.size(); ++column) {
      const double count = std::fmax(-kMostCounts, std::fmin(std::round(row[column] * scales[column]), kMostCounts));
      appendMiss(count - counts[column] - std::floor(steps[column] * stretch), misses);
      steps[column] = count - counts[column];
      counts[column] = count;
    }
  }
  return {{"joints", {first.size(), second.size()}},
          {"scales", scales},
          {"times", packed(times)},
          {"misses", toBase64(misses)}};
}

}  // namespace ompl::bimanual::detail
