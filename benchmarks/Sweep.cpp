// The completeness sweep: how many random feasible queries get a valid plan from a complete certificate.

#include <ompl/util/Console.h>
#include <spawn.h>
#include <sys/wait.h>

#include <CLI/CLI.hpp>

#include "benchmarks/FeasiblePoses.h"
#include "ompl_bimanual/base/Deadline.h"
#include "ompl_bimanual/base/Parallel.h"
#include "ompl_bimanual/manipulation/Query.h"

namespace ompl::bimanual::detail {
namespace {

struct SweepOptions {
  std::vector<std::string> scenes;
  int queries = 250;
  std::uint32_t seed = 1;
  double timeLimit = 120;
  std::string referee;
  int refereed = 20;
  double effort = 1;
  std::string route;
  double leastSolved = 1;
};

bool refereeAccepts(const SweepOptions& options, const std::string& scene, const Query& query, const Plan& plan,
                    std::size_t index) {
  const auto file = std::filesystem::temp_directory_path() / fmt::format("sweep-{}-{}.json", getpid(), index);
  savePlan(plan, file);
  std::array<std::string, 5> words{options.referee, scene, file, toText(query.from), toText(query.to)};
  std::array<char*, 6> arguments{};
  std::ranges::transform(words, arguments.begin(), [](std::string& word) { return word.data(); });
  posix_spawn_file_actions_t quiet;
  posix_spawn_file_actions_init(&quiet);
  posix_spawn_file_actions_adddup2(&quiet, STDERR_FILENO, STDOUT_FILENO);
  pid_t child = 0;
  int status = -1;
  if (posix_spawn(&child, arguments[0], &quiet, nullptr, arguments.data(), environ) == 0) waitpid(child, &status, 0);
  posix_spawn_file_actions_destroy(&quiet);
  std::filesystem::remove(file);
  return status == 0;
}

struct Trial {
  Query query;
  Answer answer;
  double seconds = 0;
  std::string fault;
  int transfers = 0;
};

void judge(const SweepOptions& options, const std::string& scene, const Cell& cell, std::size_t index, Trial& trial) {
  const Query& query = trial.query;
  const Plan plan = std::move(trial.answer.plan);
  trial.transfers = plan.transfers();
  if (trial.answer.verdict != Answer::Verdict::Solved) {
    trial.fault = trial.answer.reason;
  } else if (const auto found = checkPlan(cell, plan, {query.from, query.to})) {
    trial.fault = *found;
  } else if (!options.referee.empty() && std::cmp_less(index, options.refereed) &&
             !refereeAccepts(options, scene, query, plan, index)) {
    trial.fault = "the referee refuses the plan";
  }
}

/// Prints one row. Returns whether no answer was wrong, and enough were solved.
bool sweep(const SweepOptions& options, const std::string& scene) {
  const auto cell = std::make_shared<Cell>(loadScene(scene));
  const FeasiblePoses poses(cell->model(), Random(options.seed, options.queries));
  std::vector<Trial> trials(options.queries);
  parallelFor(trials.size(), [&](std::size_t i) {
    Random random(options.seed, i);
    trials[i].query = {.from = poses.draw(random),
                       .to = poses.draw(random),
                       .effort = options.effort,
                       .route = options.route == "certified" ? Query::Route::Certified : Query::Route::Improved};
  });
  const WorkOptions work{.seed = options.seed, .timeLimit = options.timeLimit};
  const Certificate certificate = certify(cell, work);
  // Queries are timed alone, and judged in batches so that few plans are held at a time.
  constexpr std::size_t kBatch = 50;
  for (std::size_t first = 0; first < trials.size(); first += kBatch) {
    const std::span batch = std::span(trials).subspan(first, std::min(kBatch, trials.size() - first));
    for (Trial& trial : batch) {
      const Stopwatch stopwatch;
      trial.answer = solve(cell, trial.query, certificate, work);
      trial.seconds = stopwatch.seconds();
    }
    parallelFor(batch.size(), [&](std::size_t i) { judge(options, scene, *cell, first + i, batch[i]); });
  }

  int wrong = 0;
  double transfers = 0;
  std::vector<double> times;
  for (const Trial& trial : trials) {
    if (trial.fault.empty()) {
      times.push_back(1e3 * trial.seconds);
      transfers += trial.transfers;
      continue;
    }
    const bool isWrong = trial.answer.verdict != Answer::Verdict::Undecided;
    wrong += isWrong ? 1 : 0;
    fmt::print(stderr, "{}: {} --from={} --to={} ({:.1f} s): {}\n", isWrong ? "WRONG" : "unsolved", scene,
               toText(trial.query.from), toText(trial.query.to), trial.seconds, trial.fault);
  }
  std::ranges::sort(times);
  const auto percentile = [&](std::size_t percent) {
    return times.empty() ? NAN : times[(times.size() - 1) * percent / 100];
  };
  const auto solved = static_cast<double>(times.size());
  fmt::print("| {} | {:.3f} | {} | {} | {} | {:.2f} | {:.0f} | {:.0f} |\n",
             std::filesystem::path(scene).stem().string(), certificate.coverage(), solved,
             options.queries - solved - wrong, wrong, transfers / solved, percentile(50), percentile(99));
  static_cast<void>(std::fflush(stdout));
  return certificate.isComplete() && wrong == 0 && solved >= options.leastSolved * options.queries;
}

}  // namespace
}  // namespace ompl::bimanual::detail

int main(int count, char** words) try {
  ompl::bimanual::detail::SweepOptions options;
  CLI::App app("Plans random feasible queries, and checks every plan. Exits 1 if one is wrong, or too few are solved.");
  app.add_option("SCENE", options.scenes)->required();
  app.add_option("--queries", options.queries, "For each scene")
      ->check(CLI::Range(1, 1'000'000))
      ->capture_default_str();
  app.add_option("--seed", options.seed)->capture_default_str();
  app.add_option("--time-limit", options.timeLimit, "Seconds for each query")->capture_default_str();
  app.add_option("--referee", options.referee, "A program that also judges plans: PROGRAM SCENE PLAN FROM TO");
  app.add_option("--refereed", options.refereed, "How many plans of each scene it judges")->capture_default_str();
  app.add_option("--effort", options.effort)->capture_default_str();
  app.add_option("--route", options.route)->check(CLI::IsMember({"improved", "certified"}));
  app.add_option("--least-solved", options.leastSolved, "The share that must be solved")->capture_default_str();
  CLI11_PARSE(app, count, words);
  ompl::msg::setLogLevel(ompl::msg::LOG_WARN);
  fmt::print("| scene | coverage | solved | unsolved | wrong | mean transfers | median, ms | 99%, ms |\n");
  fmt::print("| --- | --- | --- | --- | --- | --- | --- | --- |\n");
  bool passed = true;
  for (const std::string& scene : options.scenes) passed = sweep(options, scene) && passed;
  return passed ? 0 : 1;
} catch (const std::exception& error) {
  std::cerr << "sweep: " << error.what() << '\n';
  return 2;
}
