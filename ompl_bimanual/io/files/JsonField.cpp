#include "ompl_bimanual/io/files/JsonField.h"

#include <simdjson.h>

#include <algorithm>
#include <array>

#include "ompl_bimanual/base/Errors.h"
#include "ompl_bimanual/io/files/Files.h"

namespace ompl::bimanual::detail {
namespace {

/// Copying and writing a document recurse, so its depth is bounded.
constexpr std::size_t kDeepest = 64;
/// A value takes a hundred times the bytes in memory that it may take in a file. This is 130,000 waypoints.
constexpr std::ptrdiff_t kMostValues = 8'000'000;
/// Each key is compared with all before it.
constexpr std::size_t kMostKeys = 500;

[[noreturn]] void rejectKeyCount(const std::filesystem::path& file) {
  reject("{}: an object has more than the limit of {} keys; is this the right file?", file.string(), kMostKeys);
}

/// Says where the mistake is in what simdjson refuses. It keeps no value.
void requireJson(const std::string& text, const std::filesystem::path& file) try {
  std::array<std::size_t, kDeepest + 1> keys{};
  const Json nothing = Json::parse(text, [&](int depth, Json::parse_event_t event, const Json& /*value*/) {
    if (std::cmp_greater_equal(depth, kDeepest))
      reject("{}: nested deeper than {}; is this the right file?", file.string(), kDeepest);
    if (event == Json::parse_event_t::object_start) keys[depth + 1] = 0;
    if (event == Json::parse_event_t::key && ++keys[depth] > kMostKeys) rejectKeyCount(file);
    return event == Json::parse_event_t::object_start || event == Json::parse_event_t::array_start ||
           event == Json::parse_event_t::key;
  });
} catch (const Json::exception& error) {
  const std::string_view message = error.what();
  reject("{}: this is not whole JSON ({}); the file is cut short or of another kind, so write it again", file.string(),
         message.substr(message.find(']') + 2, 200));
}

Json documentOf(const simdjson::dom::element& element, const std::filesystem::path& file) {
  using Type = simdjson::dom::element_type;
  Json value;
  switch (element.type()) {
    case Type::ARRAY: {
      const simdjson::dom::array items = element.get_array().value_unsafe();
      (value = Json::array()).get_ref<Json::array_t&>().reserve(items.size());
      for (const simdjson::dom::element item : items) value.push_back(documentOf(item, file));
      return value;
    }
    case Type::OBJECT: {
      const simdjson::dom::object members = element.get_object().value_unsafe();
      if (members.size() > kMostKeys) rejectKeyCount(file);
      (value = Json::object()).get_ref<Json::object_t&>().reserve(members.size());
      for (const auto& [key, item] : members) value[std::string(key)] = documentOf(item, file);
      return value;
    }
    case Type::STRING:
      return element.get_string().value_unsafe();
    case Type::INT64:
      return element.get_int64().value_unsafe();
    case Type::UINT64:
      return element.get_uint64().value_unsafe();
    case Type::DOUBLE:
      return element.get_double().value_unsafe();
    case Type::BOOL:
      return element.get_bool().value_unsafe();
    default:
      return value;
  }
}

}  // namespace

/// simdjson reads a certificate ten times as fast. It does not say where a mistake is, so that is left to the other.
Json readJson(const std::filesystem::path& file) {
  constexpr std::size_t kJsonLimitMiB = 256;
  std::string text = readText(file, kJsonLimitMiB);
  const auto startsValue = [](char mark) { return mark == ',' || mark == '[' || mark == '{'; };
  if (std::ssize(text) > kMostValues && std::ranges::count_if(text, startsValue) > kMostValues)
    reject("{}: more than the limit of {} values; is this the right file?", file.string(), kMostValues);
  simdjson::dom::parser parser;
  simdjson::dom::element root;
  simdjson::error_code fault = parser.allocate(std::max<std::size_t>(text.size(), 64), kDeepest);
  if (fault == simdjson::SUCCESS) fault = parser.parse(text).get(root);
  if (fault == simdjson::SUCCESS) {
    std::string().swap(text);  // the document takes its memory
    return documentOf(root, file);
  }
  requireJson(text, file);
  return Json::parse(text);  // it has a whole number of more than 64 bits
}

std::string toText(const Json& json, int indent) {
  return json.dump(indent, ' ', false, Json::error_handler_t::replace);
}

void JsonField::expected(const std::string& wanted) const {
  std::string found = value_->is_object() ? "an object" : fmt::format("a list of {}", value_->size());
  if (value_->is_primitive()) found = toText(*value_).substr(0, 60);
  reject("{}: found {}; expected {}", place_, found, wanted);
}

std::optional<JsonField> JsonField::find(const std::string& key) const {
  if (!value_->is_object()) expected(fmt::format("an object with the key \"{}\"", key));
  const auto found = value_->find(key);
  return found == value_->end() ? std::nullopt : std::optional(JsonField(*found, fmt::format("{}/{}", place_, key)));
}

JsonField JsonField::operator[](const std::string& key) const {
  auto field = find(key);
  if (!field) reject("{}/{}: this key is missing; add it", place_, key);
  return std::move(*field);
}

std::vector<JsonField> JsonField::items() const {
  if (!value_->is_array()) expected("a list");
  std::vector<JsonField> fields;
  fields.reserve(value_->size());
  for (const Json& item : *value_) fields.emplace_back(item, fmt::format("{}/{}", place_, fields.size()));
  return fields;
}

std::vector<JsonField> JsonField::items(std::size_t count) const {
  if (!value_->is_array() || value_->size() != count) expected(fmt::format("a list of {}", count));
  return items();
}

std::string JsonField::text() const {
  if (!value_->is_string()) expected("text");
  return value_->get<std::string>();
}

double JsonField::number() const {
  if (!value_->is_number()) expected("a number");
  return value_->get<double>();
}

int JsonField::integer(int least, int most) const {
  const double value = number();
  if (value != std::floor(value) || value < least || value > most)
    expected(fmt::format("a whole number from {} to {}", least, most));
  return static_cast<int>(value);
}

std::vector<double> JsonField::numbers() const {
  if (!value_->is_array()) expected("a list of numbers");
  std::vector<double> values;
  values.reserve(value_->size());
  for (const Json& item : *value_)
    values.push_back(item.is_number() ? item.get<double>() : items()[values.size()].number());
  return values;
}

std::vector<double> JsonField::numbers(std::size_t count) const {
  if (!value_->is_array() || value_->size() != count) expected(fmt::format("a list of {} numbers", count));
  return numbers();
}

}  // namespace ompl::bimanual::detail
