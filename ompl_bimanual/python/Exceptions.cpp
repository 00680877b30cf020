#include "ompl_bimanual/python/Exceptions.h"

#include <cstring>

#include "ompl_bimanual/python/Bindings.h"
#include "ompl_bimanual/util/InputError.h"

namespace ompl::bimanual::python {
namespace {

template <typename Error>
void bindError(nb::module_& module, const char* name, PyObject* base, const char* doc) {
  const std::string qualified = std::string("ompl_bimanual.") + name;
  PyObject* type = PyErr_NewExceptionWithDoc(qualified.c_str(), doc, base, nullptr);
  if (type == nullptr) throw nb::python_error();
  module.attr(name) = nb::handle(type);
  // Not nb::exception: a message may quote a file's bytes, which need not be UTF-8.
  nb::register_exception_translator(
      [](const std::exception_ptr& thrown, void* raised) {
        try {
          std::rethrow_exception(thrown);
        } catch (const Error& error) {
          const auto size = static_cast<Py_ssize_t>(std::strlen(error.what()));
          const nb::object text = nb::steal(PyUnicode_DecodeUTF8(error.what(), size, "backslashreplace"));
          PyErr_SetObject(static_cast<PyObject*>(raised), text.ptr());
        }
      },
      type);
}

}  // namespace

void bindErrors(nb::module_& module) {
  bindError<InputError>(module, "InputError", PyExc_ValueError, "Input that cannot be used, and the remedy.");
  bindError<CheckError>(module, "CheckError", PyExc_RuntimeError, "The first fault of a plan or a certificate.");
  bindError<InfeasibleError>(module, "InfeasibleError", PyExc_RuntimeError, "No plan exists, and why.");
  bindError<UndecidedError>(module, "UndecidedError", PyExc_RuntimeError, "The search ended without an answer.");
}

}  // namespace ompl::bimanual::python
