#pragma once

#include "ompl_bimanual/io/files/JsonField.h"
#include "ompl_bimanual/validity/CellModel.h"

namespace ompl::bimanual::detail {

/// The levels and nests that a page shows, and what it calls them and the poses in them.
class Places {
 public:
  /// It has those in `used`, the nests, the levels of the named placements, and a level of each class.
  Places(const CellModel& cell, std::vector<Level> used);

  /// `level` must be one of them.
  std::size_t indexOf(const Level& level) const;
  std::string nameOf(const Level& level) const;
  /// The nest, placement or region that `pose` is at, or else what it is like, or else its position.
  std::string nameOf(const Pose& pose) const;

  /// A list of `Level`s of web/data.d.ts.
  Json view() const;

 private:
  /// Of the scene's placements.
  std::vector<std::string> namesOn(const Level& level) const;
  std::string likenessOf(const Level& level) const;
  Pose exampleOf(const Level& level) const;
  Pose portraitOf(const Level& level) const;

  const CellModel& cell_;
  std::vector<Level> levels_;
};

}  // namespace ompl::bimanual::detail
