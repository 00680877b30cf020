#include "ompl_bimanual/trajectory/optimiser/TransitOptimiser.h"

#include <cmath>

#include "ompl_bimanual/trajectory/Bound.h"
#include "ompl_bimanual/trajectory/optimiser/BandedSystem.h"
#include "ompl_bimanual/trajectory/optimiser/Clearances.h"

namespace ompl::bimanual::detail {
namespace {

/// As likely in each decade.
double anyScale(Random& random, double least, double most) { return least * std::pow(most / least, random.uniform()); }

/// A hill over a window, about 1 high, that leans to one side by a `skew` from -1 to 1.
double bumpAt(Window window, int vertex, double skew) {
  const double s = 2.0 * (vertex - window.first + 1) / (window.size() + 1) - 1;
  return (1 - s * s) * (1 - s * s) * (1 + 2 * skew * s);
}

/// Joints that move in one step: those of one arm, or those that both share.
struct JointGroup {
  std::vector<int> joints;
  Clearances clearances;
  Springs springs{};
  double strain = 0;
};

/// There are two kinds of step. A pull is Newton's, for all of a group: it draws the motion taut over whatever is in
/// its way, and calms the joints that have time to spare. A slip then moves the places where it touches. In a random
/// window, the joints that bind take part of their Newton step, and others a random bump, which may make room for them.
class TransitOptimiser {
 public:
  TransitOptimiser(const CellModel& cell, const Waypoints& path, Random& random)
      : cell_(cell), bounds_(cell), random_(random), states_(path), polygon_(bounds_, verticesOf(path)) {
    const int shared = cell.robot.sharedJoints();
    const int second = cell.arm(0).size();
    addGroup(shared, second, {true, false});
    addGroup(second + shared, second + cell.arm(1).size(), {false, true});
    addGroup(0, shared, {true, true});
  }

  Waypoints run(Optimisation optimisation, const StopCondition& stop) {
    constexpr int kPulls = 5;
    constexpr int kSlips = 40;
    constexpr int kSlipsPerTiming = 4;
    Stages stages(optimisation, leastSeconds(cell_.robot, states_.front(), states_.back()));
    for (bool goesOn = !groups_.empty(); goesOn && !stop(); goesOn = stages.goesOn(polygon_.seconds())) {
      beginStage(stages);
      for (int slip = 0, kept = 0; slip < kSlips && !stages.isCoarse() && !stop(); ++slip)
        if (trySlip(anyGroup()) && ++kept % kSlipsPerTiming == 0) retime();
      for (int pull = 0; pull < kPulls && !stop(); ++pull) {
        // The arm that binds is pulled every time. The other must not fall behind it, nor be left as the slips left it.
        const JointGroup* binding = &*std::ranges::max_element(groups_, {}, &JointGroup::strain);
        for (JointGroup& group : groups_)
          if (pull == 0 || group.strain > 0.5 * binding->strain) tryPull(group);
        retime();
      }
    }
    return states_;
  }

 private:
  const Joint& jointAt(int index) const {
    const int second = cell_.arm(0).size();
    return index < second ? cell_.arm(0).joints[index] : cell_.arm(1).joints[index - second];
  }

  /// Unless those joints all stand still.
  void addGroup(int first, int end, std::array<bool, 2> arms) {
    std::vector<int> joints;
    bool moves = false;
    for (int j = first; j < end; ++j) {
      if (!jointAt(j).isHeld()) joints.push_back(j);
      moves = moves || polygon_.vertices.col(j).maxCoeff() - polygon_.vertices.col(j).minCoeff() > 1e-6;
    }
    if (!moves) return;
    groups_.push_back({std::move(joints), Clearances(cell_.validator, {.arms = arms, .object = false})});
    for (int a = 0; a < 2; ++a) moving_[a] = moving_[a] || arms[a];
  }

  Waypoints statesOf(const Vertices& vertices) const {
    Waypoints states(vertices.rows(), states_.front());
    for (int i = 0; i < vertices.rows(); ++i) states[i].arms = parted(cell_.robot, vertices.row(i).transpose());
    return states;
  }

  void beginStage(const Stages& stages) {
    const auto spacing = [&] {
      constexpr double kFewestEdges = 12;
      constexpr double kMostEdges = 60;
      return std::clamp(cell_.robot.shortMoveSeconds() / (stages.isCoarse() ? 8 : 14), polygon_.seconds() / kMostEdges,
                        polygon_.seconds() / kFewestEdges);
    };
    // A corner between long edges takes longer once they are cut, since the spline then follows it more closely.
    for (int pass = 0; pass < (stages.index() == 0 ? 2 : 0); ++pass)
      polygon_.assign(subdivided(polygon_, polygon_.vertices, spacing()));
    Vertices even = respaced(polygon_, polygon_.vertices, std::vector<bool>(polygon_.last() + 1), spacing());
    for (const JointGroup& group : groups_)
      for (const int j : group.joints) {
        auto inner = even.col(j).segment(1, even.rows() - 2);
        inner = inner.cwiseMax(jointAt(j).lower).cwiseMin(jointAt(j).upper);
      }
    const bool isValid =
        cell_.validator.isValidPath(statesOf(even), {.arms = moving_, .object = false, .margin = kPlanningMargin});
    polygon_.vertices = isValid ? std::move(even) : subdivided(polygon_, polygon_.vertices, spacing());
    polygon_.setSharpness(stages.sharpness());
    retime();
    states_ = statesOf(polygon_.vertices);
    for (JointGroup& group : groups_) {
      group.clearances.measure(states_, stages.clearanceScale());
      group.springs.reset(polygon_.last() + 1);
    }
  }

  void retime() {
    polygon_.retime();
    for (JointGroup& group : groups_) {
      group.strain = 0;
      for (const int j : group.joints) group.strain += polygon_.strain(j, polygon_.inner());
    }
  }

  /// Mostly the one that binds.
  JointGroup& anyGroup() {
    double sum = 0;
    for (const JointGroup& group : groups_) sum += group.strain;
    double left = random_.uniform(0, sum);
    for (JointGroup& group : groups_) {
      left -= group.strain;
      if (left <= 0) return group;
    }
    return groups_.back();
  }

  /// Each width is about as likely as its double, up to all the inner vertices.
  Window anyWindow() {
    const double half = anyScale(random_, 2, polygon_.last());
    const double middle = random_.uniform(1, polygon_.last() - 1);
    return {std::max(1, static_cast<int>(std::floor(middle - half))),
            std::min(polygon_.last() - 1, static_cast<int>(std::ceil(middle + half)))};
  }

  void beginStep(Window window) {
    window_ = window;
    before_ = polygon_.vertices;
    change_.setZero(before_.rows(), before_.cols());
  }

  /// Sets a joint to `multiple` times its `change_`, within its limits, and returns its strain there.
  double move(int joint, double multiple) {
    const Joint& limits = jointAt(joint);
    for (int i = window_.first; i <= window_.last; ++i)
      polygon_.vertices(i, joint) =
          std::clamp(before_(i, joint) + multiple * change_(i, joint), limits.lower, limits.upper);
    return polygon_.strain(joint, window_);
  }

  /// The same for a whole group, and for the states too.
  double move(const JointGroup& group, double multiple) {
    double strain = 0;
    for (const int j : group.joints) strain += move(j, multiple);
    setStates(group);
    return strain;
  }

  void setStates(const JointGroup& group) {
    const int second = cell_.arm(0).size();
    for (const int j : group.joints) {
      for (int i = window_.first; i <= window_.last; ++i) {
        const double value = polygon_.vertices(i, j);
        (j < second ? states_[i].arms[0][j] : states_[i].arms[1][j - second]) = value;
        if (j < cell_.robot.sharedJoints()) states_[i].arms[1][j] = polygon_.vertices(i, second + j) = value;
      }
    }
  }

  void undo(const JointGroup& group) {
    polygon_.vertices.swap(before_);
    setStates(group);
  }

  /// Sets the joint's `change_`. `springs` may be null.
  void findNewtonStep(int joint, const Springs* springs) {
    const double strain = polygon_.expand(joint, window_, terms_);
    system_.reset(window_.size(), 2);
    for (int k = 0, i = window_.first; i <= window_.last; ++k, ++i) {
      system_.right(k) = -terms_[k].slope;
      for (int below = 0; below < 3; ++below) system_.at(k + below, k) = terms_[k].curvature[below];
      if (springs != nullptr) system_.at(k, k) += polygon_.springAt(joint, i, (*springs)[i]);
    }
    std::ranges::copy(system_.solve(), &change_(window_.first, joint));
    change_.col(joint) *= bestMultiple(strain, [&](double multiple) { return move(joint, multiple); });
  }

  void tryPull(JointGroup& group) {
    beginStep(polygon_.inner());
    for (const int j : group.joints) findNewtonStep(j, &group.springs);
    for (const double multiple : {1.0, kShorterStep}) {
      move(group, multiple);
      const std::vector<int> lost = group.clearances.whichAreLost(states_, window_);
      if (lost.empty()) {
        if (multiple == 1) group.springs.slacken();
        return;
      }
      for (const int edge : lost)
        for (const int vertex : {edge, edge + 1}) group.springs.stiffen(vertex);
    }
    undo(group);
  }

  /// Adds a bump of about `metres` to the joint's `change_`, if that adds less than `allowed` to its `strain`.
  /// Returns what it has added.
  double addBump(int joint, double metres, double strain, double allowed) {
    const double skew = random_.uniform(-1, 1);
    const double height = random_.uniform(-1, 1) * metres / std::max(bounds_.lever[joint], 1e-3);
    // The whole bump, a third of it, and none.
    for (const double added : {height, -height * 2 / 3, -height / 3}) {
      for (int i = window_.first; i <= window_.last; ++i) change_(i, joint) += added * bumpAt(window_, i, skew);
      if (const double more = move(joint, 1) - strain; more < allowed) return more;
    }
    return 0;
  }

  bool trySlip(JointGroup& group) {
    constexpr double kLeastGain = 1e-3;
    constexpr double kLeastBump = 5e-3;
    beginStep(anyWindow());
    BothArms strains = BothArms::Zero(before_.cols());
    for (const int j : group.joints) strains[j] = polygon_.strain(j, window_);
    const double strain = strains.sum();
    const double most = strains.maxCoeff();

    const double share = anyScale(random_, 0.15, 1);
    double metres = 0;
    for (const int j : group.joints) {
      if (random_.uniform() > 0.1 + 1.5 * strains[j] / most) continue;
      findNewtonStep(j, nullptr);
      change_.col(j) *= share;
      strains[j] = move(j, 1);
      metres = std::max(metres, bounds_.lever[j] * change_.col(j).cwiseAbs().maxCoeff());
    }
    double gain = strain - strains.sum();
    metres = metres * anyScale(random_, 0.3, 5) + kLeastBump;
    for (const int j : group.joints)
      if (gain > 0 && random_.below(2) == 0) gain -= addBump(j, metres, strains[j], gain / 2);

    setStates(group);
    if (!(gain > kLeastGain * group.strain) || !group.clearances.areKept(states_, window_)) {
      undo(group);
      return false;
    }
    // What worked once often works again.
    for (const double multiple : {2, 4, 8}) {
      const double more = strain - move(group, multiple);
      if (!(more > 1.2 * gain) || !group.clearances.areKept(states_, window_)) {
        move(group, multiple / 2);
        break;
      }
      gain = more;
    }
    group.clearances.widen(states_, window_);
    return true;
  }

  const CellModel& cell_;
  JointBounds bounds_;
  Random& random_;
  Waypoints states_;  // at the polygon's vertices
  TimedPolygon polygon_;
  std::vector<JointGroup> groups_;
  std::array<bool, 2> moving_{};

  // The step that is being tried.
  Window window_{};
  Vertices before_;
  Vertices change_;
  std::vector<StrainTerms> terms_;
  BandedSystem system_;
};

}  // namespace

Waypoints quickerTransit(const CellModel& cell, const Waypoints& path, Optimisation optimisation, Random& random,
                         const StopCondition& stop) {
  return TransitOptimiser(cell, path, random).run(optimisation, stop);
}

}  // namespace ompl::bimanual::detail
