#include "ompl_bimanual/io/files/Base64.h"

#include "tests/support/Support.h"

namespace ompl::bimanual::test {

TEST_CASE("base64 has the test vectors of RFC 4648", "[io]") {
  const auto [bytes, text] = GENERATE(table<std::string, std::string>(
      {{"", ""}, {"f", "Zg=="}, {"fo", "Zm8="}, {"foo", "Zm9v"}, {"foob", "Zm9vYg=="}, {"\xFF\xFE\xFD", "//79"}}));
  CHECK(toBase64(bytes) == text);
  CHECK(fromBase64(text) == bytes);
}

TEST_CASE("what is not base64 is refused", "[io]") {
  CHECK(!fromBase64(GENERATE("Zg=", "Z===", "====", "Zg==Zm9v", "Zm9!", "Z=g=", "Zm\xC3\xA9")));
}

}  // namespace ompl::bimanual::test
