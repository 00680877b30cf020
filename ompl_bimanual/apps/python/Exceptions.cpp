#include "ompl_bimanual/apps/python/Exceptions.h"

#include <string_view>

#include "ompl_bimanual/apps/python/Bindings.h"
#include "ompl_bimanual/apps/python/Warnings.h"
#include "ompl_bimanual/trajectory/Export.h"
#include "ompl_bimanual/util/InputError.h"

namespace ompl::bimanual::python {
namespace {

/// A message may quote a file's bytes, which need not be UTF-8.
nb::object textOf(std::string_view bytes) {
  return nb::steal(PyUnicode_DecodeUTF8(bytes.data(), static_cast<Py_ssize_t>(bytes.size()), "backslashreplace"));
}

PyObject* addType(nb::module_& module, const char* name, PyObject* base, const char* doc) {
  const std::string qualified = std::string("ompl_bimanual.") + name;
  PyObject* type = PyErr_NewExceptionWithDoc(qualified.c_str(), doc, base, nullptr);
  if (type == nullptr) throw nb::python_error();
  module.attr(name) = nb::handle(type);
  return type;
}

PyObject* inputWarning = nullptr;

/// Translators that are registered later are asked first.
template <typename Error>
void translate(PyObject* type) {
  nb::register_exception_translator(
      [](const std::exception_ptr& thrown, void* raised) {
        try {
          std::rethrow_exception(thrown);
        } catch (const Error& error) {
          PyErr_SetObject(static_cast<PyObject*>(raised), textOf(error.what()).ptr());
        }
      },
      type);
}

template <typename... Errors>
void bindError(nb::module_& module, const char* name, PyObject* base, const char* doc) {
  PyObject* type = addType(module, name, base, doc);
  (translate<Errors>(type), ...);
}

}  // namespace

void raiseInputWarning(const std::string& text) {
  nb::module_::import_("warnings").attr("warn")(textOf(text), nb::handle(inputWarning));
}

void bindErrors(nb::module_& module) {
  inputWarning = addType(module, "InputWarning", PyExc_UserWarning,
                         "Input of which a part was guessed or left out, or that looks wrong.");
  bindError<InputError>(module, "InputError", PyExc_ValueError, "Input that cannot be used, and the remedy.");
  bindError<CheckError, InvalidPlan>(module, "CheckError", PyExc_RuntimeError,
                                     "The first fault of a plan or a certificate.");
  bindError<InfeasibleError>(module, "InfeasibleError", PyExc_RuntimeError, "No plan exists, and why.");
  bindError<UndecidedError>(module, "UndecidedError", PyExc_RuntimeError, "The search ended without an answer.");
}

}  // namespace ompl::bimanual::python
