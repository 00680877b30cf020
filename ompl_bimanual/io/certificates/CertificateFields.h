#pragma once

#include "ompl_bimanual/io/files/Base64.h"
#include "ompl_bimanual/io/files/JsonField.h"
#include "ompl_bimanual/planning/certificate/CertificateData.h"

namespace ompl::bimanual::detail {

// What the formats of a certificate's file share. Readers throw InputError.

constexpr int kLargestIndex = 1 << 30;
/// The xyz and quat_xyzw of a pose.
constexpr std::size_t kPoseColumns = 7;
/// A grasp is a pose and a grip, and then these whole numbers.
constexpr std::size_t kContactColumns = 18;

Pose poseInRow(std::span<const double> row);
/// `contacts` is the class, the half gap, and x and z of four corners on each pad, in micrometres of the tool's frame.
Grasp graspInRow(std::span<const double> poseAndGrip, std::span<const std::int32_t> contacts);
void appendGrasp(const Grasp& grasp, std::vector<double>& posesAndGrips, std::vector<std::int32_t>& contacts);

/// Points as runs: the first of each, then its length.
std::vector<int> runsOf(const std::vector<int>& points);

/// Reads the fields that name a level and its grid points.
class LevelReader {
 public:
  LevelReader(const CellModel& cell, const JsonField& root, const PlacementGrid& grid);

  /// Nothing for a facet of a round side, which format 2 took for a class.
  std::optional<Component> read(const JsonField& field);

 private:
  const CellModel& cell_;
  const PlacementGrid& grid_;
  std::vector<std::optional<int>> classes_;
  int pointsLeft_ = kMostGridPoints;
};

/// Rows of finite numbers, from base64.
template <typename Number>
std::vector<Number> rowsIn(const JsonField& field, std::size_t columns) {
  auto numbers =
      field.value().is_string() ? unpacked<Number>(field.value().get_ref<const std::string&>()) : std::nullopt;
  if (!numbers || numbers->size() % columns != 0 ||
      !std::ranges::all_of(*numbers, [](Number n) { return std::isfinite(n); }))
    field.expected("base64 of whole rows of " + std::to_string(columns) + " finite numbers");
  return std::move(*numbers);
}

}  // namespace ompl::bimanual::detail
