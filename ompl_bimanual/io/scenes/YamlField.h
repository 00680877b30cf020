#pragma once

#include <yaml-cpp/yaml.h>

#include <filesystem>
#include <map>
#include <optional>

#include "ompl_bimanual/geometry/Pose.h"

namespace ompl::bimanual::detail {

/// One value of a YAML file, which knows its path (`arms[0].home`) and records its line in `origins`.
///
/// Every mistake throws FieldError. Only what is asked for is visited, so aliases cannot multiply the work.
class YamlField {
 public:
  using Origins = std::map<std::string, std::string>;

  static YamlField load(const std::filesystem::path& file, Origins& origins);
  /// The same, as if the file held this text.
  static YamlField parse(const std::string& text, const std::filesystem::path& file, Origins& origins);
  static constexpr std::size_t kLimitMiB = 2;

  const std::string& path() const { return path_; }
  bool isScalar() const { return node_.IsScalar(); }
  bool isMapping() const { return node_.IsMap(); }
  bool isNothing() const { return node_.IsNull(); }
  /// As ROS tags an angle.
  bool isInDegrees() const { return node_.Tag() == "!degrees"; }

  /// Requires a mapping with no key but these.
  void allowKeys(const std::vector<std::string>& keys) const;
  /// The entries of a mapping, with `<<` merges applied.
  std::vector<std::pair<std::string, YamlField>> entries() const;
  std::optional<YamlField> find(const std::string& key) const;
  YamlField operator[](const std::string& key) const;
  std::vector<YamlField> items(std::size_t least, std::size_t most) const;
  /// The items of the list at `key`, which may be absent.
  std::vector<YamlField> itemsOf(const std::string& key, std::size_t most) const;

  std::string text() const;
  double number() const;
  /// Radians, or degrees if written `90deg` or `90°`.
  double angle() const;
  int integer() const;
  Vector3 vector() const;
  /// The keys `xyz` and `rpy` of this mapping.
  Pose pose() const;
  /// The same, for a mapping that holds nothing else.
  Pose onlyPose() const;
  /// A unit vector, written as a vector or as `x`, `-x` and so on.
  Vector3 direction() const;
  bool flag() const;

 private:
  YamlField(const YAML::Node& node, std::string path, std::string file, Origins& origins, const YAML::Mark& mark);
  YamlField child(const YAML::Node& node, const std::string& step, const YAML::Mark& mark) const;
  void collect(const YAML::Node& mapping, int& mergesLeft, std::vector<std::pair<std::string, YamlField>>& found) const;
  std::string shown() const;

  YAML::Node node_;
  std::string path_;
  std::string file_;
  Origins* origins_;
};

}  // namespace ompl::bimanual::detail
