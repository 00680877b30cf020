#pragma once

// Catch2 2 and 3 under one set of names.
#if __has_include(<catch2/catch_all.hpp>)
#include <catch2/catch_all.hpp>
#else
#include <catch2/catch.hpp>
#endif

#include <string>

namespace ompl::bimanual::test {

using Catch::Matchers::Matches;
using Catch::Matchers::StartsWith;
#if CATCH_VERSION_MAJOR >= 3
using Catch::Approx;
inline auto Contains(const std::string& part) { return Catch::Matchers::ContainsSubstring(part); }
#else
using Catch::Contains;
#endif

}  // namespace ompl::bimanual::test
