#include "ompl_bimanual/io/files/Base64.h"

#include <array>
#include <boost/archive/iterators/base64_from_binary.hpp>
#include <boost/archive/iterators/transform_width.hpp>

namespace ompl::bimanual::detail {
namespace {

/// -1 for what is no letter of base64.
constexpr std::array<int, 256> kLetterValues = [] {
  constexpr std::string_view kAlphabet = "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/";
  std::array<int, 256> values{};
  values.fill(-1);
  for (int value = 0; value < std::ssize(kAlphabet); ++value)
    values[static_cast<unsigned char>(kAlphabet[value])] = value;
  return values;
}();

/// Writes the three bytes that four letters stand for. Returns false if one is no letter.
bool decodeFour(const char* letters, char* bytes) {
  int bits = 0;
  for (int k = 0; k < 4; ++k) bits |= kLetterValues[static_cast<unsigned char>(letters[k])] * (1 << (18 - 6 * k));
  for (int k = 0; k < 3; ++k) bytes[k] = static_cast<char>(bits >> (16 - 8 * k));
  return bits >= 0;
}

}  // namespace

std::string toBase64(std::string_view bytes) {
  namespace iterators = boost::archive::iterators;
  using Letters = iterators::base64_from_binary<iterators::transform_width<std::string_view::const_iterator, 6, 8>>;
  std::string text(Letters{bytes.begin()}, Letters{bytes.end()});
  text.resize((text.size() + 3) / 4 * 4, '=');
  return text;
}

/// Boost's decoders take a letter at a time, which would be a tenth of a short query.
std::optional<std::string> fromBase64(std::string_view text) {
  if (text.size() % 4 != 0) return std::nullopt;
  if (text.empty()) return std::string();
  const std::size_t groups = text.size() / 4;
  std::string bytes(3 * groups, '\0');
  for (std::size_t i = 0; i + 1 < groups; ++i)
    if (!decodeFour(&text[4 * i], &bytes[3 * i])) return std::nullopt;
  const std::size_t padding = (text.ends_with("==") ? 1 : 0) + (text.ends_with('=') ? 1 : 0);
  const std::string last = std::string(text.substr(text.size() - 4, 4 - padding)) + std::string(padding, 'A');
  if (!decodeFour(last.data(), &bytes[bytes.size() - 3])) return std::nullopt;
  bytes.resize(bytes.size() - padding);
  return bytes;
}

}  // namespace ompl::bimanual::detail
