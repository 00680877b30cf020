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

/// simdjson parses, since it reads a certificate ten times as fast as the library that holds the values.
template <typename Source>
Json documentOf(Source& source, std::size_t depth, const std::string& place) {
  using simdjson::ondemand::json_type;
  if (depth == kDeepest) reject("{}: nested deeper than {}; is this the right file?", place, kDeepest);
  Json value;
  switch (source.type().value()) {
    case json_type::array:
      value = Json::array();
      for (simdjson::ondemand::value item : source.get_array()) value.push_back(documentOf(item, depth + 1, place));
      return value;
    case json_type::object:
      value = Json::object();
      for (simdjson::ondemand::field member : source.get_object()) {
        if (value.size() == kMostKeys)
          reject("{}: an object has more than the limit of {} keys; is this the right file?", place, kMostKeys);
        const std::string key(member.unescaped_key().value());
        value[key] = documentOf(member.value(), depth + 1, place);
      }
      return value;
    case json_type::string:
      return source.get_string().value();
    case json_type::boolean:
      return source.get_bool().value();
    case json_type::number:
      if (const std::string_view token = source.raw_json_token();
          token.size() < 18 && token.find_first_of(".eE") == std::string_view::npos)
        return source.get_int64().value();
      return source.get_double().value();
    default:
      if (const bool isNull = source.is_null(); !isNull) throw simdjson::simdjson_error(simdjson::N_ATOM_ERROR);
      return value;
  }
}

}  // namespace

Json parseJson(std::string text, const std::string& place) {
  const auto startsValue = [](char mark) { return mark == ',' || mark == '[' || mark == '{'; };
  if (std::ssize(text) > kMostValues && std::ranges::count_if(text, startsValue) > kMostValues)
    reject("{}: more than the limit of {} values; is this the right file?", place, kMostValues);
  text.reserve(text.size() + simdjson::SIMDJSON_PADDING);
  simdjson::ondemand::parser parser;
  std::optional<simdjson::ondemand::document> document;
  const char* stop = text.data() + text.size();
  try {
    Json value = documentOf(document.emplace(parser.iterate(text.data(), text.size(), text.capacity())), 0, place);
    if (document->current_location().error() != simdjson::OUT_OF_BOUNDS)
      throw simdjson::simdjson_error(simdjson::TRAILING_CONTENT);
    return value;
  } catch (const simdjson::simdjson_error& error) {
    if (const char* at = nullptr; document && document->current_location().get(at) == simdjson::SUCCESS)
      stop = std::min(stop, at);
    reject("{}: this is not whole JSON (line {}: {}); it is cut short or of another kind, so write it again", place,
           1 + std::count(std::as_const(text).data(), stop, '\n'), error.what());
  }
}

Json readJson(const std::filesystem::path& file) {
  constexpr std::size_t kJsonLimitMiB = 256;
  return parseJson(readText(file, kJsonLimitMiB), file.string());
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
