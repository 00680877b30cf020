#pragma once

#include "ompl_bimanual/certificate/Certificate.h"

namespace ompl::bimanual {

/// A kind of query. Planners are compared within one suite.
enum class Suite : std::uint8_t {
  ClosedChain,  ///< One transfer, between two states on one grasp.
  InPlacement,  ///< Slides and regrasps, between two placements of one class and height.
  Whole,        ///< Between any two placements.
};

/// In the order of Suite, as files and the command line have them.
constexpr std::array<std::string_view, 3> kSuiteNames{"closed-chain", "in-placement", "whole"};

inline std::string nameOf(Suite suite) { return std::string(kSuiteNames[static_cast<std::size_t>(suite)]); }

/// Throws InputError unless `name` is one of kSuiteNames.
Suite suiteNamed(const std::string& name);

struct BenchmarkQuery {
  Suite suite = Suite::Whole;
  Configuration start;
  Configuration goal;
  /// On a closed chain: no straight flip solves it. Otherwise: no pair of holds fits both ends.
  bool hard = false;
};

/// Query `index` of a suite, drawn at random. No planner is asked whether it is solvable. A closed-chain query is so by
/// construction; the ends of another lie anywhere in the joined graspable sets, and can be grasped from `home`.
///
/// Every other closed-chain query is hard, and all those of the other suites, if the scene has any such. Nothing if the
/// scene has no query of this suite. Throws InputError if the certificate is for another cell, or has no placement.
std::optional<BenchmarkQuery> drawQuery(const Cell& cell, const Certificate& certificate, Suite suite,
                                        std::uint32_t seed, int index);

/// Reads a file of queries; docs/benchmarks.md gives the format. Throws InputError, also for an end that is not
/// feasible in this cell.
std::vector<BenchmarkQuery> loadQueries(const CellPtr& cell, const std::filesystem::path& file);

/// Writes the file atomically. What is read from it is written again to the same bytes. Throws InputError.
void saveQueries(const std::vector<BenchmarkQuery>& queries, const std::filesystem::path& file);

/// Writes a log of OMPL Benchmark atomically, and over no other kind of file. Throws InputError.
void saveBenchmarkLog(const std::string& log, const std::filesystem::path& file);

/// A hash of all that a certificate depends on: the robots, the object, the fixed surroundings and the margins.
std::string hashOf(const Cell& cell);

}  // namespace ompl::bimanual
