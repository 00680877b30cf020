#pragma once

// Values cross between the languages as copies. Those handed to Python are read-only, so that changing one fails
// where it would otherwise do nothing.

#include <nanobind/nanobind.h>
#include <nanobind/ndarray.h>
#include <nanobind/stl/array.h>
#include <nanobind/stl/filesystem.h>
#include <nanobind/stl/map.h>
#include <nanobind/stl/optional.h>
#include <nanobind/stl/string.h>
#include <nanobind/stl/variant.h>
#include <nanobind/stl/vector.h>

#include "ompl_bimanual/geometry/Pose.h"
#include "ompl_bimanual/robot/Joints.h"

namespace ompl::bimanual::python {

namespace nb = nanobind;

using Array = nb::ndarray<nb::numpy, const double, nb::c_contig>;

/// `values` are in row-major order.
inline Array arrayOf(std::vector<double> values, std::initializer_list<std::size_t> shape) {
  auto* kept = new std::vector<double>(std::move(values));
  const nb::capsule owner(kept, [](void* vector) noexcept { delete static_cast<std::vector<double>*>(vector); });
  return {kept->data(), shape, owner};
}

template <typename Matrix>
void appendRows(std::vector<double>& values, const Matrix& matrix) {
  for (Eigen::Index row = 0; row < matrix.rows(); ++row)
    for (Eigen::Index column = 0; column < matrix.cols(); ++column) values.push_back(matrix(row, column));
}

/// Fills an Eigen matrix from whatever NumPy takes for an array. False if that fails, or has another shape.
template <typename Matrix>
bool readMatrix(nb::handle source, Matrix& matrix) {
  Array array;
  try {
    if (!nb::try_cast(nb::module_::import_("numpy").attr("asarray")(source, "float64"), array)) return false;
  } catch (const nb::python_error&) {
    return false;
  }
  if (array.ndim() != (Matrix::IsVectorAtCompileTime ? 1 : 2)) return false;
  const auto rows = static_cast<Eigen::Index>(array.shape(0));
  if (Matrix::RowsAtCompileTime == Eigen::Dynamic ? rows > Matrix::MaxRowsAtCompileTime : rows != matrix.rows())
    return false;
  if (array.ndim() == 2 && std::cmp_not_equal(array.shape(1), matrix.cols())) return false;
  matrix.resize(rows, matrix.cols());
  const double* next = array.data();
  for (Eigen::Index row = 0; row < rows; ++row)
    for (Eigen::Index column = 0; column < matrix.cols(); ++column) matrix(row, column) = *next++;
  return true;
}

template <typename Matrix>
nb::handle writeMatrix(const Matrix& matrix) {
  std::vector<double> values;
  appendRows(values, matrix);
  const std::size_t rows = matrix.rows();
  const std::size_t columns = matrix.cols();
  return nb::cast(Matrix::IsVectorAtCompileTime ? arrayOf(values, {rows}) : arrayOf(values, {rows, columns})).release();
}

template <typename Item>
using Tuple = nb::typed<nb::tuple, Item, nb::ellipsis>;

template <typename Items>
Tuple<typename Items::value_type> tupleOf(const Items& items) {
  return nb::borrow<Tuple<typename Items::value_type>>(nb::tuple(nb::cast(items, nb::rv_policy::copy)));
}

/// A field that reads as a tuple, and is assigned any sequence.
template <typename Class, typename Item>
void bindSequence(nb::class_<Class>& type, const char* name, std::vector<Item> Class::* field, const char* doc) {
  type.def_prop_rw(
      name, [field](const Class& self) { return tupleOf(self.*field); },
      [field](Class& self, const std::vector<Item>& items) { self.*field = items; }, doc);
}

}  // namespace ompl::bimanual::python

// NOLINTBEGIN(readability-identifier-naming, bugprone-exception-escape): nanobind fixes these names and signatures.
namespace nanobind::detail {

/// The shape appears in the stub, and in the TypeError for an array of another shape.
template <std::size_t Size>
constexpr auto arrayName(const char (&shape)[Size]) {  // NOLINT(modernize-avoid-c-arrays)
  return const_name("typing.Annotated[") + io_name("numpy.typing.ArrayLike", "numpy.typing.NDArray[numpy.float64]") +
         const_name(", '") + const_name(shape) + const_name("']");
}

template <typename Matrix>
struct MatrixCaster {
  NB_TYPE_CASTER(Matrix,
                 const_name<Matrix::IsVectorAtCompileTime>(
                     const_name<Matrix::RowsAtCompileTime == 3>(arrayName("3"), arrayName("joints")), arrayName("3x3")))

  bool from_python(handle source, std::uint32_t /*flags*/, cleanup_list* /*cleanup*/) noexcept {
    return ompl::bimanual::python::readMatrix(source, value);
  }
  static handle from_cpp(const Matrix& matrix, rv_policy /*policy*/, cleanup_list* /*cleanup*/) {
    return ompl::bimanual::python::writeMatrix(matrix);
  }
};

template <>
struct type_caster<ompl::bimanual::Vector3> : MatrixCaster<ompl::bimanual::Vector3> {};
template <>
struct type_caster<ompl::bimanual::Joints> : MatrixCaster<ompl::bimanual::Joints> {};
template <>
struct type_caster<Eigen::Matrix3d> : MatrixCaster<Eigen::Matrix3d> {};

template <>
struct type_caster<ompl::bimanual::Pose> {
  NB_TYPE_CASTER(ompl::bimanual::Pose, arrayName("4x4, last row 0 0 0 1"))

  bool from_python(handle source, std::uint32_t /*flags*/, cleanup_list* /*cleanup*/) noexcept {
    // The library never reads the last row, so a transposed pose would silently lose its translation.
    return ompl::bimanual::python::readMatrix(source, value.matrix()) && std::abs(value(3, 3) - 1) < 1e-9 &&
           std::abs(value(3, 0)) + std::abs(value(3, 1)) + std::abs(value(3, 2)) < 1e-9;
  }
  static handle from_cpp(const ompl::bimanual::Pose& pose, rv_policy /*policy*/, cleanup_list* /*cleanup*/) {
    return ompl::bimanual::python::writeMatrix(pose.matrix());
  }
};

}  // namespace nanobind::detail
// NOLINTEND(readability-identifier-naming, bugprone-exception-escape)

namespace ompl::bimanual::python {

/// A pose that may be left out. It is not given a matrix as its default, since importing must not need NumPy: the
/// build imports the module to write its stub.
inline Pose orIdentity(const std::optional<Pose>& pose) { return pose.value_or(Pose::Identity()); }

}  // namespace ompl::bimanual::python
