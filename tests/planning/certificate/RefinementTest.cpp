#include "ompl_bimanual/base/Warnings.h"
#include "ompl_bimanual/io/certificates/CertificateJson.h"
#include "ompl_bimanual/planning/certificate/CertificateData.h"
#include "tests/support/Support.h"

namespace ompl::bimanual::test {
namespace {

/// The built-in arms, a table and one board, on a coarse grid.
Scene boardScene(const Vector3& size, double mass) {
  Scene scene = loadScene(sourceFile("tests/formats/scene_1.yaml"));
  scene.supports[0].size = {2, 2, 0.05};
  scene.object.boxes = {Shape::box(size)};
  scene.object.com = Vector3::Zero();
  scene.object.mass = mass;
  scene.object.noRest.clear();
  scene.placements.clear();
  scene.settings.graspSpacing.reset();
  return scene;
}

}  // namespace

TEST_CASE("a long board is stood on its end by grasps that refinement adds", "[certificate]") {
  const auto cell = std::make_shared<Cell>(boardScene({0.25, 1, 0.025}, 3));
  const Certificate certificate = certify(cell, {.timeLimit = 1e4});
  CHECK(certificate.whyIncomplete().empty());
  CHECK((*certificate.data().grasps)[0].size() > (*cell->model().grasping.grasps())[0].size());
  CHECK(checkCertificate(*cell, certificateFrom(*cell, toJson(certificate), "board"), {.timeLimit = 1e4}) ==
        std::nullopt);
}

TEST_CASE("what stays cut off gets its remedy, which a saved certificate keeps", "[certificate]") {
  // A drum is held only by its upper rim, which the hands cannot follow down to the table.
  Scene scene = boardScene(Vector3::Ones(), 1);
  scene.object.boxes.clear();
  scene.object.mesh = tubeMesh(0.15, 0.145, 0.3, 24);
  scene.settings.graspSpacing = 0.15;
  scene.settings.tolerance = 0;
  const auto cell = std::make_shared<Cell>(scene);
  const Certificate certificate = certify(cell, {.timeLimit = 1e4});
  CHECK_THAT(certificate.whyIncomplete(), Contains("support's edge") && Contains("stand"));
  CHECK(certificateFrom(*cell, toJson(certificate), "drum").whyIncomplete() == certificate.whyIncomplete());
}

}  // namespace ompl::bimanual::test
