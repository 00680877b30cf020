// A job is planned move by move. Between two moves the arms pause where they have just cleared the object.
//
//     pause ── approach ──▶ hold ── carry ──▶ let go ── retreat ──▶ pause ── approach ──▶ ...
//
// Each carry is planned as if the arms went on to the next move's hold, so that it ends in a posture that suits that.
// A move that starts where an earlier one did takes the same hold, if that serves.

#include "ompl_bimanual/manipulation/Job.h"

#include <fmt/format.h>

#include "ompl_bimanual/base/Deadline.h"
#include "ompl_bimanual/base/Parallel.h"
#include "ompl_bimanual/model/scene/Scans.h"
#include "ompl_bimanual/model/scene/SceneRules.h"
#include "ompl_bimanual/planning/job/Pause.h"
#include "ompl_bimanual/planning/job/PlanBetween.h"
#include "ompl_bimanual/trajectory/PlanParts.h"
#include "ompl_bimanual/validity/CellModel.h"
#include "ompl_bimanual/validity/replay/JobCheck.h"

namespace ompl::bimanual {
namespace detail {
namespace {

/// How many times the object's weight the grasps of a job should bear, where some can: it is run thousands of times.
constexpr double kJobReserve = 2;

/// Ends the planning of a job.
struct MoveFailure : std::runtime_error {
  MoveFailure(std::size_t index, const Answer& answer)
      : std::runtime_error(fmt::format("move {}: {}", index + 1, answer.reason)), verdict(answer.verdict) {}
  Answer::Verdict verdict;
};

/// How the moves from one placement take hold of the object.
struct Pickup {
  Pose from;
  Configuration held;
  /// With open grippers, and just clear of the object.
  std::array<Joints, 2> ready;
  int transfers;
  double reserve;
};

double reserveOf(const Cell& cell, const Plan& plan) {
  const auto carry = leastCarry(cell, plan);
  return carry ? std::min(kJobReserve, carry->weights) : kJobReserve;
}

class JobPlanner {
 public:
  JobPlanner(const CellPtr& cell, const Job& job, const std::optional<Certificate>& certificate, double effort,
             WorkOptions options)
      : job_(job),
        certificate_(certificate),
        effort_(effort),
        options_(std::move(options)),
        progress_(std::exchange(options_.progress, {})),
        first_(rawScansOf(cell->scene()).empty() ? cell : cell->startingAt(cell->home(job.moves.front().from))),
        cell_(first_),
        pause_(homeArms()) {}

  JobPlan run() {
    std::vector<PlanParts> parts;
    for (index_ = 0; index_ < job_.moves.size(); ++index_) {
      PlanParts& own = parts.emplace_back(planCarry());
      const CellPtr next = cellAfter(cell_, move().after, endOf(own.carry).object, index_);
      if (!isLast() || job_.repeat) endAtPause(own, isLast() ? first_ : next);
      pause_ = endOf(own.retreat).arms;
      cell_ = next;
      if (progress_)
        progress_(
            fmt::format("move {} of {}: {:.1f} s of motion", index_ + 1, job_.moves.size(), own.joined().duration()));
    }
    if (index_ = 0; job_.repeat) {
      cell_ = first_;
      parts.front().approach = solved(approachTo(startOf(parts.front().carry)));
    }
    JobPlan plan{{}, job_.repeat};
    for (std::size_t i = 0; i < parts.size(); ++i) plan.moves.push_back({parts[i].joined(), job_.moves[i].after});
    return plan;
  }

 private:
  const JobMove& move() const { return job_.moves[index_]; }
  const JobMove& nextMove() const { return job_.moves[(index_ + 1) % job_.moves.size()]; }
  bool isLast() const { return index_ + 1 == job_.moves.size(); }
  std::array<Joints, 2> homeArms() const { return first_->home(Pose::Identity()).arms; }

  Plan solved(Answer answer) const {
    if (answer.verdict != Answer::Verdict::Solved) throw MoveFailure(index_, answer);
    return std::move(answer.plan);
  }

  static Query queryOf(const JobMove& move, double effort) {
    return {.from = move.from, .to = move.to, .effort = effort, .toRegion = move.toRegion};
  }

  /// The optimiser ends in the nearest valley, and a job runs each approach many times. So a few are compared.
  Answer approachTo(const Configuration& held) const {
    constexpr std::size_t kCompared = 4;
    std::vector<Answer> answers(effort_ > 0 ? kCompared : 1);
    parallelTry(answers.size(), [&](std::size_t i) {
      WorkOptions options = options_;
      options.seed += i;
      answers[i] = planBetween(cell_, {held.object, pause_, cell_->home(held.object).grippers}, held, effort_, options);
    });
    return std::move(*std::ranges::min_element(answers, {}, [](const Answer& answer) {
      return answer.verdict == Answer::Verdict::Solved ? answer.plan.duration() : INFINITY;
    }));
  }

  const Pickup* pickupAt(const Pose& from) const {
    const auto found = std::ranges::find_if(pickups_, [&](const Pickup& pickup) { return isSame(pickup.from, from); });
    return found == pickups_.end() ? nullptr : &*found;
  }

  Pickup pickupOf(const Pose& from, const PlanParts& parts) const {
    const Configuration& held = startOf(parts.carry);
    return {from, held, firstClearState(cell_->model(), held).arms, parts.carry.transfers(),
            reserveOf(*cell_, parts.carry)};
  }

  /// Where the arms will head after this move, as far as that can be told now.
  std::array<Joints, 2> outlook() const {
    if ((isLast() && !job_.repeat) || move().toRegion) return homeArms();
    std::optional<Pickup> next;
    if (const Pickup* known = pickupAt(nextMove().from)) {
      next = *known;
    } else {
      // In this move's cell the next goal may be in the air, so the object is only lifted.
      constexpr double kLift = 0.05;
      const bool isOnStack = move().after.stays;
      const Query glance = isOnStack ? Query{.from = nextMove().from,
                                             .to = shifted(nextMove().from, {0, 0, kLift}),
                                             .effort = 0,
                                             .toHeld = true}
                                     : queryOf(nextMove(), 0);
      if (const Answer answer = solve(cell_, glance, certificate_, options_); answer.plan.transfers() > 0)
        next = pickupOf(nextMove().from, PlanParts(answer.plan));
    }
    Configuration state = cell_->home(move().to);
    if (next) state.arms = next->ready;
    return cell_->model().validator.isValid(state, {.object = false, .margin = kPlanningMargin}) ? state.arms
                                                                                                 : homeArms();
  }

  /// Nothing if that takes more transfers than it did before, or leaves less reserve.
  std::optional<PlanParts> carryLike(const Pickup& earlier, Query query) const {
    if (!cell_->model().validator.isValid(earlier.held, Scope::transfer(0))) return std::nullopt;
    query.fromHeld = earlier.held;
    const Answer answer = solve(cell_, query, certificate_, options_);
    if (answer.verdict != Answer::Verdict::Solved || answer.plan.transfers() > earlier.transfers ||
        answer.plan.transfers() == 0)
      return std::nullopt;
    PlanParts parts(answer.plan);
    if (!parts.approach.segments.empty() || reserveOf(*cell_, parts.carry) < earlier.reserve - 1e-6)
      return std::nullopt;
    Answer approach = approachTo(earlier.held);
    parts.approach = std::move(approach.plan);
    return approach.verdict == Answer::Verdict::Solved ? std::optional(parts) : std::nullopt;
  }

  /// Of a few seeds, the first whose grasps have the reserve, or else the firmest.
  PlanParts carryAnew(Query query) const {
    constexpr std::uint32_t kMostSeeds = 6;
    query.fromArms = pause_;
    std::optional<PlanParts> best;
    WorkOptions options = options_;
    for (std::uint32_t tries = 0; tries < kMostSeeds && (!best || reserveOf(*cell_, best->carry) < kJobReserve);
         ++tries, ++options.seed) {
      Answer answer = solve(cell_, query, certificate_, options);
      if (best && answer.verdict != Answer::Verdict::Solved) break;
      const Plan plan = solved(std::move(answer));
      if (plan.transfers() == 0) reject("move {}: the object is at its goal already; leave the move out", index_ + 1);
      if (!best || reserveOf(*cell_, plan) > reserveOf(*cell_, best->carry)) best.emplace(plan);
    }
    return std::move(best.value());
  }

  PlanParts planCarry() {
    Query query = queryOf(move(), effort_);
    query.toArms = outlook();
    const Pickup* earlier = pickupAt(move().from);
    if (auto alike = earlier != nullptr ? carryLike(*earlier, query) : std::nullopt) return std::move(*alike);
    PlanParts parts = carryAnew(query);
    pickups_.insert(pickups_.begin(), pickupOf(move().from, parts));
    return parts;
  }

  /// The pause must suit the next move too, whose cell is `next`, and whose object appears while the arms stand there.
  void endAtPause(PlanParts& parts, const CellPtr& next) const {
    const Configuration& held = endOf(parts.carry);
    const CellPtr waiting = cellWhileWaiting(cell_, move().after);
    const std::array conditions{PauseCondition{waiting->model(), held.object},
                                PauseCondition{next->model(), next->home(nextMove().from).object}};
    Answer retreat{Answer::Verdict::Undecided,
                   fmt::format("the arms find no place to pause that is clear of {}the next move's object",
                               move().after.waitOutside ? "the box of `wait_outside`, and of " : ""),
                   {}};
    for (const Configuration& pause : pausesNear(firstClearState(cell_->model(), held), conditions, options_.seed))
      if (retreat.verdict != Answer::Verdict::Solved) retreat = planBetween(cell_, held, pause, effort_, options_);
    parts.retreat = solved(std::move(retreat));
  }

  const Job& job_;
  const std::optional<Certificate>& certificate_;
  double effort_;
  WorkOptions options_;
  std::function<void(const std::string&)> progress_;
  const CellPtr first_;

  // As the move with this index starts.
  std::size_t index_ = 0;
  CellPtr cell_;
  std::array<Joints, 2> pause_;
  std::vector<Pickup> pickups_;  ///< The latest first.
};

void requireJob(const Cell& cell, const Job& job) {
  if (job.moves.empty() || job.moves.size() > kMostMoves)
    reject("a job of {} moves is out of range; give 1 to {}", job.moves.size(), kMostMoves);
  for (std::size_t i = 0; i < job.moves.size(); ++i) {
    const JobMove& move = job.moves[i];
    if (move.after.waitOutside && move.after.waitOutside->kind != Shape::Kind::Box)
      reject("move {}: `wait_outside` is not a box; build it with Shape::box()", i + 1);
    if (move.after.stays && !move.toRegion && i + 1 < job.moves.size() &&
        isNear(move.to, job.moves[i + 1].from, kSnapMetres, kSnapRadians))
      reject("move {}: its object cannot both stay and be taken by the next move; leave `stays` out", i + 1);
  }
  const JobMove& last = job.moves.back();
  if (job.repeat || !last.after.waitOutside) return;
  const CellPtr waiting = cellWhileWaiting(cell.withAdditions({}), last.after);
  if (!waiting->model().validator.isValid(cell.home(shifted(Pose::Identity(), {0, 0, 1e3})), {.object = false}))
    reject("move {}: the job ends at `home`, which is inside the box of `wait_outside`; move `home`, or set `repeat`",
           job.moves.size());
}

}  // namespace
}  // namespace detail

JobAnswer solveJob(const CellPtr& cell, const Job& job, const std::optional<Certificate>& certificate, double effort,
                   const WorkOptions& options) {
  using namespace detail;
  requireJob(*cell, job);
  return runWithin(options, [&](const std::function<bool()>& stop) -> JobAnswer {
    try {
      return {Answer::Verdict::Solved, "",
              JobPlanner(cell, job, certificate, effort, {options.seed, 0, INFINITY, stop, options.progress}).run()};
    } catch (const MoveFailure& failure) {
      return {failure.verdict, failure.what(), {}};
    }
  });
}

}  // namespace ompl::bimanual
