#include "tests/support/Support.h"

namespace ompl::bimanual::test {
namespace {

Run bimanual(const std::string& command, std::vector<std::string> words) {
  words.insert(words.begin(), {BIMANUAL_PROGRAM, command, sourceFile("tests/formats/scene_1.yaml"), "--json"});
  return run(words);
}

}  // namespace

TEST_CASE("certify, plan and check work together", "[apps]") {
  const Scratch scratch;
  const Run certified = bimanual("certify", {"-o", scratch / "c"});
  REQUIRE(certified.exitCode == 0);
  CHECK((certified.json()["complete"] == true && certified.json()["classes"] == 2 && certified.json()["seconds"] > 0));
  CHECK(bimanual("check", {scratch / "c"}).json()["valid"] == true);

  const Run planned = bimanual(
      "plan", {"--from", "-0.1,0,0,0,0,0", "--to=on_front", "--certificate", scratch / "c", "-o", scratch / "p"});
  REQUIRE(planned.exitCode == 0);
  CHECK((planned.json()["verdict"] == "solved" && planned.json()["transfers"] == loadPlan(scratch / "p").transfers()));
  CHECK(bimanual("check", {scratch / "p", "--to", "on_front"}).exitCode == 0);
  const Run faulty = bimanual("check", {scratch / "p", "--to", "turned"});
  CHECK((faulty.exitCode == 1 && faulty.json()["valid"] == false && faulty.json().contains("reason")));
  CHECK(bimanual("plan", {"--from", "turned", "--to-class", "on_front", "-o", scratch / "p"}).exitCode == 0);
}

TEST_CASE("a batch answers each line as plan alone would, and goes on after a bad one", "[apps]") {
  const Scratch scratch;
  REQUIRE(bimanual("certify", {"-o", scratch / "c"}).exitCode == 0);
  const auto line = [&](const std::string& to, const std::string& output, const Json& more = Json::object()) {
    Json query{{"from", "upright"}, {"to", to}, {"output", scratch / output}};
    query.update(more);
    return query.dump() + "\r\n";
  };
  const fs::path queries =
      scratch.write("queries", "\xEF\xBB\xBF" + line("turned", "first") + "\n{\n" +
                                   line("turned", "none", {{"efort", 1}}) + line("turned", "none", {{"seed", 1e10}}) +
                                   line("0,0,1,0,0,0", "none") + line("on_front", "last", {{"effort", 0}}));
  const Run batch = bimanual("plan", {"--certificate", scratch / "c", "--batch", queries});
  CHECK(batch.exitCode == 0);
  std::istringstream lines(batch.output);
  for (const char* wanted :
       {"solved", "line 3: this is not whole JSON", "'efort' is no key", "line 5: seed", "infeasible", "solved"}) {
    std::string answer;
    std::getline(lines, answer);
    CHECK_THAT(answer, Contains(wanted));
  }
  CHECK(lines.peek() == EOF);
  CHECK(!fs::exists(scratch / "none"));
  bimanual("plan",
           {"--from=upright", "--to=on_front", "--effort=0", "--certificate", scratch / "c", "-o", scratch / "alone"});
  CHECK(contentsOf(scratch / "last") == contentsOf(scratch / "alone"));
}

TEST_CASE("placements lists the classes, and why one cannot be grasped", "[apps]") {
  const Json classes = bimanual("placements", {}).json()["classes"];
  REQUIRE(classes.size() == 2);
  CHECK((classes[0]["graspable"] == true && classes[1]["graspable"] == true));
  const Scratch scratch;
  const Run far = run({BIMANUAL_PROGRAM, "placements", scratch.scene("stool", "-0.536", "-2.0")});
  CHECK_THAT(far.output, Contains("cannot be grasped: nowhere can both arms reach"));
}

TEST_CASE("no plan, and no time, have exit codes of their own", "[apps]") {
  const Scratch scratch;
  const Run hovering = bimanual("plan", {"--from", "upright", "--to", "0,0,1,0,0,0", "-o", scratch / "p"});
  CHECK((hovering.exitCode == 3 && hovering.json()["verdict"] == "infeasible"));
  const Run hurried =
      bimanual("plan", {"--from", "upright", "--to", "on_front", "-o", scratch / "p", "--time-limit", "1e-9"});
  CHECK((hurried.exitCode == 4 && hurried.json()["verdict"] == "undecided"));
  CHECK(!fs::exists(scratch / "p"));
  const Run partial = bimanual("certify", {"-o", scratch / "c", "--time-limit", "1e-9"});
  CHECK((partial.exitCode == 4 && partial.json()["complete"] == false));
  CHECK(bimanual("certify", {"-o", scratch / "c", "--resume"}).exitCode == 0);
}

TEST_CASE("bad input exits 2 and writes nothing", "[apps]") {
  const Scratch scratch;
  const std::string out = scratch / "out";
  using Words = std::vector<std::string>;
  for (const auto& [command, words] : std::vector<std::pair<std::string, Words>>{
           {"plan", {"--from", "uprigth", "--to", "turned", "-o", out}},
           {"plan", {"--from", "upright", "-o", out}},
           {"plan", {"--from", "upright", "--to", "turned", "--to-joints", "1,2", "-o", out}},
           {"plan", {"--from", "upright", "--to", "turned", "--certificate", sourceFile("LICENSE"), "-o", out}},
           {"certify", {"-o", out, "--threads", "-1"}},
           {"certify", {"-o", out, "--time-limit", "nan"}},
           {"certify", {"-o", out, "--seed", "many"}},
           {"certify", {"-o", out, "--resume"}},
           {"certify", {"-o", scratch / "absent/out"}},
           {"check", {sourceFile("LICENSE")}},
           {"juggle", {}}}) {
    const Run refused = bimanual(command, words);
    INFO(refused.output);
    CHECK((refused.exitCode == 2 && refused.json().contains("error")));
    CHECK(fs::is_empty(scratch / ""));
  }
  const std::string scene = scratch.scene("stool");
  CHECK(run({BIMANUAL_PROGRAM, "certify", scene, "-o", scene}).exitCode == 2);
  CHECK_NOTHROW(loadScene(scene));
}

TEST_CASE("each command has help", "[apps]") {
  const Run help = run({BIMANUAL_PROGRAM, GENERATE("placements", "certify", "plan", "check"), "--help"});
  CHECK(help.exitCode == 0);
  CHECK_THAT(help.output, Contains("SCENE") && Contains("--time-limit"));
}

}  // namespace ompl::bimanual::test
