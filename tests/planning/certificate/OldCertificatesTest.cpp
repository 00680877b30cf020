#include "ompl_bimanual/base/Warnings.h"
#include "ompl_bimanual/io/certificates/CertificateJson.h"
#include "tests/support/Support.h"

namespace ompl::bimanual::test {
namespace {

/// The samples before format 4 were made with no tolerance.
CellPtr sampleCell(double tolerance, const std::string& name = "scene_1") {
  Scene scene = loadScene(sourceFile("tests/formats/" + name + ".yaml"));
  scene.settings.tolerance = tolerance;
  return std::make_shared<Cell>(scene);
}

fs::path sampleOfFormat(int format) {
  return sourceFile("tests/formats/certificate_" + std::to_string(format) + ".json");
}

const double kDefaultTolerance = Settings().tolerance;

}  // namespace

TEST_CASE("a certificate of each format opens whole, and answers a query from its own motions", "[certificate]") {
  const int format = GENERATE(2, 3, 4);
  const CellPtr cell = sampleCell(format < 4 ? 0 : kDefaultTolerance);
  const Certificate opened = loadCertificate(*cell, sampleOfFormat(format));
  const Json saved = toJson(opened);
  CHECK(saved["format"] == 4);
  CHECK(saved["levels"] == readJson(sampleOfFormat(format))["levels"]);
  const Certificate certificate = certificateFrom(*cell, saved, "saved");
  CHECK(certificate.transfers() == std::ssize(readJson(sampleOfFormat(format))["transfers"]));
  CHECK(certificate.isComplete());
  CHECK(checkCertificate(*cell, certificate) == std::nullopt);
  validPlan(cell,
            {.from = placement(cell, "turned"), .to = placement(cell, "on_front"), .route = Query::Route::Certified},
            certificate);
}

TEST_CASE("a certificate of format 1 gets its slides and transits, and keeps its transfer", "[certificate]") {
  const CellPtr cell = sampleCell(0);
  const Certificate certificate = loadCertificate(*cell, sampleOfFormat(1));
  CHECK(certificate.isComplete());
  const Json file = readJson(sampleOfFormat(1));
  const Json& written = file["transfers"][0]["waypoints"];
  const Waypoints& kept = certificate.data().roadmap.transfers.at(0).motion;
  REQUIRE(kept.size() == written.size());
  CHECK(kept[5].arms[1][0] == Approx(written[5][13].get<double>()));
  CHECK(checkCertificate(*cell, certificate) == std::nullopt);
}

TEST_CASE("one that was made with no tolerance loses what breaks the default, and is mended", "[certificate]") {
  const CellPtr cell = sampleCell(kDefaultTolerance);
  WarningScope warnings;
  const Certificate certificate = loadCertificate(*cell, sampleOfFormat(2));
  CHECK_THAT(warnings.take().at(0), Contains("no `tolerance`"));
  CHECK((certificate.transfers() > 0 && certificate.coverage() > 0.3 && certificate.coverage() < 1));
  CHECK(verifyCertificate(*cell, certificate).fault == std::nullopt);
  validPlan(cell, {placement(cell, "turned"), placement(cell, "on_front")}, certificate);
  const Certificate mended = certify(cell, {}, certificate);
  CHECK(mended.isComplete());
  CHECK(checkCertificate(*cell, mended) == std::nullopt);
}

TEST_CASE("one that was made for another tolerance is stale", "[certificate]") {
  CHECK_THROWS_WITH(loadCertificate(*sampleCell(0.002), sampleOfFormat(3)), Contains("changed are the settings"));
  CHECK_THROWS_WITH(loadCertificate(*sampleCell(0), sampleOfFormat(4)), Contains("changed are the settings"));
  const Json withNone = toJson(loadCertificate(*sampleCell(0), sampleOfFormat(3)));
  CHECK_THROWS_WITH(certificateFrom(*sampleCell(kDefaultTolerance), withNone, "new"),
                    Contains("changed are the settings"));
}

TEST_CASE("one of format 2 opens without its levels on the facets of a round side", "[certificate]") {
  const CellPtr cell = sampleCell(0, "scene_1_round");
  const fs::path sample = sourceFile("tests/formats/certificate_2_round.json");
  WarningScope warnings;
  const Certificate certificate = loadCertificate(*cell, sample);
  CHECK_THAT(warnings.take().at(0), Contains("roll"));
  CHECK(readJson(sample)["levels"].size() == 4);
  CHECK(certificate.data().roadmap.levels.size() == 2);
  CHECK(checkCertificate(*cell, certificate) == std::nullopt);
  validPlan(cell, {placement(cell, "on_end"), placement(cell, "moved")}, certificate);
}

}  // namespace ompl::bimanual::test
