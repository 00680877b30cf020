#include "ompl_bimanual/base/geometry/Mass.h"
#include "ompl_bimanual/base/geometry/Winding.h"
#include "ompl_bimanual/io/meshes/MeshReaders.h"
#include "tests/support/Inputs.h"

namespace ompl::bimanual::test {
namespace {

constexpr double kInch = 0.0254;

double volumeOf(const Mesh& mesh) {
  double volume = 0;
  for (const auto& triangle : mesh.triangles) {
    const auto [a, b, c] = cornersOf(mesh, triangle);
    volume += a.cross(b).dot(c) / 6;
  }
  return volume;
}

Vector3 centroidOfMesh(const Mesh& mesh) {
  return centroidOf(std::array{Shape::fromMesh(std::make_shared<Mesh>(mesh))});
}

void turnOver(Mesh& mesh, std::size_t first, std::size_t count) {
  for (auto& triangle : std::span(mesh.triangles).subspan(first, count)) std::swap(triangle[1], triangle[2]);
}

}  // namespace

TEST_CASE("the winding of a mesh's triangles does not move its centroid", "[io]") {
  const Shape large = Shape::box({2, 2, 2});
  const Mesh apart = surfaceOf(std::array{large, Shape::box({1, 1, 1}, makePose({9, 0, 0}))});
  Random random(1);
  for (int round = 0; round < 200; ++round) {
    Mesh mesh = apart;
    for (std::size_t turned = random.below(24); turned > 0; --turned) turnOver(mesh, random.below(24), 1);
    REQUIRE(centroidOfMesh(mesh).isApprox(Vector3(1, 0, 0)));
  }
  // Four triangles meet at the edge that these two share.
  const Mesh touching = surfaceOf(std::array{large, Shape::box({1, 1, 2}, makePose({1.5, 1.5, 0}))});
  for (std::size_t t = 0; t < touching.triangles.size(); ++t) {
    Mesh mesh = touching;
    turnOver(mesh, t, 1);
    REQUIRE(centroidOfMesh(mesh).isApprox(Vector3(0.3, 0.3, 0)));
  }
  Mesh hollow = surfaceOf(std::array{large, Shape::box({1, 1, 1}, makePose({0.35, 0, 0}))});
  turnOver(hollow, 12, 12);
  CHECK(centroidOfMesh(hollow).isApprox(Vector3(-0.05, 0, 0)));
}

TEST_CASE("a mesh with holes bounds no solid", "[io]") {
  Mesh box = surfaceOf(std::array{Shape::box({1, 2, 3})});
  CHECK(solidWindingOf(box));
  box.triangles.erase(box.triangles.begin(), box.triangles.begin() + GENERATE(1, 4));  // four leave a tube
  CHECK(!solidWindingOf(box));
}

TEST_CASE("a 3MF file's unit and transforms apply", "[io]") {
  const Scratch scratch;
  const std::string model = sample("wedges.model");
  const auto read = [&](const std::string& root) {
    return loadMesh(write3mf(scratch / "part.3MF", {{"3D/root.model", root}, {"3D/other.model", model}}));
  };
  const auto mesh = read(model);
  CHECK(volumeOf(*mesh) == Approx(2 * std::pow(kInch, 3)));
  CHECK(centroidOfMesh(*mesh).isApprox(kInch / 2 * (Vector3(-0.5, 10.25, 5.75) + Vector3(-0.25, 0.5, 0.75))));
  CHECK(volumeOf(*read(replaced(model, R"(unit="inch")", ""))) == Approx(2e-9));
  CHECK(
      volumeOf(*read(R"(<model unit="meter"><build><item p:path="/3D/other.model" objectid="1"/></build></model>)")) ==
      Approx(std::pow(kInch, 3)));

  CHECK_THROWS_WITH(read(replaced(model, "inch", "inches")), Contains("did you mean 'inch'"));
  CHECK_THROWS_WITH(read(replaced(model, R"(v3="1")", R"(v3="4")")), Contains("root.model:11: vertex 4"));
  CHECK_THROWS_WITH(read(replaced(model, R"(y="2")", R"(y="2,5")")), Contains("2,5"));
  CHECK_THROWS_WITH(read(replaced(model, R"(component objectid="1")", R"(component objectid="2")")),
                    Contains("contain themselves"));
  CHECK_THROWS_WITH(read(replaced(model, "</mesh>", "<b:beamlattice/></mesh>")), Contains("beamlattice"));
}

#ifdef BIMANUAL_HAS_STEP
TEST_CASE("a STEP assembly is placed in metres, within 0.05 mm of its surfaces", "[io]") {
  const double scale = GENERATE(1, 4);
  std::shared_ptr<const Mesh> mesh;
  mesh = loadMesh(sourceFile("tests/formats/balls.step"), Vector3::Constant(scale));
  CHECK(mesh->error <= 5e-5);
  const double radius = scale * kInch;
  double error = 0;
  for (const auto& triangle : mesh->triangles) {
    const auto [a, b, c] = cornersOf(*mesh, triangle);
    const Vector3 centre = radius * (a.z() > 5 * radius ? Vector3(0, 0, 10) : Vector3(4, 0, 0));
    error = std::max({error, std::abs((a - centre).norm() - radius), radius - distanceToTriangle({a, b, c}, centre)});
  }
  CHECK(error <= 5e-5);
  CHECK(volumeOf(*mesh) == Approx(8 * kPi / 3 * std::pow(radius, 3)).epsilon(0.005));
  CHECK(solidWindingOf(*mesh));
}

TEST_CASE("a STEP file that lacks a part is refused", "[io]") {
  const Scratch scratch;
  const std::string step = sample("balls.step");
  for (const std::string& damaged : {step.substr(0, step.find("#60=")), replaced(step, "#24=", "#99="),
                                     replaced(step, "#60=", "#99="), replaced(step, "(0.,0.,10.)", "(0.,0.,1O.)")})
    CHECK_THROWS_WITH(loadMesh(scratch.write("part.stp", damaged)), Contains("part.stp") && Contains("again"));
}
#endif

TEST_CASE("meshes that assimp stumbles on are read", "[io]") {
  const Scratch scratch;
  CHECK(loadMesh(scratch.write("short.obj", "v .5 0 0\nv 0 -.25 .5\nv 0 0 1\nf 1 2 3\n"))->vertices ==
        std::vector<Vector3>{{0.5, 0, 0}, {0, -0.25, 0.5}, {0, 0, 1}});

  const std::string lineEnd = GENERATE("\n", "\r\n");
  const std::string ply =
      "ply\nformat binary_little_endian 1.0\nelement vertex 3\nproperty uchar x\nproperty uchar y\nproperty uchar z\n"
      "element face 1\nproperty list uchar uchar vertex_indices\nend_header" +
      lineEnd + std::string{10, 10, 13, 1, 0, 0, 0, 1, 0, 3, 0, 1, 2};
  CHECK(loadMesh(scratch.write("feed.ply", ply))->vertices == std::vector<Vector3>{{10, 10, 13}, {1, 0, 0}, {0, 1, 0}});

  const std::string collada = sample("triangle.dae");
  const std::string clips = R"(<library_animation_clips><animation_clip id="c"><instance_animation url="#a"/>
      </animation_clip></library_animation_clips><library_effects><effect id="e"><profile_COMMON><technique sid="t">
      <phong><emission><color>  0 0 0 1 </color></emission></phong></technique></profile_COMMON></effect></library_effects><scene>)";
  for (const std::string& saved :
       {asUtf16(collada), replaced(collada, "<p>0 1 2", "<p> 0 1 2 "), replaced(collada, "<scene>", clips)})
    CHECK(loadMesh(scratch.write("part.dae", saved))->vertices.at(2).isApprox(Vector3(0, 2, 3), 1e-6));
}

TEST_CASE("a cloud's viewpoint is named, and applied only if that is asked for", "[io]") {
  const Scratch scratch;
  std::string ply =
      "ply\nformat ascii 1.0\nelement vertex 1\nproperty float x\nproperty float y\nproperty float z\n"
      "element face 0\nelement camera 1\n";
  for (const char* prefix : {"view_p", "x_axis", "y_axis", "z_axis"})
    ply += fmt::format("property float {0}x\nproperty float {0}y\nproperty float {0}z\n", prefix);
  ply += "end_header\n100 0 0\n0 0 50 0 -1 0 1 0 0 0 0 1\n";
  for (const std::string& text : {pcdOf({{100, 0, 0}}, "0 0 50 0.70710678 0 0 0.70710678"), ply}) {
    const fs::path file = scratch.write("cloud", text);
    CHECK_THROWS_WITH(loadPoints(file), Contains("VIEWPOINT"));
    CHECK(loadPoints(file, 0.01, false).at(0).isApprox(Vector3(1, 0, 0)));
    CHECK(loadPoints(file, 0.01, true).at(0).isApprox(Vector3(0, 1, 0.5)));
  }
}

TEST_CASE("a cloud may have whole numbers, and no more rows than it says", "[io]") {
  const Scratch scratch;
  const std::string header = "FIELDS x y z\nSIZE 2 1 4\nTYPE I U f\nPOINTS 1\nDATA ";
  CHECK(loadPoints(scratch.write("cloud", header + "binary\n" + std::string("\xFE\xFF\xFE\0\0\0\x3F", 7))) ==
        std::vector<Vector3>{{-2, 254, 0.5}});
  CHECK_THROWS_WITH(loadPoints(scratch.write("cloud", header + "ascii\n1 2 3\n4 5 6\n")), Contains("goes on after"));
}

TEST_CASE("files that are read ahead may be asked for in any order, and a damaged one spoils no other", "[io]") {
  const Scratch scratch;
  std::vector<std::filesystem::path> files;
  for (int size = 1; size <= 5; ++size)
    files.push_back(scratch.write(fmt::format("{}.obj", size),
                                  fmt::format("v {} 0 0\nv 0 1 0\nv 0 0 1\nf 1 2 {}\n", size, size == 3 ? 9 : 3)));
  std::array order{0, 1, 2, 3, 4};
  Random random(1);
  for (int round = 0; round < 10; ++round) {
    AssimpReader assimp;
    assimp.readAhead(files);
    for (const int index : order) {
      if (index == 2)
        CHECK_THROWS_WITH(assimp.read(files[index]), Contains("3.obj"));
      else
        CHECK(assimp.read(files[index]).triangles.at(0)[0].x() == index + 1);
    }
    CHECK(assimp.read(files[0]).triangles.size() == 1);
    std::swap(order[round % order.size()], order[random.below(order.size())]);
  }
}

}  // namespace ompl::bimanual::test
