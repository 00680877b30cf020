#pragma once

#include <span>
#include <string_view>

namespace ompl::bimanual::detail {

// WebFiles.cmake writes the definitions.

struct WebModule {
  std::string_view name;  ///< What other modules import it as.
  std::string_view source;
};

/// three.js and the scripts in web/. Empty if three.js was not found.
std::span<const WebModule> webModules();

/// web/page.html, with its style sheet in it.
std::string_view webTemplate();

}  // namespace ompl::bimanual::detail
