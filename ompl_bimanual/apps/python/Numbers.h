#pragma once

#include <fmt/ranges.h>

#include <span>

#include <nanobind/stl/pair.h>
#include <nanobind/stl/tuple.h>
#include "ompl_bimanual/apps/python/Conversions.h"
#include "ompl_bimanual/base/Errors.h"

namespace ompl::bimanual::python {

/// An argument that is an array of finite numbers, whose shape only the callee can judge.
class Numbers {
 public:
  using Row = Eigen::Map<const Eigen::VectorXd>;

  Numbers() = default;
  explicit Numbers(const Array& array) : values_(array.data(), array.data() + array.size()) {
    for (std::size_t axis = 0; axis < array.ndim(); ++axis) shape_.push_back(array.shape(axis));
  }

  /// Throws InputError unless this is one vector of that size.
  Row vector(std::size_t size) const {
    require(shape_ == std::vector{size}, fmt::format("{}", size));
    return {values_.data(), static_cast<Eigen::Index>(size)};
  }

  /// Throws InputError unless this is a matrix with rows of that size.
  std::vector<Row> rows(std::size_t size) const {
    require(shape_.size() == 2 && shape_[1] == size, fmt::format("n, {}", size));
    std::vector<Row> all;
    all.reserve(shape_[0]);
    for (std::size_t row = 0; row < shape_[0]; ++row) all.emplace_back(&values_[row * size], size);
    return all;
  }

 private:
  void require(bool hasShape, const std::string& wanted) const {
    if (!hasShape) detail::reject("the array has the shape ({}); give one of ({})", fmt::join(shape_, ", "), wanted);
    for (const double value : values_)
      if (!std::isfinite(value)) detail::reject("the array holds {}; give finite numbers", value);
  }

  std::vector<double> values_;
  std::vector<std::size_t> shape_;
};

}  // namespace ompl::bimanual::python

// NOLINTBEGIN(readability-identifier-naming, bugprone-exception-escape): nanobind fixes these names and signatures.
template <>
struct nanobind::detail::type_caster<ompl::bimanual::python::Numbers> {
  NB_TYPE_CASTER(ompl::bimanual::python::Numbers, const_name("numpy.typing.ArrayLike"))

  bool from_python(handle source, std::uint32_t /*flags*/, cleanup_list* /*cleanup*/) noexcept try {
    ompl::bimanual::python::Array array;
    if (!try_cast(module_::import_("numpy").attr("asarray")(source, "float64"), array)) return false;
    value = Value(array);
    return true;
  } catch (const python_error&) {
    return false;
  }
};
// NOLINTEND(readability-identifier-naming, bugprone-exception-escape)
