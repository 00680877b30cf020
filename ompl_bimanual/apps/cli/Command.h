#pragma once

#include "ompl_bimanual/apps/init/Init.h"
#include "ompl_bimanual/base/Deadline.h"
#include "ompl_bimanual/cell/Cell.h"
#include "ompl_bimanual/io/files/JsonField.h"
#include "ompl_bimanual/io/files/Output.h"
#include "ompl_bimanual/manipulation/Query.h"
#include "ompl_bimanual/trajectory/Export.h"
#include "ompl_bimanual/trajectory/Plan.h"

namespace ompl::bimanual::cli {

using detail::Json;

enum ExitCode : std::uint8_t { kDone = 0, kFault = 1, kBadInput = 2, kInfeasible = 3, kUndecided = 4 };

constexpr const char* kOutOfMemory = "there is not enough memory for this input; use smaller files, or free some";

/// What a command has to say, for a program and for a person.
struct Report {
  ExitCode exitCode = kDone;
  Json json;
  std::string summary;
};

/// The arguments that every command takes.
struct Common {
  std::string scene;
  std::string obstacles;
  WorkOptions work;
  CellOptions cell;
};

/// A cell, and a stopwatch that was started once its files had been read.
struct Session {
  /// `meanwhile` runs while the cell is built, and must not throw.
  explicit Session(const Common& common, const std::function<void()>& meanwhile = {});

  detail::Stopwatch stopwatch;
  CellPtr cell;
};

/// Throws InputError if `output` cannot be written, or is one of the inputs.
void requireOutput(const std::string& output, detail::OutputKind kind, const std::vector<std::string>& inputs = {});

/// Writes to standard output at once. Throws InputError if the text is lost.
void printAnswer(std::string_view text);

/// Adds the bound on the plan's duration, its least carry and its least gap to both forms of a report.
void reportMargins(const Cell& cell, const Plan& plan, Report& report);
/// The same, while the plan is written.
void saveWithMargins(const Cell& cell, const Plan& plan, const std::string& file, const WorkOptions& work,
                     Report& report);

/// Adds the limits that were assumed to both forms of a report.
void reportAssumptions(const Scene& scene, Report& report);

Report unsolved(Answer::Verdict verdict, const std::string& reason, double seconds);

struct CertifyArguments {
  std::string output;
  bool resume = false;
};

struct PlanArguments {
  std::string from;
  std::string to;
  std::string toClass;
  std::string fromHeld;
  std::string toHeld;
  std::string fromJoints;
  std::string toJoints;
  std::string certificate;
  double effort = 1;
  std::string route;
  bool snap = false;
  std::string output;
  std::string batch;
  std::vector<std::string> via;
};

struct CheckArguments {
  std::string file;
  std::string from;
  std::string to;
  std::vector<std::string> via;
};

struct RetimeArguments {
  std::string plan;
  std::string output;
};

struct ExportArguments {
  std::string plan;
  std::string format;
  Ros2Options ros2;
  std::vector<std::string> prefixes;
  std::vector<std::string> renamed;
  std::string output;
};

struct ViewArguments {
  std::vector<std::string> files;
  std::string output;
};

struct BenchArguments {
  std::string output;
  std::string suite;
  std::vector<std::string> planners;
  std::string configuration;
  std::string runs;
  std::string queries;
  std::string saveQueries;
  std::string shard = "1/1";
  std::string certificate;
  bool hasTimeLimit = false;
};

Report runInit(const detail::InitOptions& options);
Report runBench(const Common& common, const BenchArguments& arguments);
Report runExport(const Common& common, const ExportArguments& arguments);
Report runRetime(const Common& common, const RetimeArguments& arguments);
Report runPlacements(const Common& common);
Report runCertify(const Common& common, const CertifyArguments& arguments);
Report runPlan(const Common& common, const PlanArguments& arguments);
/// Prints its own answers.
Report runBatch(const Common& common, const PlanArguments& defaults);
Report runCheck(const Common& common, const CheckArguments& arguments);
Report runView(const Common& common, const ViewArguments& arguments);

}  // namespace ompl::bimanual::cli
