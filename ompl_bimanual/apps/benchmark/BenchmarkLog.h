#pragma once

#include <ompl/tools/benchmark/Benchmark.h>
#include "ompl_bimanual/benchmark/Campaign.h"

namespace ompl::bimanual::detail {

/// Letters, digits and a few marks, with `_` for the rest. OMPL's log has no quoting, so nothing else is safe in it.
std::string logWord(const std::string& text);

/// What one planner did on one query.
struct RunRecord {
  tools::Benchmark::RunProperties properties;
  tools::Benchmark::RunProgressData progress{};
  std::vector<std::string> progressNames{};
  std::string setupInfo{};
};

constexpr double kMemoryLimitMiB = 4096;

/// Gathers runs from benchmarks in different spaces into one experiment, which OMPL then writes.
class BenchmarkLog {
 public:
  BenchmarkLog(const std::string& name, const Campaign& campaign, const std::string& sceneHash);

  /// `parameters` must be the same for all runs under one name.
  void add(const std::string& name, const std::map<std::string, std::string>& parameters, const RunRecord& run);
  std::string text() const;

 private:
  tools::Benchmark::CompleteExperiment experiment_{};
};

}  // namespace ompl::bimanual::detail
