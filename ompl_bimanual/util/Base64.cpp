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
  const auto [written, read] = base64::decode(bytes.data(), text.data(), text.size());
  bytes.resize(written);
  const std::string_view rest = text.substr(read);
  return rest.empty() || rest == "=" || rest == "==" ? std::optional(std::move(bytes)) : std::nullopt;
}

}  // namespace ompl::bimanual::detail
