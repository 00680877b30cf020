#include "ompl_bimanual/apps/init/BaseSearch.h"

#include <fmt/format.h>

#include "ompl_bimanual/apps/init/Trials.h"
#include "ompl_bimanual/base/Random.h"
#include "ompl_bimanual/base/Warnings.h"
#include "ompl_bimanual/validity/CellModel.h"

namespace ompl::bimanual::detail {
namespace {

class BaseSearcher {
 public:
  BaseSearcher(std::filesystem::path file, const Scene& scene, Job job, double within, const WorkOptions& options,
               const StopCondition& stop)
      : file_(std::move(file)),
        job_(std::move(job)),
        within_(within),
        options_(options),
        stop_(stop),
        isOneRobot_(scene.arms[0]->sharesRobot),
        apart_(apartOf(scene)),
        home_{scene.arms[0]->home, scene.arms[1]->home} {}

  /// The two bases mirror each other at first, which leaves a plane to map. Then each moves by itself, around the best.
  std::vector<BaseTrial> run() {
    constexpr int kStepsOut = 3;
    constexpr int kNearby = 8;
    std::vector<ArmEdits> grid{{}};
    for (int i = -kStepsOut; i <= kStepsOut; ++i)
      for (int j = -kStepsOut; j <= kStepsOut; ++j)
        if (const Vector2 step = within_ / kStepsOut * Vector2(i, j);
            (i != 0 || j != 0) && i * i + j * j <= kStepsOut * kStepsOut + 1)
          grid.push_back(mirrored(step));
    tryAll(grid);

    Random random(options_.seed);
    for (const double spread : {within_ / kStepsOut, within_ / kStepsOut / 2}) {
      std::vector<ArmEdits> nearby(kNearby, ranked().front().edits);
      for (ArmEdits& edits : nearby) {
        for (Vector2& shift : edits.shifts)
          shift = inRange(shift + spread * Vector2(random.uniform(-1, 1), random.uniform(-1, 1)));
        if (isOneRobot_) edits.shifts[1] = edits.shifts[0];
      }
      tryAll(nearby);
    }
    tryAll(homesFor(ranked().front().edits));
    return trials_;
  }

  /// Those with a plan come first, the quickest at their head.
  std::vector<BaseTrial> ranked() const {
    std::vector<BaseTrial> trials = trials_;
    std::ranges::stable_sort(trials, {}, [](const BaseTrial& trial) { return trial.seconds.value_or(INFINITY); });
    return trials;
  }

  CellPtr cellWith(const ArmEdits& edits) const {
    WarningScope repeated;
    CellPtr cell = std::make_shared<Cell>(loadEditedScene(file_, edits));
    repeated.take();
    return cell;
  }

  /// A layout in which the arms cannot even stand has no plan. Nor has one that is too hard for a first plan.
  JobAnswer planWith(const ArmEdits& edits, double effort) const try {
    constexpr int kMostPollsPerMove = 10'000;
    const int mostPolls =
        effort > 0 ? std::numeric_limits<int>::max() : kMostPollsPerMove * static_cast<int>(job_.moves.size());
    return solveJob(cellWith(edits), job_, {}, effort, {options_.seed, 1, INFINITY, afterPolls(mostPolls, stop_)});
  } catch (const InputError& error) {
    return {Answer::Verdict::Undecided, error.what(), {}};
  }

 private:
  static Vector2 apartOf(const Scene& scene) {
    const Vector2 between = (scene.arms[0]->reach.shoulder - scene.arms[1]->reach.shoulder).head<2>();
    return between.isZero(1e-6) ? Vector2::UnitY() : between.normalized();
  }

  /// In whole millimetres, which a person can lay out.
  Vector2 inRange(const Vector2& shift) const {
    return (1e3 * std::min(1.0, within_ / std::max(shift.norm(), 1e-9)) * shift).unaryExpr([](double value) {
      return std::trunc(value) / 1e3 + 0.0;
    });
  }

  /// `step` has how far both bases go sideways, and how far each goes from the other.
  ArmEdits mirrored(const Vector2& step) const {
    const Vector2 sideways = step.x() * Vector2(apart_.y(), -apart_.x());
    return {{inRange(sideways + step.y() * apart_), inRange(sideways + (isOneRobot_ ? 1 : -1) * step.y() * apart_)}};
  }

  /// A `home` on the way to the first hold, or from the last, saves that much of the way. It must stay well clear of
  /// the object wherever the job has it.
  std::vector<ArmEdits> homesFor(const ArmEdits& bases) const {
    constexpr double kClear = 0.03;
    const JobAnswer answer = planWith(bases, 0);
    if (answer.verdict != Answer::Verdict::Solved || job_.repeat) return {};
    const CellPtr cell = cellOfMove(cellWith(bases), answer.plan, answer.plan.moves.size() - 1);
    std::vector<ArmEdits> homes;
    for (const Segment* transit :
         {&answer.plan.moves.front().plan.segments.front(), &answer.plan.moves.back().plan.segments.back()}) {
      for (const double share : {0.3, 0.45, 0.6, 0.75}) {
        std::array home =
            transit->waypoints[static_cast<std::size_t>(share * static_cast<double>(transit->waypoints.size()))]
                .configuration.arms;
        for (Joints& q : home) q = (1e3 * q.array()).round() / 1e3 + 0.0;
        // A joint that stays at `home` must go on standing where it does.
        for (int a = 0; a < 2; ++a)
          for (int j = 0; j < home[a].size(); ++j)
            if (cell->model().arm(a).joints[j].isHeld()) home[a][j] = home_[a][j];
        const auto isClear = [&](const PlannedMove& move) {
          const auto& segments = move.plan.segments;
          return std::ranges::all_of(std::array{&segments.front().waypoints.front(), &segments.back().waypoints.back()},
                                     [&](const Waypoint* end) {
                                       return cell->model().validator.isValid(
                                           {end->configuration.object, home, end->configuration.grippers},
                                           {.object = false, .margin = kClear});
                                     });
        };
        if (std::ranges::all_of(answer.plan.moves, isClear)) homes.push_back({bases.shifts, home});
      }
    }
    return homes;
  }

  void tryAll(const std::vector<ArmEdits>& layouts) {
    const std::size_t first = trials_.size();
    for (const ArmEdits& edits : layouts) trials_.push_back({edits, {}});
    runTrials(layouts.size(), first, options_.progress, stop_, [&](std::size_t i) {
      BaseTrial& trial = trials_[first + i];
      if (const JobAnswer answer = planWith(trial.edits, 0); answer.verdict == Answer::Verdict::Solved)
        trial.seconds = answer.plan.duration();
      return trial.seconds ? fmt::format("{:.1f} s", *trial.seconds) : "no plan";
    });
  }

  std::filesystem::path file_;
  Job job_;
  double within_;
  const WorkOptions& options_;
  const StopCondition& stop_;
  bool isOneRobot_;
  Vector2 apart_;
  std::array<Joints, 2> home_;
  std::vector<BaseTrial> trials_;
};

}  // namespace

BaseSearch searchBases(const std::filesystem::path& sceneFile, const std::filesystem::path& jobFile, double within,
                       double effort, const WorkOptions& options) {
  constexpr std::size_t kFinalists = 5;
  if (std::isnan(within) || within < 0 || within > 10) reject("--within is {}; give 0 to 10 m", within);
  BaseSearch search{loadScene(sceneFile), {}, {}, {}, {}, {}};
  const Job job = loadJob(search.scene, jobFile);
  runWithin(options, [&](const StopCondition& stop) {
    // What is wrong with the files as they are must be told, and not taken for a layout without a plan.
    const JobAnswer given =
        solveJob(std::make_shared<Cell>(search.scene), job, {}, effort, {options.seed, 0, options.timeLimit / 4});
    search.reason = given.reason;
    if (given.verdict == Answer::Verdict::Solved) search.after = search.before = given.plan.duration();

    BaseSearcher searcher(sceneFile, search.scene, job, within, options, stop);
    search.trials = searcher.run();
    // First plans only rank the layouts roughly.
    std::vector<BaseTrial> finalists = searcher.ranked();
    std::erase_if(finalists, [](const BaseTrial& trial) { return !trial.seconds; });
    finalists.resize(std::min(finalists.size(), kFinalists));
    parallelFor(finalists.size(), [&](std::size_t i) {
      if (const JobAnswer answer = searcher.planWith(finalists[i].edits, effort);
          answer.verdict == Answer::Verdict::Solved)
        finalists[i].seconds = answer.plan.duration();
    });
    for (const BaseTrial& trial : finalists)
      if (!search.after || trial.seconds < search.after)
        std::tie(search.best, search.after) = std::pair(trial.edits, trial.seconds);
  });
  return search;
}

}  // namespace ompl::bimanual::detail
