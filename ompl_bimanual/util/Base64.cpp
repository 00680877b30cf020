#include "ompl_bimanual/util/Base64.h"

#include <boost/beast/core/detail/base64.hpp>

namespace ompl::bimanual::detail {

namespace base64 = boost::beast::detail::base64;

std::string toBase64(std::string_view bytes) {
  std::string text(base64::encoded_size(bytes.size()), '\0');
  text.resize(base64::encode(text.data(), bytes.data(), bytes.size()));
  return text;
}

std::optional<std::string> fromBase64(std::string_view text) {
  if (text.size() % 4 != 0) return std::nullopt;
  std::string bytes(base64::decoded_size(text.size()), '\0');
  // Beast's decoder takes a letter at a time, which is a tenth of a short query, so it gets only the last four.
  const signed char* values = base64::get_inverse();
  std::size_t whole = 0;
  for (char* out = bytes.data(); whole + 4 < text.size(); whole += 4) {
    int bits = 0;
    for (std::size_t k = 0; k < 4; ++k)
      bits |= values[static_cast<unsigned char>(text[whole + k])] * (1 << (18 - 6 * k));
    if (bits < 0) return std::nullopt;
    for (const int shift : {16, 8, 0}) *out++ = static_cast<char>(bits >> shift);
  }
  const auto [written, read] = base64::decode(bytes.data() + whole / 4 * 3, text.data() + whole, text.size() - whole);
  bytes.resize(whole / 4 * 3 + written);
  const std::string_view rest = text.substr(whole + read);
  return rest.empty() || rest == "=" || rest == "==" ? std::optional(std::move(bytes)) : std::nullopt;
}

}  // namespace ompl::bimanual::detail
