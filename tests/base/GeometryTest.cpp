#include "ompl_bimanual/base/geometry/Angle.h"
#include "ompl_bimanual/base/geometry/Mass.h"
#include "ompl_bimanual/model/scene/SceneRules.h"
#include "tests/support/Inputs.h"

namespace ompl::bimanual::test {

TEST_CASE("roll, pitch and yaw are about the fixed axes, and survive being printed", "[base]") {
  CHECK((makePose({1, 0, 0}, {kPi / 2, 0, kPi / 2}) * Vector3::UnitY()).isApprox(Vector3(1, 0, 1)));
  Random random(1);
  for (int i = 0; i < 200; ++i) {
    const double pitch = i % 4 == 0 ? std::copysign(kPi / 2, random.uniform(-1, 1)) : random.uniform(-1.5, 1.5);
    const Pose pose = makePose({0.1, -0.2, 0.3}, {random.uniform(-3, 3), pitch, random.uniform(-3, 3)});
    REQUIRE(isNear(placementOf({}, toText(pose)), pose, 1e-6, 3e-6));
  }
}

TEST_CASE("the hull of a box has its six faces", "[base]") {
  std::vector<Vector3> points = enclosingPoints(std::array{Shape::box({1, 2, 3})});
  points.emplace_back(0.1, 0.2, 0.3);
  const Hull hull = convexHull(points);
  CHECK(hull.vertices.size() == 8);
  REQUIRE(hull.faces.size() == 6);
  for (const Hull::Face& face : hull.faces) CHECK(face.area * face.offset == Approx(3));  // half the volume
  CHECK(hull.lowest(makePose({0, 0, 5}, {kPi / 2, 0, 0})) == Approx(4));
  CHECK_THROWS_WITH(convexHull({{0, 0, 0}, {1, 0, 0}, {0, 1, 0}, {1, 1, 0}}), Contains("flat"));
}

TEST_CASE("depth in a polygon is the distance to its nearest edge", "[base]") {
  const auto square = convexPolygon({{0, 0}, {2, 2}, {1, 1}, {2, 0}, {0, 2}, {2, 0}, {1, 0}});
  CHECK(square.size() == 4);
  CHECK(depthInside(square, {0.5, 1}) == Approx(0.5));
  CHECK(depthInside(square, {3, 1}) == Approx(-1));
  CHECK(depthInside(convexPolygon({{0, 0}, {1, 1}, {2, 2}}), {1, 1}) < 0);
}

TEST_CASE("a centroid counts an overlap once", "[base]") {
  const Shape first = Shape::box({2, 1, 1}, makePose({1, 0, 0}));
  CHECK(centroidOf(std::array{first, Shape::box({2, 1, 1}, makePose({2, 0, 0})), first}).x() == Approx(1.5));
  const Mesh tetrahedron{{{0, 0, 0}, {4, 0, 0}, {0, 4, 0}, {0, 0, 4}}, {{0, 2, 1}, {0, 1, 3}, {0, 3, 2}, {1, 2, 3}}};
  CHECK(centroidOf(std::array{Shape::fromMesh(std::make_shared<Mesh>(tetrahedron))}).isApprox(Vector3::Ones()));
}

TEST_CASE("angles convert as the C library converts them", "[base]") {
  Random random(1);
  for (int i = -20'000; i < 20'000; ++i) {
    const double radians = i % 2 == 0 ? random.uniform(-20, 20) : (i % 64) * kPi / 8 + (i % 3) * 1e-12;
    const Angle exact{std::cos(radians), std::sin(radians)};
    REQUIRE(std::hypot(Angle::of(radians).cosine - exact.cosine, Angle::of(radians).sine - exact.sine) < 1e-14);
    REQUIRE(std::abs(exact.radians() - std::atan2(exact.sine, exact.cosine)) < 1e-14);
  }
}

TEST_CASE("inertia agrees with the closed forms", "[base]") {
  const Shape box = Shape::box({1, 2, 3}, makePose({5, 0, 0}));
  const Matrix3 ofBox = (Vector3(13, 10, 5) / 12).asDiagonal();
  CHECK(unitInertiaOf(std::array{box}, {5, 0, 0}).isApprox(ofBox, 1e-2));
  const std::array halves{Shape::box({1, 2, 2}, makePose({0, 0, -0.5})), Shape::box({1, 2, 2}, makePose({0, 0, 0.5}))};
  CHECK(unitInertiaOf(halves, Vector3::Zero()).isApprox(ofBox, 1e-2));
  const std::array mesh{Shape::fromMesh(std::make_shared<Mesh>(surfaceOf(std::array{box})))};
  CHECK(unitInertiaOf(mesh, Vector3::Zero()).isApprox(ofBox + Matrix3(Vector3(0, 25, 25).asDiagonal())));
}

TEST_CASE("a COLLADA file's unit and node transforms apply, and its up axis does not", "[base]") {
  const auto mesh = loadMesh(Scratch().write("part.DAE", sample("triangle.dae")), {1, 1, 2});
  REQUIRE(mesh->vertices.size() == 3);
  CHECK(mesh->vertices[2].isApprox(Vector3(0, 2, 6), 1e-6));
}

TEST_CASE("a mesh with a byte-order mark keeps its first vertex", "[base]") {
  const std::string obj = "v 1 0 0\r\nv 0 1 0\r\nv 0 0 1\r\nv 5 5 5\r\nf 1 2 3\r\n";
  for (const std::string& saved : {"\xEF\xBB\xBF" + obj, asUtf16(obj), replaced(obj, "f 1 2", "f\u00a01 2")})
    CHECK(loadMesh(Scratch().write("part.OBJ", saved))->vertices ==
          std::vector<Vector3>{{1, 0, 0}, {0, 1, 0}, {0, 0, 1}});
}

TEST_CASE("a mesh that is cut short is refused", "[base]") {
  const Scratch scratch;
  const std::string ply = contentsOf(sourceFile("models/bench.ply"));
  CHECK(loadMesh(scratch.write("whole.ply", ply))->triangles.size() == 36);
  for (std::size_t size = 0; size < ply.size() - 20; size += 7)
    REQUIRE_THROWS_WITH(loadMesh(scratch.write("cut.ply", ply.substr(0, size))), Contains("cut short"));
  CHECK_THROWS_WITH(loadMesh(scratch.write("wrong.ply", replaced(ply, "4 0 2 3 1", "4 0 2 3 99"))),
                    Contains("not among the 24"));

  const std::string facet =
      "facet normal 0 0 1\nouter loop\nvertex 0 0 0\nvertex 1 0 0\nvertex 0 1 0\nendloop\nendfacet\n";
  CHECK(loadMesh(scratch.write("whole.stl", "solid a\n" + facet + "endsolid a\n"))->triangles.size() == 1);
  CHECK_THROWS_WITH(loadMesh(scratch.write("cut.stl", "solid a\n" + facet)), Contains("cut short"));

  std::string binary =
      "ply\nformat binary_little_endian 1.0\nelement vertex 3\nproperty float x\nproperty float y\nproperty float z\n"
      "element face 1\nproperty list uchar int vertex_indices\nend_header\n";
  const auto put = [&](const auto& values) {
    binary.append(std::bit_cast<std::array<char, sizeof values>>(values).data(), sizeof values);
  };
  put(std::array<float, 9>{0, 0, 0, 1, 0, 0, 0, 1, 0});
  binary += '\3';
  put(std::array{0, 1, 2});
  CHECK(loadMesh(scratch.write("binary.ply", binary))->triangles.size() == 1);
  CHECK_THROWS_WITH(loadMesh(scratch.write("binary.ply", binary.substr(0, binary.size() - 1))), Contains("cut short"));
}

TEST_CASE("a mesh with no surface is refused", "[base]") {
  const Scratch scratch;
  CHECK_THROWS_WITH(loadMesh(scratch.write("empty.stl", "")), Contains("empty.stl"));
  CHECK_THROWS_WITH(loadMesh(scratch.write("line.obj", "v 0 0 0\nv 1 0 0\nv 0 1 0\nl 1 2 3\n")),
                    Contains("no triangles"));
}

}  // namespace ompl::bimanual::test
