#include "ompl_bimanual/base/Parallel.h"

#include "tests/support/Support.h"

namespace ompl::bimanual::test {

TEST_CASE("a search on all threads finds what one thread would", "[base]") {
  Random random(1);
  for (int round = 0; round < 500; ++round) {
    std::vector<double> values(random.below(200));
    for (double& value : values) value = random.uniform();
    const auto isSmall = [](double value) { return value < 0.02; };
    REQUIRE(parallelFindFirst(static_cast<int>(values.size()), [&](int i) { return isSmall(values[i]); }) ==
            std::ranges::find_if(values, isSmall) - values.begin());
  }
}

}  // namespace ompl::bimanual::test
