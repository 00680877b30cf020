#pragma once

#include <filesystem>
#include <nlohmann/json.hpp>
#include <optional>
#include <string>
#include <vector>

namespace ompl::bimanual::detail {

/// Keeps keys in the order written, so that files read well.
using Json = nlohmann::ordered_json;

/// Throws InputError, with the line, unless the file holds JSON.
Json readJson(const std::filesystem::path& file);

/// The same for text that was read from `place`.
Json parseJson(std::string text, const std::string& place);

/// Text that is not UTF-8 is replaced, not refused.
std::string toText(const Json& json, int indent = -1);

/// One value of a JSON document, which must outlive it. Every mistake throws InputError with the file and the path.
class JsonField {
 public:
  JsonField(const Json& value, std::string place) : value_(&value), place_(std::move(place)) {}

  const Json& value() const { return *value_; }
  std::optional<JsonField> find(const std::string& key) const;
  JsonField operator[](const std::string& key) const;
  std::vector<JsonField> items() const;
  std::vector<JsonField> items(std::size_t count) const;

  std::string text() const;
  double number() const;
  /// From `least` to `most`.
  int integer(int least, int most) const;
  std::vector<double> numbers() const;
  std::vector<double> numbers(std::size_t count) const;

  /// Throws "found ...; expected `wanted`".
  [[noreturn]] void expected(const std::string& wanted) const;

 private:
  const Json* value_;
  std::string place_;
};

}  // namespace ompl::bimanual::detail
