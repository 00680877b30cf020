#include "ompl_bimanual/base/Errors.h"

#include <fmt/format.h>

#include <fmt/ranges.h>
#include <algorithm>
#include <numeric>

namespace ompl::bimanual::detail {
namespace {

std::size_t editDistance(const std::string& a, const std::string& b) {
  std::vector<std::size_t> row(b.size() + 1);
  std::iota(row.begin(), row.end(), 0);
  for (const char letter : a) {
    std::size_t diagonal = row[0]++;
    for (std::size_t j = 1; j < row.size(); ++j) {
      const std::size_t replaced = diagonal + (letter == b[j - 1] ? 0 : 1);
      diagonal = row[j];
      row[j] = std::min({replaced, row[j] + 1, row[j - 1] + 1});
    }
  }
  return row.back();
}

}  // namespace

std::string suggest(const std::string& word, const std::vector<std::string>& known) {
  constexpr std::size_t kLongestWord = 100;
  constexpr std::size_t kMostListed = 24;
  if (known.empty()) return "there are none to choose from";
  const auto distance = [&](const std::string& name) {
    return editDistance(word.substr(0, kLongestWord), name.substr(0, kLongestWord));
  };
  const std::string& nearest = *std::ranges::min_element(known, {}, distance);
  if (distance(nearest) <= std::max<std::size_t>(2, nearest.size() / 3))
    return fmt::format("did you mean '{}'?", nearest);
  const auto listed = static_cast<std::ptrdiff_t>(std::min(known.size(), kMostListed));
  return fmt::format("use one of: {}{}", fmt::join(known.begin(), known.begin() + listed, ", "),
                     known.size() > kMostListed ? ", ..." : "");
}

std::string inLowerCase(std::string text) {
  std::ranges::transform(text, text.begin(), [](unsigned char letter) { return std::tolower(letter); });
  return text;
}

std::string misspelt(const std::string& word, const std::vector<std::string>& known) {
  constexpr std::size_t kLongestWord = 100;
  if (word.size() > kLongestWord || std::ranges::count(known, word) > 0) return {};
  const std::string lower = inLowerCase(word);
  const auto found = std::ranges::find_if(known, [&](const std::string& name) {
    return editDistance(lower, name) <= (name.size() > 5 ? 2 : 1) || std::ranges::is_permutation(lower, name);
  });
  return found == known.end() ? "" : *found;
}

}  // namespace ompl::bimanual::detail
