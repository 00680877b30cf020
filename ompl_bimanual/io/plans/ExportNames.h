#pragma once

#include "ompl_bimanual/trajectory/Export.h"
#include "ompl_bimanual/validity/CellModel.h"

namespace ompl::bimanual::detail {

/// The URDFs' names, led by their arm's where the two arms' would clash. A joint that both share comes once.
struct ExportNames {
  /// Throws InputError if two joints would get one name, an unknown one is renamed, or a controller has no joint.
  ExportNames(const CellModel& cell, const Ros2Options& options);

  struct Column {
    std::string name;
    std::string controller;  ///< An arm's name, "shared", or empty for that of both arms.
    Eigen::Index index;      ///< In BothArms.
  };

  /// Of one controller, or of all.
  std::vector<std::string> names(const std::optional<std::string>& controller = {}) const;
  std::vector<double> pick(const BothArms& values, const std::optional<std::string>& controller = {}) const;
  const Column& columnOf(int arm, int joint) const { return joints[columns_[arm][joint]]; }

  std::vector<Column> joints;
  std::vector<std::string> controllers;
  std::array<std::string, 2> grippers;

 private:
  void rename(const CellModel& cell, const Ros2Options& options);

  std::array<std::vector<std::size_t>, 2> columns_;
};

}  // namespace ompl::bimanual::detail
