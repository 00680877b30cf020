#include "ompl_bimanual/io/files/Files.h"

#include <iconv.h>
#include <unistd.h>

#include <algorithm>
#include <cerrno>
#include <fstream>

#include <simdjson.h>
#include "ompl_bimanual/base/Errors.h"
#include "ompl_bimanual/io/files/OtherFormats.h"

namespace ompl::bimanual::detail {
namespace {

namespace fs = std::filesystem;
using namespace std::string_view_literals;

const char* encodingOf(std::string_view bytes) {
  if (bytes.starts_with("\xFF\xFE\0\0"sv) || bytes.starts_with("\0\0\xFE\xFF"sv)) return "UTF-32";
  if (bytes.starts_with("\xFF\xFE") || bytes.starts_with("\xFE\xFF")) return "UTF-16";
  if (bytes.size() >= 2 && bytes[0] != 0 && bytes[1] == 0) return "UTF-16LE";
  if (bytes.size() >= 2 && bytes[0] == 0 && bytes[1] != 0) return "UTF-16BE";
  return "UTF-8";
}

std::string decode(std::string bytes, const fs::path& file) {
  const char* encoding = encodingOf(bytes);
  if (bytes.find('\0') == std::string::npos && simdjson::validate_utf8(bytes))
    return bytes.starts_with("\xEF\xBB\xBF") ? bytes.substr(3) : std::move(bytes);
  std::string text(2 * bytes.size(), '\0');
  char* in = bytes.data();
  char* out = text.data();
  std::size_t inLeft = bytes.size();
  std::size_t outLeft = text.size();
  iconv_t converter = iconv_open("UTF-8", encoding);
  iconv(converter, &in, &inLeft, &out, &outLeft);
  iconv_close(converter);
  text.resize(text.size() - outLeft);
  const std::size_t firstBad = std::min(text.find('\0'), text.size());
  if (inLeft > 0 || firstBad < text.size())
    reject("{}:{}: this is not {} text; save the file as UTF-8", file.string(),
           1 + std::ranges::count(std::string_view(text).substr(0, firstBad), '\n'), encoding);
  if (text.starts_with("\xEF\xBB\xBF")) text.erase(0, 3);
  return text;
}

void unifyLineEnds(std::string& text) {
  if (text.find('\r') == std::string::npos) return;
  std::size_t kept = 0;
  for (std::size_t i = 0; i < text.size(); ++i)
    if (text[i] != '\r' || text[i + 1] != '\n') text[kept++] = text[i] == '\r' ? '\n' : text[i];
  text.resize(kept);
}

}  // namespace

bool writeAll(int descriptor, std::string_view contents) {
  while (!contents.empty()) {
    const ssize_t written = write(descriptor, contents.data(), contents.size());
    if (written < 0 && errno != EINTR) return false;
    if (written > 0) contents.remove_prefix(static_cast<std::size_t>(written));
  }
  return true;
}

void requireReadable(const fs::path& file, std::size_t limitMiB) {
  std::error_code error;
  if (!fs::exists(file, error)) reject("{}: no such file; {}", file.string(), remedyForMissing(file));
  if (!fs::is_regular_file(file, error)) reject("{}: this is not a regular file; name a file", file.string());
  if (access(file.c_str(), R_OK) != 0) reject("{}: cannot be read; check its permissions", file.string());
  if (const auto size = fs::file_size(file, error); size > (limitMiB << 20U))
    reject("{}: {} bytes is past the limit of {} MiB; is this the right file?", file.string(), size, limitMiB);
  refuseSimulatorFormats(file);
}

std::string readBytes(const fs::path& file, std::size_t limitMiB) {
  requireReadable(file, limitMiB);
  std::error_code ignored;
  const auto size = std::min<std::uintmax_t>(fs::file_size(file, ignored), limitMiB << 20U);
  std::string bytes;
  bytes.reserve(size + simdjson::SIMDJSON_PADDING);  // or its parser makes a copy
  bytes.resize(size);
  std::ifstream stream(file, std::ios::binary);
  stream.read(bytes.data(), std::ssize(bytes));
  bytes.resize(static_cast<std::size_t>(stream.gcount()));
  return bytes;
}

std::string decodeText(std::string bytes, const fs::path& file) {
  std::string text = decode(std::move(bytes), file);
  unifyLineEnds(text);
  return text;
}

std::string readText(const fs::path& file, std::size_t limitMiB) { return decodeText(readBytes(file, limitMiB), file); }

std::string formatOf(const fs::path& file) { return inLowerCase(file.extension().string().erase(0, 1)); }

std::string remedyForMissing(const fs::path& file) {
  if (file.string().find('\\') != std::string::npos) return "it has a backslash, as on Windows; write / in its place";
  std::error_code ignored;
  fs::path known = fs::absolute(file, ignored);
  fs::path missing;
  for (; known.has_relative_path() && !fs::exists(known, ignored); known = known.parent_path())
    missing = known.filename();
  for (fs::directory_iterator entry(known, ignored); entry != fs::directory_iterator(); entry.increment(ignored))
    if (const fs::path name = entry->path().filename(); name != missing && inLowerCase(name) == inLowerCase(missing))
      return fmt::format("upper and lower case differ here, so write '{}' for '{}'", name.string(), missing.string());
  return "check the path";
}

}  // namespace ompl::bimanual::detail
