#pragma once

#include "ompl_bimanual/cell/CellModel.h"
#include "ompl_bimanual/trajectory/Export.h"

namespace ompl::bimanual::detail {

/// The URDFs' names, led by their arm's where the two arms' would clash. A joint that both share comes once.
struct ExportNames {
  /// Throws InputError if two joints would get one name, or an unknown one is renamed.
  ExportNames(const CellModel& cell, const Ros2Options& options);

  struct Column {
    std::string name;
    int arm;
    Eigen::Index index;  ///< In BothArms.
  };

  /// Of one arm, or of both.
  std::vector<std::string> names(std::optional<int> arm = {}) const;
  std::vector<double> pick(const BothArms& values, std::optional<int> arm = {}) const;

  std::vector<Column> joints;
  std::array<std::string, 2> grippers;
};

}  // namespace ompl::bimanual::detail
