#include <fmt/format.h>
#include <fmt/ranges.h>
#include "ompl_bimanual/io/files/Output.h"
#include "ompl_bimanual/io/plans/ExportNames.h"
#include "ompl_bimanual/io/plans/Playback.h"

namespace ompl::bimanual {

namespace {

/// Quoted where it must be, and never a formula to a spreadsheet.
std::string csvCell(const std::string& name) {
  std::string text = name.find_first_of("=+-@\t\r") == 0 ? "'" : "";
  for (const char letter : name) text.append(letter == '"' ? 2 : 1, letter);
  return name.find_first_of(",;\"\t\r\n") == std::string::npos ? text : fmt::format("\"{}\"", text);
}

}  // namespace

void exportCsv(const Cell& cell, const Plan& plan, const std::filesystem::path& file, double rate) {
  using namespace detail;
  const ExportNames names(cell.model(), {});
  std::vector<std::string> header{"t"};
  std::ranges::transform(names.names(), std::back_inserter(header), csvCell);
  std::ranges::transform(names.grippers, std::back_inserter(header), csvCell);
  for (const char* suffix : {"/velocity", "/acceleration"})
    for (const std::string& name : names.names()) header.push_back(csvCell(name + suffix));

  std::string text = fmt::format("{}", fmt::join(header, ","));
  const Playable motion = playable(cell, plan);
  for (const Sample& sample : sampleEvenly(motion.waypoints, motion.degree, rate))
    text += fmt::format("\n{},{},{},{},{}", sample.time, fmt::join(names.pick(sample.position), ","),
                        fmt::join(sample.grippers, ","), fmt::join(names.pick(sample.velocity), ","),
                        fmt::join(names.pick(sample.acceleration), ","));
  writeAtomically(file, OutputKind::Table, text + "\n");
}

}  // namespace ompl::bimanual
