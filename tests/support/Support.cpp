#include "tests/support/Support.h"
#include "ompl_bimanual/base/InstructionSet.h"

#include <fmt/format.h>
#include <sys/wait.h>

#include <fstream>
#include <regex>
#include <sstream>

namespace ompl::bimanual::test {

fs::path sourceFile(const std::string& path) { return fs::path(BIMANUAL_SOURCE_DIR) / path; }

Scene modelScene(const std::string& name) { return loadScene(sourceFile("models/" + name + ".yaml")); }

CellPtr modelCell(const std::string& name) {
  static std::map<std::string, CellPtr> cells;
  CellPtr& cell = cells[name];
  if (!cell) cell = std::make_shared<Cell>(modelScene(name));
  return cell;
}

const Certificate& modelCertificate(const std::string& name) {
  static std::map<std::string, Certificate> certificates;
  if (!certificates.contains(name)) certificates.emplace(name, certify(modelCell(name), {.timeLimit = 1e4}));
  return certificates.at(name);
}

Pose placement(const CellPtr& cell, const std::string& name) {
  return cell->home(placementOf(cell->scene(), name)).object;
}

fs::path sharedFile(const std::string& path) { return sourceFile("../shared") / path; }

Scratch::Scratch() {
  std::string pattern = fs::temp_directory_path() / "bimanual-XXXXXX";
  if (mkdtemp(pattern.data()) == nullptr) throw std::runtime_error("cannot make a scratch folder");
  folder_ = pattern;
}

Scratch::~Scratch() {
  std::error_code ignored;
  fs::remove_all(folder_, ignored);
}

fs::path Scratch::write(const std::string& name, const std::string& contents) const {
  fs::create_directories((folder_ / name).parent_path());
  std::ofstream(folder_ / name, std::ios::binary) << contents;
  return folder_ / name;
}

fs::path Scratch::scene(const std::string& name, const std::string& old, const std::string& replacement) const {
  for (const std::string urdf : {"arm.urdf", "gripper.urdf", "suction.urdf"})
    if (!fs::exists(folder_ / urdf)) fs::copy_file(sourceFile("models/" + urdf), folder_ / urdf);
  return write("scene.yaml", replaced(contentsOf(sourceFile("models/" + name + ".yaml")), old, replacement));
}

std::string contentsOf(const fs::path& file) {
  std::ostringstream text;
  text << std::ifstream(file, std::ios::binary).rdbuf();
  return text.str();
}

std::string replaced(std::string text, const std::string& old, const std::string& replacement) {
  const std::size_t at = text.find(old);
  if (at == std::string::npos) throw std::logic_error("the text has no '" + old + "'");
  return text.replace(at, old.size(), replacement);
}

std::string armOnRail() {
  return replaced(contentsOf(sourceFile("models/arm.urdf")), "<link", R"(<link name="rail"/>
<joint name="carriage" type="prismatic"><parent link="rail"/><child link="base"/><origin xyz="0 0 0.01"/>
<axis xyz="1 0 0"/><limit lower="-0.4" upper="0.4" velocity="1" effort="1"/></joint><link)");
}

Run run(const std::vector<std::string>& command) {
  std::string line;
  for (const std::string& word : command) line.append("'").append(word).append("' ");
  FILE* pipe = popen((line + "2>/dev/null").c_str(), "r");  // NOLINT(bugprone-command-processor): the tests' own words
  std::string output;
  for (int letter = fgetc(pipe); letter != EOF; letter = fgetc(pipe)) output += static_cast<char>(letter);
  const int status = pclose(pipe);
  return {WIFEXITED(status) ? WEXITSTATUS(status) : -1, output};
}

void onEachInstructionSet(const std::function<void()>& test) {
  const InstructionSet usual = instructionSet();
  for (const InstructionSet set : supportedInstructionSets()) {
    INFO(nameOf(set));
    useInstructionSet(set);
    test();
  }
  useInstructionSet(usual);
}

Joints randomJoints(const Arm& arm, Random& random) {
  Joints q(arm.size());
  for (int j = 0; j < arm.size(); ++j) q[j] = random.uniform(arm.joints[j].lower, arm.joints[j].upper);
  return q;
}

std::string torsoUrdf() {
  std::string urdf = R"(<robot name="both"><link name="floor"/><link name="torso"/>
<joint name="waist" type="revolute"><parent link="floor"/><child link="torso"/><axis xyz="0 0 1"/>
<limit lower="-1" upper="1" velocity="1" effort="1"/></joint>)";
  const std::string arm = contentsOf(sourceFile("models/arm.urdf"));
  for (const auto& [side, y] : {std::pair("l_", 0.5), {"r_", -0.5}}) {
    std::string body = arm.substr(arm.find("<link"), arm.find("</robot>") - arm.find("<link"));
    for (const std::string_view attribute : {" name=\"", " link=\""})
      for (std::size_t at = body.find(attribute); at != std::string::npos; at = body.find(attribute, at + 1))
        body.insert(at + attribute.size(), side);
    urdf += body + fmt::format(R"(<joint name="{0}mount" type="fixed"><parent link="torso"/><child link="{0}base"/>
<origin xyz="0 {1} 0"/></joint>)",
                               side, y);
  }
  return urdf + "</robot>";
}

Shape boxMesh(const Vector3& size, const Pose& pose) {
  return Shape::fromMesh(std::make_shared<Mesh>(surfaceOf(std::array{Shape::box(size)})), pose);
}

Shape tubeMesh(double outer, double inner, double length, int sides) {
  auto mesh = std::make_shared<Mesh>();
  const auto corner = [&](int ring, int side) { return ring % 4 * sides + side % sides; };
  for (int ring = 0; ring < 4; ++ring) {
    const double radius = ring == 0 || ring == 3 ? inner : outer;
    for (int side = 0; side < sides; ++side) {
      const double angle = kTurn * side / sides;
      mesh->vertices.emplace_back(radius * std::cos(angle), (ring < 2 ? -0.5 : 0.5) * length, radius * std::sin(angle));
      mesh->triangles.push_back({corner(ring, side), corner(ring + 1, side), corner(ring + 1, side + 1)});
      mesh->triangles.push_back({corner(ring, side), corner(ring + 1, side + 1), corner(ring, side + 1)});
    }
  }
  return Shape::fromMesh(mesh);
}

Plan validPlan(const CellPtr& cell, const Query& query, const std::optional<Certificate>& certificate,
               const WorkOptions& options) {
  const Answer answer = solve(cell, query, certificate, options);
  INFO(answer.reason);
  REQUIRE(answer.verdict == Answer::Verdict::Solved);
  const PlanPurpose purpose =
      query.snap ? PlanPurpose() : PlanPurpose{query.from, query.toClass ? std::nullopt : std::optional(query.to)};
  const auto fault = checkPlan(*cell, answer.plan, purpose);
  INFO(fault.value_or(""));
  REQUIRE(!fault);
  return answer.plan;
}

}  // namespace ompl::bimanual::test
