#define CATCH_CONFIG_RUNNER
#include <ompl/util/Console.h>
#include <ompl/util/RandomNumbers.h>

#include <filesystem>
#include <iostream>
#include "tests/support/Catch.h"

int main(int count, char** words) {  // NOLINT(bugprone-exception-escape): an abort fails the tests too
  constexpr int kSkipped = 254;
  if (count > 1 && std::string(words[1]) == "[shared]" &&
      !std::filesystem::exists(BIMANUAL_SOURCE_DIR "/../shared/data")) {
    std::cout << "Skipped: these tests read third-party models, and ../shared/data is absent.\n";
    return kSkipped;
  }
  ompl::RNG::setSeed(1);
  ompl::msg::setLogLevel(ompl::msg::LOG_WARN);
  return Catch::Session().run(count, words);
}
