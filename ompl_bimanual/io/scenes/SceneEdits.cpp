#include "ompl_bimanual/io/scenes/SceneEdits.h"

#include <yaml-cpp/yaml.h>

#include "ompl_bimanual/io/robots/Resource.h"
#include "ompl_bimanual/io/scenes/SceneFile.h"

namespace ompl::bimanual::detail {
namespace {

/// A copy that has no aliases and no `<<` merges, so that one part of it can change alone.
YAML::Node plainCopyOf(const YamlField& field) {
  if (field.isNothing()) return {};
  if (field.isScalar()) return YAML::Node(field.isInDegrees() ? field.text() + "deg" : field.text());
  YAML::Node copy(field.isMapping() ? YAML::NodeType::Map : YAML::NodeType::Sequence);
  bool isShort = true;
  const auto add = [&](YAML::Node slot, const YamlField& value) {
    slot = plainCopyOf(value);
    isShort = isShort && !value.isMapping();
  };
  if (field.isMapping())
    for (const auto& [key, value] : field.entries()) add(copy[key], value);
  else
    for (const YamlField& item : field.items(0, SIZE_MAX)) add(copy[copy.size()], item);
  if (isShort) copy.SetStyle(YAML::EmitterStyle::Flow);
  return copy;
}

template <typename Values>
YAML::Node numberListOf(const Values& values) {
  YAML::Node list(YAML::NodeType::Sequence);
  for (const double value : values) list.push_back(fmt::format("{:.12g}", value));
  list.SetStyle(YAML::EmitterStyle::Flow);
  return list;
}

/// Every key whose value is a path.
void repath(YAML::Node node, const std::string& key, const std::function<std::string(const std::string&)>& moved) {
  constexpr std::array kPaths{"packages", "urdf", "srdf", "joint_limits", "file", "points"};
  if (node.IsScalar() && std::ranges::count(kPaths, key) > 0) node = moved(node.Scalar());
  if (key == "xacro_args" || key == "placements" || key == "regions") return;
  for (const auto& entry : node) {
    if (node.IsSequence())
      repath(entry, key, moved);
    else
      repath(entry.second, key == "packages" ? key : entry.first.Scalar(), moved);
  }
}

}  // namespace

std::string editedSceneText(const std::filesystem::path& file, const ArmEdits& edits,
                            const std::filesystem::path& folder) {
  YamlField::Origins origins;
  const YamlField given = YamlField::load(file, origins);
  YAML::Node root = plainCopyOf(given);
  const std::vector<YamlField> arms = given["arms"].items(2, 2);
  for (int a = 0; a < 2; ++a) {
    const auto base = arms[a].find("like") && !arms[a].find("base") ? arms[0].find("base") : arms[a].find("base");
    YAML::Node own = base ? plainCopyOf(*base) : YAML::Node(YAML::NodeType::Map);
    own["xyz"] = numberListOf(Vector3((base ? base->pose() : Pose::Identity()).translation() +
                                      Vector3(edits.shifts[a].x(), edits.shifts[a].y(), 0)));
    root["arms"][a]["base"] = own;
    if (edits.home) root["arms"][a]["home"] = numberListOf((*edits.home)[a]);
  }
  const SearchPath searchPath = searchPathOf(given, file);
  if (std::error_code ignored;
      !std::filesystem::equivalent(std::filesystem::absolute(file).parent_path(), folder, ignored))
    repath(root, "", [&](const std::string& uri) {
      return std::filesystem::path(uri).is_absolute()
                 ? uri
                 : std::filesystem::proximate(resolve(uri, searchPath), folder).string();
    });
  // A scene file is known by its first line.
  root.remove("format");
  return "format: 1\n" + YAML::Dump(root) + "\n";
}

Scene loadEditedScene(const std::filesystem::path& file, const ArmEdits& edits) {
  return sceneFromText(editedSceneText(file, edits, std::filesystem::absolute(file).parent_path()), file);
}

}  // namespace ompl::bimanual::detail
