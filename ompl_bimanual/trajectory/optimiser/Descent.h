#pragma once

#include <algorithm>
#include <cstdint>
#include <vector>

// What the optimisers of transits and of transfers have in common.

namespace ompl::bimanual::detail {

/// How long a motion is worked on. Work is counted in steps, never timed.
enum class Optimisation : std::uint8_t {
  Quick,     ///< About as much work as timing the motion.
  Thorough,  ///< Until it stops gaining, which takes about ten times that.
};

/// What a step that failed is multiplied by.
constexpr double kShorterStep = 0.4;

/// The multiple of a Newton step that leads lowest; 0 if none leads below `strain`. The step itself is far too short
/// where one share of a limit stands out, since its high power then falls by only a factor e.
template <typename StrainAt>
double bestMultiple(double strain, StrainAt strainAt) {
  constexpr int kMostDoublings = 4;
  constexpr int kMostShortenings = 5;
  double multiple = 1;
  double least = strainAt(multiple);
  for (int shortenings = 0; !(least < strain); ++shortenings) {
    if (shortenings == kMostShortenings) return 0;
    multiple *= kShorterStep;
    least = strainAt(multiple);
  }
  for (int doublings = 0; doublings < kMostDoublings && multiple >= 1; ++doublings) {
    const double further = strainAt(2 * multiple);
    if (!(further < least)) break;
    least = further;
    multiple *= 2;
  }
  return multiple;
}

/// The Validator says only yes or no. So each vertex at which a step was refused is tied to its place by a stiffer
/// spring, and the next Newton step moves the rest around it. The springs slacken as steps succeed.
class Springs {
 public:
  void reset(int vertices) { stiffness_.assign(vertices, 0); }
  double operator[](int vertex) const { return stiffness_[vertex]; }
  void stiffen(int vertex) { stiffness_[vertex] = std::max(0.03, 3 * stiffness_[vertex]); }
  void slacken() {
    for (double& stiffness : stiffness_) stiffness /= 2;
  }

 private:
  std::vector<double> stiffness_;
};

/// Work goes in stages. Each spaces the vertices evenly in time, and then takes some steps.
class Stages {
 public:
  /// No motion between the two ends takes less than `bound` seconds.
  Stages(Optimisation optimisation, double bound) : isQuick_(optimisation == Optimisation::Quick), bound_(bound) {}

  int index() const { return static_cast<int>(seconds_.size()); }
  /// For TimedPolygon::setSharpness().
  int sharpness() const { return isQuick_ ? 2 + 2 * index() : std::min(5, 2 + index()); }
  /// For Clearances::measure(). It falls from stage to stage, and from quick work to any thorough work that follows.
  double clearanceScale() const { return (isQuick_ ? 1.1 : 0.8) + 0.5 / (1 + 0.25 * index()); }
  /// A coarse polygon is quicker to move far.
  bool isCoarse() const { return index() < 2; }

  /// Ends a stage after which the motion takes `seconds`, and returns whether another is worth its work.
  bool goesOn(double seconds) {
    constexpr int kMostStages = 24;
    constexpr double kLeastGain = 0.005;
    seconds_.push_back(seconds);
    if (isCoarse()) return true;
    if (isQuick_ || index() == kMostStages || seconds < (1 + 2 * kLeastGain) * bound_) return false;
    return index() < 5 || seconds < (1 - kLeastGain) * seconds_.end()[-3];
  }

 private:
  bool isQuick_;
  double bound_;
  std::vector<double> seconds_;
};

}  // namespace ompl::bimanual::detail
