#pragma once

#include <ompl/tools/benchmark/Benchmark.h>

#include <optional>

namespace ompl::bimanual::detail {

/// Letters, digits and a few marks, with `_` for the rest. OMPL's log has no quoting, so nothing else is safe in it.
std::string logWord(const std::string& text);

/// Gathers runs from benchmarks in different spaces into one experiment, which OMPL then writes.
class BenchmarkLog {
 public:
  BenchmarkLog(const std::string& name, int runs) : name_(logWord(name)), runs_(runs) {}

  /// `single` holds one planner. `parameters` must be the same for all runs under one name.
  void add(const std::string& name, const std::map<std::string, std::string>& parameters,
           const tools::Benchmark::CompleteExperiment& single);
  bool empty() const { return !experiment_; }
  std::string text() const;

 private:
  std::string name_;
  int runs_;
  std::optional<tools::Benchmark::CompleteExperiment> experiment_;
};

}  // namespace ompl::bimanual::detail
