// Each test spoils one clause of the theorem in docs/guarantee.md, and leaves the rest of the certificate sound.

#include "ompl_bimanual/io/certificates/CertificateFields.h"
#include "ompl_bimanual/io/certificates/CertificateJson.h"
#include "tests/support/Support.h"

namespace ompl::bimanual::test {
namespace {

struct SoundCertificate {
  /// What `check` says of the file, once its checksum fits. Empty if it passes.
  std::string fault() {
    const Cell cell(scene);
    file["depends_on"] = dependenciesOf(cell.model());
    seal(file);
    try {
      return checkCertificate(cell, certificateFrom(cell, file, "forged")).value_or("");
    } catch (const InputError& error) {
      return error.what();
    }
  }

  template <typename Number, typename Change>
  static void changeTable(Json& text, Change change) {
    std::vector<Number> numbers = unpacked<Number>(text.get<std::string>()).value();
    change(numbers);
    text = packed(numbers);
  }

  /// Takes the certificate of another scene for this one's.
  void certifyFor(const Scene& other) { file = toJson(certify(std::make_shared<Cell>(other), {.timeLimit = 1e4})); }

  Scene scene = loadScene(sourceFile("tests/formats/scene_1.yaml"));
  Json file = readJson(sourceFile("tests/formats/certificate_4.json"));
};

}  // namespace

TEST_CASE_METHOD(SoundCertificate, "the unspoiled certificate passes", "[certificate]") { CHECK(fault().empty()); }

TEST_CASE_METHOD(SoundCertificate, "theorem: each grasp holds the object", "[certificate]") {
  changeTable<double>(file["grasps"][0]["poses"], [](auto& rows) { rows[0] = 0.5; });
  CHECK_THAT(fault(), Contains("grasp 0 of left does not hold"));
}

TEST_CASE_METHOD(SoundCertificate, "theorem: each slide is valid", "[certificate]") {
  // The last node is a whole turn of the wrist from its parent.
  changeTable<std::int16_t>(file["levels"][1]["seeds"], [](auto& rows) { rows.back() += 6283; });
  file["levels"][1]["transits"] = file["levels"][1]["transit_waypoints"] = "";
  CHECK_THAT(fault(), Contains("patch "));
}

TEST_CASE_METHOD(SoundCertificate, "theorem: each slide is valid backwards too", "[certificate]") {
  // Near the greatest mass that can be dragged, pushing the object tips it where pulling does not.
  const CertificateData sound = certificateFrom(Cell(scene), file, "sample").data();
  const auto isOneWay = [&](const Cell& cell, int level, Patch patch) {
    if (patch.nodes.size() < 2) return false;
    auto data = std::make_shared<CertificateData>(sound);
    data->dependencies = dependenciesOf(cell.model());
    patch.nodes.resize(2);
    data->roadmap = {{{sound.roadmap.levels[level].level, {}, {std::move(patch)}}}, {}};
    return checkCertificate(cell, Certificate(data)).value_or("").find("backwards, the grippers cannot") !=
           std::string::npos;
  };
  bool isCaught = false;
  for (int mass = 32; mass <= 80 && !isCaught; mass += 4) {
    scene.object.mass = mass;
    const Cell cell(scene);
    for (int level = 0; level < 2; ++level)
      for (const Patch& patch : sound.roadmap.levels[level].patches)
        isCaught = isCaught || isOneWay(cell, level, patch);
  }
  CHECK(isCaught);
}

TEST_CASE_METHOD(SoundCertificate, "theorem: each transit is valid", "[certificate]") {
  // Each shoulder leans into the table.
  changeTable<std::int16_t>(file["levels"][0]["transit_waypoints"], [](auto& rows) {
    for (std::size_t i = 1; i < rows.size(); i += 12) rows[i] += 1500;
  });
  CHECK_THAT(fault(), Contains("transit "));
}

TEST_CASE_METHOD(SoundCertificate, "theorem: each transfer is valid, whatever the file says of its search",
                 "[certificate]") {
  file["search"]["surveyed"] = GENERATE(true, false);
  changeTable<float>(file["transfers"][0]["waypoints"], [](auto& rows) { rows.at(19 * 5 + 8) += 0.01F; });
  CHECK_THAT(fault(), Contains("transfer 0: the chain opens"));
}

TEST_CASE_METHOD(SoundCertificate, "theorem: a transfer ends at its node", "[certificate]") {
  file["transfers"][0]["ends"][1][2] = 1;
  CHECK_THAT(fault(), Contains("transfer 0"));
}

TEST_CASE_METHOD(SoundCertificate, "theorem: a transit leaves the object where it is", "[certificate]") {
  changeTable<std::int32_t>(file["levels"][0]["transits"], [](auto& rows) {
    constexpr int kColumns = 5;
    std::size_t row = 0;
    while (rows.at(row) < 0) row += kColumns;
    rows[row + 1] = rows[row + 1] == 0 ? 1 : 0;
  });
  CHECK_THAT(fault(), Contains("two nodes on one point"));
}

TEST_CASE_METHOD(SoundCertificate, "theorem: the motions join what the file calls one group", "[certificate]") {
  file["transfers"] = Json::array();
  CHECK_THAT(fault(), Contains("it says that it is complete"));
  file["complete"] = false;
  CHECK_THAT(fault(), Contains("it states a coverage of 1.0000"));
}

TEST_CASE_METHOD(SoundCertificate, "theorem: the planner can run each motion", "[certificate]") {
  scene.settings.singularityMargin = 0.2;
  CHECK_THAT(fault(), Contains("too near a singularity"));
  scene.settings.singularityMargin = Settings().singularityMargin;
  scene.object.mass = 6;
  CHECK_THAT(fault(), Contains("the grippers cannot") || Contains("no plan could use it"));
}

TEST_CASE_METHOD(SoundCertificate, "theorem: coverage counts every level", "[certificate]") {
  file["transfers"] = Json::array();
  file["levels"].erase(1);
  file["coverage"] = 0;
  file["complete"] = false;
  const Cell cell(scene);
  seal(file);
  const auto [found, measured] = verifyCertificate(cell, certificateFrom(cell, file, "forged"));
  CHECK(found == std::nullopt);
  CHECK((measured.classes() == 2 && measured.coverage() < 0.7));
  file["search"]["surveyed"] = false;
  CHECK_THAT(fault(), Contains("not surveyed"));
}

TEST_CASE_METHOD(SoundCertificate, "theorem: coverage is measured on the scene's grid", "[certificate]") {
  Scene coarse = scene;
  coarse.settings.gridStep = 0.3;
  certifyFor(coarse);
  CHECK_THAT(fault(), Contains("its grid has"));
}

TEST_CASE_METHOD(SoundCertificate, "theorem: coverage is measured on the scene's grasps", "[certificate]") {
  Scene few = scene;
  const Cell cell(scene);
  for (const int index : {1, 13}) few.object.grasps.push_back((*cell.model().grasping.grasps())[0][index].tool);
  certifyFor(few);
  REQUIRE(file["complete"] == true);
  CHECK_THAT(fault(), Contains("points that it does not list"));
}

TEST_CASE_METHOD(SoundCertificate, "theorem: the assumptions are the scene's", "[certificate]") {
  const std::string key =
      GENERATE("stability_margin", "singularity_margin", "clearance", "tolerance", "back_off", "weight_reserve");
  file["assumptions"][key] = file["assumptions"][key].get<double>() + 0.02;
  CHECK_THAT(fault(), Contains("it assumes a " + key));
}

TEST_CASE_METHOD(SoundCertificate, "theorem: the inverse kinematics are the arms'", "[certificate]") {
  file["assumptions"]["inverse_kinematics"][1] = "closed form, three parallel axes";
  CHECK_THAT(fault(), Contains("other inverse kinematics than those of right"));
}

}  // namespace ompl::bimanual::test
