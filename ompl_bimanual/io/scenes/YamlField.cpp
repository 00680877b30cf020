#include "ompl_bimanual/io/scenes/YamlField.h"

#include <algorithm>
#include <set>
#include <sstream>

#include <yaml-cpp/eventhandler.h>
#include "ompl_bimanual/base/geometry/PoseMath.h"
#include "ompl_bimanual/io/files/Files.h"
#include "ompl_bimanual/model/scene/SceneRules.h"

namespace ompl::bimanual::detail {
namespace {

/// yaml-cpp reads some lines with tabs or no-break spaces as other keys, so they are refused first.
void refusePastedText(const std::string& text, const std::string& file) {
  std::istringstream lines(text);
  int number = 1;
  for (std::string line; std::getline(lines, line); ++number) {
    const std::size_t start = line.find_first_not_of(" \t");
    if (start != std::string::npos && line[start] != '#' && line.find('\t') < start)
      reject("{}:{}: this line is indented with a tab, which YAML forbids; use spaces", file, number);
    if (line.starts_with("```")) reject("{}:{}: this is a Markdown fence, not YAML; delete the line", file, number);
    const std::size_t odd = line.find("\u00a0");
    const bool partsWords = odd != std::string::npos &&
                            (odd == start || std::string_view(":,-[{").find(
                                                 line[line.find_last_not_of(" \t", odd - 1)]) != std::string::npos);
    if (partsWords && line.find_first_of("#\"'") > odd)
      reject("{}:{}: column {} has a no-break space (U+00A0), as text from a web page does; type a plain space there",
             file, number, odd + 1);
  }
}

/// Notes the first line of the latest document that has a value.
class ContentFinder final : public YAML::EventHandler {
 public:
  void OnDocumentStart(const YAML::Mark& /*mark*/) override { line.reset(); }
  void OnDocumentEnd() override {}
  void OnNull(const YAML::Mark& /*mark*/, YAML::anchor_t /*anchor*/) override {}
  void OnAlias(const YAML::Mark& /*mark*/, YAML::anchor_t /*anchor*/) override {}
  void OnScalar(const YAML::Mark& mark, const std::string& /*tag*/, YAML::anchor_t /*anchor*/,
                const std::string& /*value*/) override {
    line = line.value_or(mark.line + 1);
  }
  void OnSequenceStart(const YAML::Mark& /*mark*/, const std::string& /*tag*/, YAML::anchor_t /*anchor*/,
                       YAML::EmitterStyle::value /*style*/) override {}
  void OnSequenceEnd() override {}
  void OnMapStart(const YAML::Mark& /*mark*/, const std::string& /*tag*/, YAML::anchor_t /*anchor*/,
                  YAML::EmitterStyle::value /*style*/) override {}
  void OnMapEnd() override {}

  std::optional<int> line;
};

/// YAML::Load() drops all after the first document, and YAML::LoadAll() never returns from a stray comma.
void requireOneDocument(const std::string& text, const std::string& file) {
  constexpr int kMostEmpty = 16;
  std::istringstream stream(text);
  YAML::Parser parser(stream);
  ContentFinder content;
  for (int documents = 0; parser.HandleNextDocument(content); ++documents) {
    if (documents > 0 && content.line)
      reject(
          "{}:{}: a second YAML document begins here, after a `---` or a line that is indented less than the first; "
          "make them one, with each key once",
          file, *content.line);
    if (documents == kMostEmpty) reject("{}: this is not valid YAML; look for a stray comma", file);
  }
}

}  // namespace

YamlField::YamlField(const YAML::Node& node, std::string path, std::string file, Origins& origins,
                     const YAML::Mark& mark)
    : node_(node), path_(std::move(path)), file_(std::move(file)), origins_(&origins) {
  origins[path_] = fmt::format("{}:{}", file_, std::max(mark.line, 0) + 1);
}

YamlField YamlField::load(const std::filesystem::path& file, Origins& origins) {
  return parse(readText(file, kLimitMiB), file, origins);
}

YamlField YamlField::parse(const std::string& text, const std::filesystem::path& file, Origins& origins) {
  refusePastedText(text, file.string());
  std::istringstream stream(text);
  try {
    requireOneDocument(text, file.string());
    const YAML::Node root = YAML::Load(stream);
    return {root, "", file.string(), origins, root.Mark()};
  } catch (const YAML::Exception& error) {
    reject("{}:{}: this is not valid YAML ({}); check the indentation and brackets", file.string(), error.mark.line + 1,
           error.msg);
  }
}

YamlField YamlField::child(const YAML::Node& node, const std::string& step, const YAML::Mark& mark) const {
  return {node, path_ + (path_.empty() || step.starts_with('[') ? "" : ".") + step, file_, *origins_, mark};
}

std::string YamlField::shown() const {
  constexpr std::size_t kLongestShown = 60;
  if (node_.IsScalar()) return fmt::format("'{}'", node_.Scalar().substr(0, kLongestShown));
  if (node_.IsNull()) return "nothing";
  return node_.IsMap() ? "a mapping" : fmt::format("a list of {}", node_.size());
}

void YamlField::collect(const YAML::Node& mapping, int& mergesLeft,
                        std::vector<std::pair<std::string, YamlField>>& found) const {
  if (!mapping.IsMap()) rejectField(path_, "found {}; write `key: value` pairs here", shown());
  if (mergesLeft-- == 0) rejectField(path_, "too many `<<` merges; write the keys out");
  std::set<std::string> inherited;
  std::set<std::string> own;
  for (const auto& entry : found) inherited.insert(entry.first);
  std::vector<YAML::Node> merged;
  for (const auto& entry : mapping) {
    const std::string& key = entry.first.Scalar();
    if (key == "<<") {
      if (!entry.second.IsSequence())
        merged.push_back(entry.second);
      else
        for (const YAML::Node& source : entry.second) merged.push_back(source);
    } else if (!inherited.contains(key)) {
      found.emplace_back(key, child(entry.second, key, entry.first.Mark()));
      if (!own.insert(key).second) rejectField(found.back().second.path_, "this key is given twice; remove one");
    }
  }
  for (const YAML::Node& source : merged) collect(source, mergesLeft, found);
}

std::vector<std::pair<std::string, YamlField>> YamlField::entries() const {
  std::vector<std::pair<std::string, YamlField>> found;
  int mergesLeft = 16;
  collect(node_, mergesLeft, found);
  return found;
}

void YamlField::allowKeys(const std::vector<std::string>& keys) const {
  for (const auto& [key, field] : entries())
    if (std::ranges::find(keys, key) == keys.end()) rejectField(field.path_, "unknown key; {}", suggest(key, keys));
}

std::optional<YamlField> YamlField::find(const std::string& key) const {
  for (const auto& [name, field] : entries())
    if (name == key) return field;
  return std::nullopt;
}

YamlField YamlField::operator[](const std::string& key) const {
  const auto field = find(key);
  if (!field) rejectField(path_, "the key `{}` is missing; add it", key);
  return *field;
}

std::vector<YamlField> YamlField::items(std::size_t least, std::size_t most) const {
  if (!node_.IsSequence() || node_.size() < least || node_.size() > most)
    rejectField(path_, "found {}; give a list of {}", shown(),
                least == most ? std::to_string(least) : fmt::format("{} to {}", least, most));
  std::vector<YamlField> fields;
  for (const YAML::Node& item : node_) fields.push_back(child(item, fmt::format("[{}]", fields.size()), item.Mark()));
  return fields;
}

std::vector<YamlField> YamlField::itemsOf(const std::string& key, std::size_t most) const {
  const auto field = find(key);
  return field && !field->node_.IsNull() ? field->items(0, most) : std::vector<YamlField>();
}

std::string YamlField::text() const {
  if (!node_.IsScalar() || node_.Scalar().empty()) rejectField(path_, "found {}; give a name", shown());
  return node_.Scalar();
}

double YamlField::number() const {
  const auto value = node_.IsScalar() ? parseNumber(node_.Scalar()) : std::nullopt;
  if (!value) rejectField(path_, "found {}; give a finite number such as 0.25", shown());
  return *value;
}

double YamlField::angle() const {
  if (isInDegrees()) return number() * kPi / 180;
  const std::string_view word = node_.Scalar();
  for (const std::string_view unit : {"deg", "°"})
    if (word.ends_with(unit))
      if (const auto degrees = parseNumber(word.substr(0, word.size() - unit.size()))) return *degrees * kPi / 180;
  return number();
}

int YamlField::integer() const {
  const double value = number();
  if (value != std::floor(value) || std::abs(value) > 1e9) rejectField(path_, "found {}; give a whole number", shown());
  return static_cast<int>(value);
}

Vector3 YamlField::vector() const {
  const auto fields = items(3, 3);
  return {fields[0].number(), fields[1].number(), fields[2].number()};
}

bool YamlField::flag() const {
  bool value = false;
  if (!YAML::convert<bool>::decode(node_, value)) rejectField(path_, "found {}; give true or false", shown());
  return value;
}

Vector3 YamlField::direction() const {
  Vector3 way = isScalar() ? Vector3::Zero() : vector();
  for (int axis = 0; axis < 3; ++axis)
    for (const std::string_view sign : {"", "+", "-"})
      if (node_.Scalar() == fmt::format("{}{}", sign, "xyz"[axis])) way[axis] = sign == "-" ? -1 : 1;
  if (!std::isnormal(way.squaredNorm()))
    rejectField(path_, "found {}; give a direction such as -z or [0, 0, -1]", shown());
  return way.normalized();
}

Pose YamlField::onlyPose() const {
  allowKeys({"xyz", "rpy"});
  return pose();
}

Pose YamlField::pose() const {
  Vector3 rpy = Vector3::Zero();
  if (const auto field = find("rpy")) {
    const auto angles = field->items(3, 3);
    rpy = {angles[0].angle(), angles[1].angle(), angles[2].angle()};
  }
  const auto xyz = find("xyz");
  return makePose(xyz ? xyz->vector() : Vector3::Zero(), rpy);
}

}  // namespace ompl::bimanual::detail
