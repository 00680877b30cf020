#pragma once

#include <filesystem>
#include <set>

#include "ompl_bimanual/io/files/JsonField.h"
#include "ompl_bimanual/manipulation/Query.h"
#include "ompl_bimanual/util/InputError.h"
#include "ompl_bimanual/validity/CellModel.h"
#include "tests/support/Catch.h"

namespace ompl::bimanual::test {

using namespace detail;
namespace fs = std::filesystem;

fs::path sourceFile(const std::string& path);
Scene modelScene(const std::string& name);
/// Built once for each name.
CellPtr modelCell(const std::string& name);
const Certificate& modelCertificate(const std::string& name);
Pose placement(const CellPtr& cell, const std::string& name);

/// A file among the third-party models and reference scenes. A test that reads one has the tag [.shared].
fs::path sharedFile(const std::string& path);

/// A folder that is removed with this object.
class Scratch {
 public:
  Scratch();
  Scratch(const Scratch&) = delete;
  Scratch& operator=(const Scratch&) = delete;
  ~Scratch();

  fs::path operator/(const std::string& name) const { return folder_ / name; }
  fs::path write(const std::string& name, const std::string& contents) const;
  /// Copies the built-in URDFs here, and a built-in scene with one piece of its text replaced.
  fs::path scene(const std::string& name, const std::string& old = "", const std::string& replacement = "") const;

 private:
  fs::path folder_;
};

std::string contentsOf(const fs::path& file);
/// `old` must be in the text.
std::string replaced(std::string text, const std::string& old, const std::string& replacement);

/// The built-in arm, with a first joint that slides it along x.
std::string armOnRail();

/// Two of the built-in arms on a waist, with `l_` and `r_` before their names.
std::string torsoUrdf();

/// A closed box about the origin, as a mesh.
Shape boxMesh(const Vector3& size, const Pose& pose = Pose::Identity());

/// A closed tube along y, about the origin, whose round sides have so many facets.
Shape tubeMesh(double outer, double inner, double length, int sides);

/// Requires that the query is solved, and that `check` accepts the plan.
Plan validPlan(const CellPtr& cell, const Query& query, const std::optional<Certificate>& certificate = {},
               const WorkOptions& options = {});

struct Run {
  int exitCode;
  std::string output;

  Json json() const { return Json::parse(output); }
};
/// Standard error is dropped.
Run run(const std::vector<std::string>& command);

/// Runs `test` once with each instruction set that this processor has.
void onEachInstructionSet(const std::function<void()>& test);

Joints randomJoints(const Arm& arm, Random& random);

}  // namespace ompl::bimanual::test
