#pragma once

#include <string>

namespace ompl::bimanual::python {

/// What `Cell.view` returns. A type of its own lets a notebook draw it.
struct Page {
  std::string html;
};

}  // namespace ompl::bimanual::python
