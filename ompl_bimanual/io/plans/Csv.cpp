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

std::string csvHeader(const detail::ExportNames& names) {
  std::vector<std::string> header{"t"};
  std::ranges::transform(names.names(), std::back_inserter(header), csvCell);
  std::ranges::transform(names.grippers, std::back_inserter(header), csvCell);
  for (const char* suffix : {"/velocity", "/acceleration"})
    for (const std::string& name : names.names()) header.push_back(csvCell(name + suffix));
  return fmt::format("{}", fmt::join(header, ","));
}

/// All but its time.
std::string csvValues(const detail::ExportNames& names, const detail::Sample& sample) {
  return fmt::format("{},{},{},{}", fmt::join(names.pick(sample.position), ","), fmt::join(sample.grippers, ","),
                     fmt::join(names.pick(sample.velocity), ","), fmt::join(names.pick(sample.acceleration), ","));
}

}  // namespace

void exportCsv(const Cell& cell, const Plan& plan, const std::filesystem::path& file, double rate) {
  using namespace detail;
  const ExportNames names(cell.model(), {});
  const Playable motion = playable(cell, plan);
  std::string text = csvHeader(names) + "\n";
  for (const Sample& sample : sampleEvenly(motion.waypoints, motion.degree, rate))
    text += fmt::format("{},{}\n", sample.time, csvValues(names, sample));
  writeAtomically(file, OutputKind::Table, text);
}

void exportCsv(const CellPtr& cell, const JobPlan& job, const std::filesystem::path& file, double rate) {
  using namespace detail;
  const ExportNames names(cell->model(), {});
  const std::vector<Playable> motions = playable(cell, job);
  requireRate(rate, job.duration());
  std::string text = csvHeader(names) + ",move,wait\n";
  double rows = 0;
  for (std::size_t i = 0; i < motions.size(); ++i) {
    const std::vector<Sample> samples = sampleEvenly(motions[i].waypoints, motions[i].degree, rate);
    for (const Sample& sample : samples) {
      const bool waits = &sample == &samples.back() && job.moves[i].after.waitOutside;
      text += fmt::format("{},{},{},{:d}\n", rows++ / rate, csvValues(names, sample), i + 1, waits);
    }
  }
  writeAtomically(file, OutputKind::Table, text);
}

}  // namespace ompl::bimanual
