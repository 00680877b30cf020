#include "ompl_bimanual/trajectory/optimiser/TransferOptimiser.h"

#include <cmath>

#include "ompl_bimanual/motion/holds/ObjectPath.h"
#include "ompl_bimanual/trajectory/Bound.h"
#include "ompl_bimanual/trajectory/optimiser/BandedSystem.h"
#include "ompl_bimanual/trajectory/optimiser/ChainChart.h"
#include "ompl_bimanual/trajectory/optimiser/Clearances.h"
#include "ompl_bimanual/trajectory/optimiser/Headroom.h"

namespace ompl::bimanual::detail {
namespace {

bool isSlide(const Waypoints& path) {
  return std::ranges::all_of(path,
                             [&](const Configuration& state) { return onOneLevel(state.object, path.front().object); });
}

/// As ChainChart counts them.
std::vector<int> freeAxesOf(const CellModel& cell, const Waypoints& path) {
  if (isSlide(path)) return {0, 1, 5};
  if (cell.rules.limitsTilt()) return {0, 1, 2, 5};
  return {0, 1, 2, 3, 4, 5};
}

/// How many times its weight the grasps could bear where that is least, up to a reserve that is ample.
double leastReserveAlong(const ClosedChain& chain, const Waypoints& states) {
  const Load& load = chain.cell().object.load;
  Equilibrium equilibrium(load, chain.grasp(0), chain.grasp(1));
  double least = 3;
  for (const Configuration& state : states) {
    Vector6 weight = Vector6::Zero();
    weight.head<3>() = load.weight * state.object.linear().row(2);
    if (!equilibrium.surelyBears(weight, 1 / least)) least = std::min(least, 1 / equilibrium.demand(weight).share);
  }
  return least;
}

/// The checker's margins are for the arms. So the object has room beyond the tolerance if it is still valid when it is
/// shifted a little each way, as real grippers may shift it.
bool objectHasRoom(const Validator& validator, const Configuration& state) {
  constexpr double kShift = 4e-3;
  std::array<Configuration, 4> around{state, state, state, state};
  for (int side = 0; side < 4; ++side) around[side].object(side / 2, 3) += side % 2 == 0 ? kShift : -kShift;
  return validator.statesAreValid(around, Scope::onlyObject());
}

/// Each step is Gauss and Newton's, for the strain of all joints as a function of the chain's freedoms at all vertices.
/// The gaps that are known as numbers, to the supports and to the joints' limits, add a penalty to that strain.
class TransferOptimiser {
 public:
  TransferOptimiser(const ClosedChain& chain, const Waypoints& path)
      : chain_(chain),
        cell_(chain.cell()),
        bounds_(cell_),
        isSlide_(isSlide(path)),
        chart_(chain, freeAxesOf(cell_, path)),
        statics_(cell_, chain.grasp(0), chain.grasp(1)),
        judge_(chain.validator()),
        clearances_(cell_.validator, Scope::transfer()),
        states_(path),
        polygon_(bounds_, verticesOf(path)) {}

  std::optional<Waypoints> run(Optimisation optimisation, const StopCondition& stop) {
    if (!chart_.armsCanFollow() || !prepare()) return std::nullopt;
    const int steps = optimisation == Optimisation::Quick ? 3 : 6;
    std::optional<Waypoints> best;
    double least = polygon_.seconds();
    Stages stages(optimisation, leastSeconds(cell_.robot, states_.front(), states_.back()));
    for (bool goesOn = true; goesOn && !stop() && beginStage(stages); goesOn = stages.goesOn(polygon_.seconds())) {
      std::vector<Waypoints> kept{states_};
      for (int step = 0; step < steps && !stop(); ++step)
        if (tryStep()) kept.push_back(states_);
      // The steps judge only the polygon, so the motion itself may yet fail. An earlier one then takes its place.
      for (std::size_t count = kept.size(); count > 0; count /= 2) {
        if (count < kept.size()) adopt(std::move(kept[count - 1]));
        auto motion = realised(stop);
        if (!motion) continue;
        if (polygon_.seconds() < least) std::tie(best, least) = std::pair(std::move(motion), polygon_.seconds());
        break;
      }
    }
    return best;
  }

 private:
  void adopt(Waypoints states) {
    states_ = std::move(states);
    polygon_.assign(verticesOf(states_));
  }

  double spacing(bool isCoarse) const {
    constexpr double kFewestEdges = 10;
    constexpr double kMostEdges = 48;
    return std::clamp(cell_.robot.shortMoveSeconds() / (isCoarse ? 9 : 16), polygon_.seconds() / kMostEdges,
                      polygon_.seconds() / kFewestEdges);
  }

  bool prepare() {
    auto finer = chart_.statesOf(subdivided(polygon_, chart_.coordinatesOf(states_), spacing(false)), states_);
    if (!finer || finer->size() < 4) return false;
    adopt(std::move(*finer));
    // A little less, since the vertices will lie elsewhere on the same turn.
    if (!isSlide_)
      reserve_.emplace(cell_, chain_.grasp(0), chain_.grasp(1),
                       std::max(kWeightReserve, 0.97 * leastReserveAlong(chain_, states_)));
    return true;
  }

  void findFixedVertices() {
    fixed_ = isSlide_ ? std::vector<bool>(states_.size()) : fixedVerticesOf(cell_, states_, statics_);
    fixed_.front() = fixed_.back() = true;
  }

  /// False if no vertex may move.
  bool beginStage(const Stages& stages) {
    findFixedVertices();
    for (const double share : {1.0, 0.5}) {
      auto even = chart_.statesOf(
          respaced(polygon_, chart_.coordinatesOf(states_), fixed_, share * spacing(stages.isCoarse())), states_);
      if (!even || !cell_.validator.isValidPath(*even, Scope::transfer())) continue;
      adopt(std::move(*even));
      findFixedVertices();
      break;
    }
    if (std::ranges::count(fixed_, false) == 0) return false;
    headrooms_ = isSlide_ ? std::vector<Headroom>(states_.size()) : headroomsOf(cell_, states_, fixed_);
    clearances_.measure(states_, stages.clearanceScale());
    springs_.reset(polygon_.last() + 1);
    polygon_.setSharpness(std::max(3, stages.sharpness()));
    return true;
  }

  /// States on the spline, at most `seconds` apart. Where the polygon is fixed, they are its own vertices.
  std::optional<Waypoints> sampled(double seconds, std::vector<int>& vertices) const {
    std::vector<double> times{0};
    vertices = {0};
    for (int from = 0, to = 1; to <= polygon_.last(); ++to) {
      if (to < polygon_.last() && !(fixed_[to - 1] && fixed_[to] && fixed_[to + 1])) continue;
      if (to > from + 1) polygon_.addTimesBetween(from, to, seconds, times);
      vertices.resize(times.size(), -1);
      times.push_back(polygon_.timeOf(to));
      vertices.push_back(from = to);
    }
    const Vertices coordinates = chart_.coordinatesOf(states_);
    Vertices samples = polygon_.at(coordinates, times);
    for (int k = 0; k < samples.rows(); ++k)
      if (vertices[k] >= 0) samples.row(k) = coordinates.row(vertices[k]);
    return chart_.statesOf(samples, states_);
  }

  /// The spline as a checked motion. Its states must be so dense that none is added on the line between two, since
  /// timing would take the ends of that line for corners.
  std::optional<Waypoints> realised(const StopCondition& stop) {
    constexpr int kMostRefinements = 6;
    double seconds = cell_.robot.shortMoveSeconds() / 32;
    for (int refinements = 0;; ++refinements, seconds *= 0.75) {
      std::vector<int> vertices;
      const auto states = sampled(seconds, vertices);
      auto motion = states ? chain_.densified(*states) : std::nullopt;
      if (!motion) return std::nullopt;
      bool isSmooth = true;
      for (std::size_t k = 1, i = 1; k < states->size(); ++k, ++i)
        for (; (*motion)[i].arms != (*states)[k].arms; ++i)
          isSmooth = isSmooth && vertices[k - 1] >= 0 && vertices[k] >= 0;
      if (isSmooth || refinements == kMostRefinements)
        return judge_.isValidClosedPath(*motion, stop) ? std::move(motion) : std::nullopt;
    }
  }

  /// Calls `add(lack, slopes)` for each point of the object's hull and each joint whose gap, to its floor or its limit,
  /// is less than twice what is wanted. The lack is 2 - gap / wanted, and `slopes(tangents)` gives its derivatives.
  template <typename Add>
  void forSmallGaps(int vertex, Add add) const {
    constexpr double kWantedFromLimit = 0.01;
    if (fixed_[vertex]) return;
    const Configuration& state = states_[vertex];
    if (const Headroom& room = headrooms_[vertex]; room.wanted > 0) {
      const Vector3 up = state.object.linear().row(2);
      for (const Vector3& point : cell_.object.hull.vertices)
        if (const double gap = up.dot(point) + state.object(2, 3) - room.floor; gap < 2 * room.wanted)
          add(2 - gap / room.wanted, [&](const Tangents& /*tangents*/) -> Freedoms {
            return chart_.riseOf(point, state.object) / -room.wanted;
          });
    }
    for (int index = 0, a = 0; a < 2; ++a) {
      for (int j = 0; j < cell_.arm(a).size(); ++j, ++index) {
        const Joint& joint = cell_.arm(a).joints[j];
        const double sign = state.arms[a][j] < (joint.lower + joint.upper) / 2 ? 1 : -1;
        const auto gapOf = [&](const Configuration& some) {
          return sign * (some.arms[a][j] - (sign > 0 ? joint.lower : joint.upper));
        };
        if (gapOf(state) >= 2 * kWantedFromLimit || joint.isHeld()) continue;
        const double wanted =
            std::clamp(std::min(gapOf(states_.front()), gapOf(states_.back())) / 2, 1e-4, kWantedFromLimit);
        if (gapOf(state) < 2 * wanted)
          add(2 - gapOf(state) / wanted,
              [&](const Tangents& tangents) -> Freedoms { return -sign / wanted * tangents.col(index); });
      }
    }
  }

  /// A gap's penalty is this times the fourth power of its lack. At the wanted gap it is half of a limit that binds.
  double penaltyWeight(int vertex) const { return polygon_.secondsOfEdge(vertex) / 2; }

  double strain() const {
    double sum = 0;
    for (int j = 0; j < polygon_.vertices.cols(); ++j) sum += polygon_.strain(j, polygon_.inner());
    for (int i = 1; i < polygon_.last(); ++i)
      forSmallGaps(i,
                   [&](double lack, const auto& /*slopes*/) { sum += penaltyWeight(i) * lack * lack * lack * lack; });
    return sum;
  }

  /// Adds `weight later ownᵀ` to the lower half of the system, between the inner vertex `k` and one that is `apart`.
  void addBlock(int k, int apart, double weight, const double* own, const double* later) {
    const int size = chart_.freedoms();
    for (int column = 0; column < size; ++column) {
      const int first = apart == 0 ? column : 0;
      const double factor = weight * own[column];
      double* const entries = &system_.at((k + apart) * size + first, k * size + column);
      for (int row = first; row < size; ++row) entries[row - first] += factor * later[row];
    }
  }

  /// The freedoms of each inner vertex in turn.
  std::span<const double> newtonStep() {
    const int count = polygon_.inner().size();
    const int size = chart_.freedoms();
    tangents_.assign(count, Tangents::Zero(size, polygon_.vertices.cols()));
    for (int k = 0; k < count; ++k)
      if (!fixed_[k + 1]) tangents_[k] = chart_.tangentsAt(states_[k + 1]);
    system_.reset(count * size, 3 * size - 1);
    const auto addSlope = [&](int k, double slope, const double* by) {
      for (int row = 0; row < size; ++row) system_.right(k * size + row) -= slope * by[row];
    };
    for (int j = 0; j < polygon_.vertices.cols(); ++j) {
      polygon_.expand(j, polygon_.inner(), terms_);
      for (int k = 0; k < count; ++k) {
        terms_[k].curvature[0] += polygon_.springAt(j, k + 1, springs_[k + 1]);
        addSlope(k, terms_[k].slope, &tangents_[k](0, j));
        for (int apart = 0; apart < 3 && k + apart < count; ++apart)
          addBlock(k, apart, terms_[k].curvature[apart], &tangents_[k](0, j), &tangents_[k + apart](0, j));
      }
    }
    for (int k = 0; k < count; ++k) {
      // A fixed vertex has no other entries.
      for (int row = k * size; row < (k + 1) * size; ++row) system_.at(row, row) += 1e-6;
      forSmallGaps(k + 1, [&](double lack, const auto& slopesOf) {
        const Freedoms slopes = slopesOf(tangents_[k]);
        addSlope(k, 4 * penaltyWeight(k + 1) * lack * lack * lack, slopes.data());
        addBlock(k, 0, 12 * penaltyWeight(k + 1) * lack * lack, slopes.data(), slopes.data());
      });
    }
    return system_.solve();
  }

  /// Moves the vertices from `before_`, and returns the strain there. It is infinite if the chain does not close.
  double move(std::span<const double> step, double multiple) {
    const std::size_t size = chart_.freedoms();
    for (std::size_t k = 0; k < tangents_.size(); ++k) {
      const Freedoms by = multiple * Eigen::Map<const Eigen::VectorXd>(&step[k * size], chart_.freedoms());
      states_[k + 1] = fixed_[k + 1] ? before_[k + 1] : chart_.moved(before_[k + 1], tangents_[k], by);
    }
    if (!allBatches(std::span(states_).subspan(1, tangents_.size()),
                    [&](auto some) { return chain_.project(some) == firstBits(some.size()); }))
      return INFINITY;
    polygon_.vertices = verticesOf(states_);
    return strain();
  }

  /// But for what the clearances judge.
  bool allowsVertex(int i) {
    const Headroom& room = headrooms_[i];
    const auto heightOf = [&](const Configuration& state) {
      return cell_.object.hull.lowest(state.object) - room.floor;
    };
    if (room.wanted > 0 && heightOf(states_[i]) < std::min(heightOf(before_[i]), room.wanted / 2)) return false;
    if (!objectHasRoom(cell_.validator, states_[i]) && objectHasRoom(cell_.validator, before_[i])) return false;
    if (!reserve_) return statics_.moves(states_[i - 1], states_[i]);
    return reserve_->carries(states_[i].object) && (!cell_.robot.limitsLoad() || statics_.carries(states_[i]));
  }

  /// Stiffens the springs wherever the polygon is not.
  bool isValid() {
    bool isGood = true;
    const auto refuse = [&](std::size_t vertex) {
      if (fixed_[vertex]) return;
      isGood = false;
      springs_.stiffen(static_cast<int>(vertex));
    };
    for (const int edge : clearances_.whichAreLost(states_, polygon_.inner()))
      for (const int vertex : {edge, edge + 1}) refuse(vertex);
    allBatches(std::span<const Configuration>(states_), [&](auto some) {
      for (BatchMask bad = firstBits(some.size()) & ~cell_.validator.whichAreRegular(some); bad != 0;)
        refuse(some.data() - states_.data() + takeBit(bad));
      return true;
    });
    if (!isGood) return false;
    for (int i = 1; i < polygon_.last(); ++i)
      if (!fixed_[i] && !allowsVertex(i)) refuse(i);
    return isGood;
  }

  bool tryStep() {
    const double before = strain();
    const std::span<const double> step = newtonStep();
    if (step.empty()) return false;
    before_ = states_;
    const double best = bestMultiple(before, [&](double multiple) { return move(step, multiple); });
    for (const double share : {1.0, kShorterStep, kShorterStep * kShorterStep}) {
      if (best == 0 || !(move(step, share * best) < before) || !isValid()) continue;
      if (share == 1) springs_.slacken();
      polygon_.retime();
      return true;
    }
    states_.swap(before_);
    polygon_.vertices = verticesOf(states_);
    return false;
  }

  const ClosedChain& chain_;
  const CellModel& cell_;
  JointBounds bounds_;
  bool isSlide_;
  ChainChart chart_;
  QuasiStaticCheck statics_;
  std::optional<QuasiStaticCheck> reserve_;  // of a carry
  TransferValidator judge_;
  Clearances clearances_;
  Springs springs_;
  Waypoints states_;  // at the polygon's vertices
  TimedPolygon polygon_;
  std::vector<bool> fixed_;
  std::vector<Headroom> headrooms_;

  // The step that is being tried.
  Waypoints before_;
  std::vector<Tangents> tangents_;
  std::vector<StrainTerms> terms_;
  BandedSystem system_;
};

}  // namespace

Waypoints quickerTransfer(const ClosedChain& chain, const Waypoints& path, Optimisation optimisation,
                          const StopCondition& stop) {
  return TransferOptimiser(chain, path).run(optimisation, stop).value_or(path);
}

}  // namespace ompl::bimanual::detail
