#include "ompl_bimanual/io/files/Files.h"

#include <unistd.h>

#include "ompl_bimanual/base/Errors.h"
#include "ompl_bimanual/io/files/ChildProcess.h"
#include "ompl_bimanual/io/files/Output.h"
#include "tests/support/Support.h"

namespace ompl::bimanual::test {

TEST_CASE("text reads the same however it was saved", "[io]") {
  using namespace std::string_literals;
  const std::string saved = GENERATE("é\nb"s, "\xEF\xBB\xBFé\r\nb"s, "é\rb"s, "\xFF\xFE\xE9\0\r\0\n\0b\0"s,
                                     "\xFE\xFF\0\xE9\0\n\0b"s, "\xE9\0\n\0b\0"s);
  CHECK(readText(Scratch().write("text", saved), 1) == "é\nb");
}

TEST_CASE("a file that cannot be read gets its cause named", "[io]") {
  const Scratch scratch;
  CHECK_THROWS_WITH(readText(scratch.write("latin", "a\ncaf\xE9 b"), 1), Contains("latin:2") && Contains("UTF-8"));
  CHECK_THROWS_WITH(readText(scratch / "absent", 1), Contains("no such file"));
  CHECK_THROWS_WITH(readText(scratch / "", 1), Contains("not a regular file"));
  CHECK_THROWS_WITH(readText(scratch.write("large", std::string(1 << 21, 'a')), 1), Contains("limit of 1 MiB"));
  CHECK_THROWS_WITH(readJson(scratch.write("deep", std::string(100'000, '[') + std::string(100'000, ']'))),
                    Contains("nested deeper"));
}

TEST_CASE("JSON that would take too much memory or time is refused", "[io]") {
  const Scratch scratch;
  std::string segments = "[{}";
  for (int i = 0; i < 22; ++i) segments += "," + segments.substr(1);
  CHECK_THROWS_WITH(readJson(scratch.write("long", segments + "]")), Contains("limit of 8000000 values"));
  std::string keys = "{";
  for (int i = 0; i < 1000; ++i) keys += fmt::format(R"("{}": 0, )", i);
  CHECK_THROWS_WITH(readJson(scratch.write("wide", keys + R"("last": 0})")), Contains("limit of 500 keys"));
  CHECK(readJson(scratch.write("huge", "[100000000000000000000000]"))[0] == 1e23);
}

TEST_CASE("a child process gives its output, and may fail or hang", "[io]") {
  ChildProcess sound({"sh", "-c", "printf $HOME"}, {"HOME=nest"});
  CHECK(sound.read(3, 100) == "nes");
  CHECK(sound.read(3, 100) == "t");
  CHECK(sound.succeeds());
  CHECK(!ChildProcess({"false"}).succeeds());
  CHECK(!ChildProcess({"sleep", "100"}).read(1, 0.01));
  CHECK_THROWS_AS(ChildProcess({"no such program"}), std::system_error);
}

TEST_CASE("a write replaces the whole file and leaves nothing beside it", "[io]") {
  const Scratch scratch;
  const fs::path file = scratch.write("out", "t,old/velocity");
  fs::permissions(file, fs::perms::owner_read | fs::perms::owner_write);
  fs::create_hard_link(file, scratch / "reader");
  writeAtomically(file, OutputKind::Table, "new");
  CHECK(fs::status(file).permissions() == (fs::perms::owner_read | fs::perms::owner_write));
  CHECK(contentsOf(file) == "new");
  CHECK(contentsOf(scratch / "reader") == "t,old/velocity");
  CHECK(std::distance(fs::directory_iterator(scratch / ""), {}) == 2);
  CHECK_THROWS_WITH(writeAtomically(scratch / "absent/out", OutputKind::Table, ""), Contains("cannot be written"));
}

TEST_CASE("an unknown name gets the nearest known one", "[io]") {
  CHECK(suggest("flnage", {"base", "flange"}) == "did you mean 'flange'?");
  CHECK(suggest("colour", {"base", "flange"}) == "use one of: base, flange");
}

TEST_CASE("the van der Corput sequence halves the gaps in turn", "[io]") {
  CHECK(std::array{vanDerCorput(0), vanDerCorput(1), vanDerCorput(2), vanDerCorput(3)} ==
        std::array{0.5, 0.25, 0.75, 0.125});
}

TEST_CASE("JSON is read as nlohmann's own parser reads it, and a mistake gets its line", "[io]") {
  for (const char* text : {"1", " -2.5e3 ", "null", "true", R"("a\u00e9\n")", "[]",
                           R"({"a": [1, {"b": null}, false], "c": 1.0})", "[1e20, -7]"})
    CHECK(toText(parseJson(text, "text")) == toText(Json::parse(text)));
  for (const char* text : {"", "nul", "[1,]", "[1 2]", "{} {}", "[1]]", "[01]", "[1.]", "[truth]", "[nil]",
                           R"({"a" 1})", "[1e999]", "1 2", "[NaN]"})
    CHECK_THROWS_WITH(parseJson(text, "text"), Contains("not whole JSON"));
  CHECK_THROWS_WITH(parseJson("[1,\n2,\nx,\n4]", "text"), Contains("line 3"));
}

}  // namespace ompl::bimanual::test
