// The completeness sweep: with a complete certificate, every feasible query must get a valid plan.
//
// Feasibility is decided without the certificate, and poses are drawn over the whole of each support.

#include <ompl/util/Console.h>
#include <spawn.h>
#include <sys/wait.h>

#include <CLI/CLI.hpp>

#include "ompl_bimanual/cell/Cover.h"
#include "ompl_bimanual/manipulation/Query.h"
#include "ompl_bimanual/planners/Transit.h"
#include "ompl_bimanual/scene/SceneRules.h"
#include "ompl_bimanual/util/Deadline.h"
#include "ompl_bimanual/util/Parallel.h"

namespace ompl::bimanual::detail {
namespace {

struct SweepOptions {
  std::vector<std::string> scenes;
  int queries = 250;
  std::uint32_t seed = 1;
  double timeLimit = 120;
  std::string referee;
  int refereed = 20;
};

/// Stable, and with some two-arm grasp that the arms can get to from home.
bool isFeasible(const Search& search, const Pose& pose, Random& random) {
  const Configuration home = search.cell.home(pose);
  if (!search.cell.resting.isStable(pose) || !search.cell.checker().isFree(home, {})) return false;
  Search trying = search;
  Station station(trying, pose);
  for (int attempt = 0; attempt < 4; ++attempt) {
    const auto leg = findLeg(station, {pose}, {.before = &home, .pool = queryPool(search.cell), .trials = 10'000});
    if (!leg) return false;
    if (joinLegs(trying, home, {*leg}, home, 2, random)) return true;
  }
  return false;
}

Pose drawFeasible(const Search& search, Random& random) {
  constexpr int kMostDraws = 100'000;
  const Scene& scene = search.cell.scene;
  const auto& classes = search.cell.resting.classes();
  for (int draw = 0; draw < kMostDraws && !classes.empty(); ++draw) {
    const Support& support = scene.supports[random.below(scene.supports.size())];
    const Vector3 at =
        support.pose * support.size.cwiseProduct(Vector3::NullaryExpr([&] { return random.uniform(-0.5, 0.5); }));
    const double theta = random.uniform(0, kTurn);
    Pose pose = classes[random.below(classes.size())].at(at.x(), at.y(), theta, topOf(support));
    if (isFeasible(search, pose, random)) return pose;
  }
  reject("no feasible pose in {} draws; sweep a scene whose object can be grasped", kMostDraws);
}

/// Shows, on a grid of its own, that no pair of grasps gets the object away from `pose`.
///
/// The object is slid in steps of 10 mm and 0.03 rad to everywhere that it can be. It is cut off if that region is
/// small, and from nowhere in it can the object be carried 30 mm above the support, or tipped onto another face.
bool isCutOff(const Search& search, const Pose& pose) {
  constexpr std::size_t kLargestPocket = 3000;
  const CellModel& cell = search.cell;
  const auto level = cell.resting.levelOf(pose);
  if (!level) return false;
  const Vector3 origin = cell.resting.coordinates(pose, level->placementClass);
  using Node = std::array<int, 3>;
  const auto poseAt = [&](const Node& n) {
    return cell.resting.poseAt(*level, origin + Vector3(0.01 * n[0], 0.01 * n[1], 0.03 * n[2]));
  };
  std::set<Node> seen{{0, 0, 0}};
  for (std::deque<Node> open(seen.begin(), seen.end()); !open.empty(); open.pop_front()) {
    const Pose here = poseAt(open.front());
    Station station(search, here);
    const auto follows = [&](const ObjectPath& path) {
      return isFree(cell, path) && findLeg(station, path, {.trials = 10'000});
    };
    const auto reaches = [&](const Pose& there) { return follows(straightPath(cell, here, there)); };
    for (int face = 0; face < std::ssize(cell.resting.classes()); ++face) {
      if (face == level->placementClass) continue;
      ObjectPath tip = flipPath(cell, here, cell.resting.settle(here, face).first, 0);
      // Only up to where it lands: the rest is a slide.
      tip.erase(std::ranges::find_if(tip, [&](const Pose& at) { return onOneLevel(at, tip.back()); }) + 1, tip.end());
      if (follows(tip)) return false;
    }
    for (int k = 0; k < 27; ++k) {
      const Node next{open.front()[0] + k / 9 - 1, open.front()[1] + k / 3 % 3 - 1, open.front()[2] + k % 3 - 1};
      if (seen.size() > kLargestPocket || reaches(shifted(poseAt(next), {0, 0, 0.03}))) return false;
      if (!seen.contains(next) && cell.resting.isStable(poseAt(next)) && reaches(poseAt(next)))
        open.push_back(*seen.insert(next).first);
    }
  }
  return true;
}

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
  bool cutOff = false;
};

/// Prints one row, and returns the number of failures.
int sweep(const SweepOptions& options, const std::string& scene) {
  const auto cell = std::make_shared<Cell>(loadScene(scene));
  const Search search{cell->model(), *cell->model().grasps()};
  std::vector<Trial> trials(options.queries);
  parallelFor(trials.size(), [&](std::size_t i) {
    Random random(options.seed, i);
    trials[i].query = {drawFeasible(search, random), drawFeasible(search, random)};
  });
  const WorkOptions work{.seed = options.seed, .timeLimit = options.timeLimit};
  const Certificate certificate = certify(cell, work);
  for (Trial& trial : trials) {
    const Stopwatch stopwatch;
    trial.answer = solve(cell, trial.query, certificate, work);
    trial.seconds = stopwatch.seconds();
  }
  parallelFor(trials.size(), [&](std::size_t i) {
    auto& [query, answer, seconds, fault, cutOff] = trials[i];
    if (answer.verdict != Answer::Verdict::Solved) {
      fault = answer.reason;
      cutOff =
          answer.verdict == Answer::Verdict::Undecided && (isCutOff(search, query.from) || isCutOff(search, query.to));
    } else if (const auto found = checkPlan(*cell, answer.plan, {query.from, query.to})) {
      fault = *found;
    } else if (!options.referee.empty() && std::cmp_less(i, options.refereed) &&
               !refereeAccepts(options, scene, query, answer.plan, i)) {
      fault = "the referee refuses the plan";
    }
  });

  int failures = certificate.isComplete() ? 0 : 1;
  double transfers = 0;
  std::vector<double> times;
  for (const Trial& trial : trials) {
    if (trial.fault.empty()) {
      times.push_back(1e3 * trial.seconds);
      transfers += trial.answer.plan.transfers();
      continue;
    }
    failures += trial.cutOff ? 0 : 1;
    fmt::print(stderr, "{}: {} --from={} --to={} ({:.1f} s): {}\n", trial.cutOff ? "cut off" : "FAILED", scene,
               toText(trial.query.from), toText(trial.query.to), trial.seconds, trial.fault);
  }
  std::ranges::sort(times);
  const auto percentile = [&](std::size_t percent) {
    return times.empty() ? NAN : times[(times.size() - 1) * percent / 100];
  };
  fmt::print("| {} | {} | {} | {} | {} | {:.2f} | {:.0f} | {:.0f} |\n", std::filesystem::path(scene).stem().string(),
             certificate.isComplete() ? "yes" : "no", times.size(), std::ranges::count(trials, true, &Trial::cutOff),
             failures, transfers / static_cast<double>(times.size()), percentile(50), percentile(99));
  static_cast<void>(std::fflush(stdout));
  return failures;
}

}  // namespace
}  // namespace ompl::bimanual::detail

int main(int count, char** words) try {
  ompl::bimanual::detail::SweepOptions options;
  CLI::App app("Plans random feasible queries, and checks every plan. Exits 1 if one fails.");
  app.add_option("SCENE", options.scenes)->required();
  app.add_option("--queries", options.queries, "For each scene")
      ->check(CLI::Range(1, 1'000'000))
      ->capture_default_str();
  app.add_option("--seed", options.seed)->capture_default_str();
  app.add_option("--time-limit", options.timeLimit, "Seconds for each query")->capture_default_str();
  app.add_option("--referee", options.referee, "A program that also judges plans: PROGRAM SCENE PLAN FROM TO");
  app.add_option("--refereed", options.refereed, "How many plans of each scene it judges")->capture_default_str();
  CLI11_PARSE(app, count, words);
  ompl::msg::setLogLevel(ompl::msg::LOG_WARN);
  fmt::print(
      "| scene | complete | solved | cut off | failed | mean transfers | median, ms | 99%, ms |\n| --- | --- | --- | "
      "--- | --- | --- | --- | --- |\n");
  int failures = 0;
  for (const std::string& scene : options.scenes) failures += sweep(options, scene);
  return failures == 0 ? 0 : 1;
} catch (const std::exception& error) {
  std::cerr << "sweep: " << error.what() << '\n';
  return 2;
}
