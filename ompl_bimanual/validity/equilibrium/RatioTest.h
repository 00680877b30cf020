#pragma once

namespace ompl::bimanual::detail {

/// Arrays of columns are filled up with zeros to a multiple of this, so that whole vector registers fit.
constexpr int kColumnPadding = 8;

/// The columns of a linear program. Row r of column i is at `entries[r * stride + i]`.
struct ProgramColumns {
  const double* entries;
  int stride;
  int rows;
  int count;
  double* reducedCosts;
};

struct Entering {
  int column = -1;  ///< -1 if there is none.
  double step = 0;
};

/// The dual simplex method's step along `way`, which has a value for each row. Lowers the reduced costs by that step.
///
/// This is Harris's ratio test: of the steps that are all but the shortest, the firmest pivot wins. Two grippers that
/// are almost in line offer many tiny ones, which would ruin the inverse. `gains` is scratch space for each column.
Entering takeDualStep(const ProgramColumns& columns, const double* way, double* gains);

}  // namespace ompl::bimanual::detail
