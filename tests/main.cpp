#define CATCH_CONFIG_RUNNER
#include <ompl/util/Console.h>
#include <ompl/util/RandomNumbers.h>

#include <catch2/catch.hpp>

int main(int count, char** words) {  // NOLINT(bugprone-exception-escape): an abort fails the tests too
  ompl::RNG::setSeed(1);
  ompl::msg::setLogLevel(ompl::msg::LOG_WARN);
  return Catch::Session().run(count, words);
}
