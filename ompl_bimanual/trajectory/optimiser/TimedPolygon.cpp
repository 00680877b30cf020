#include "ompl_bimanual/trajectory/optimiser/TimedPolygon.h"

#include <algorithm>
#include <cmath>

#include "ompl_bimanual/trajectory/Toppra.h"

namespace ompl::bimanual::detail {
namespace {

/// The weight of an acceleration's square in the strain, beside that of its high power.
constexpr double kCalm = 0.1;

/// x to the power 2^doublings - 2. The small term keeps the products clear of subnormal numbers, which are slow.
double powerLessTwo(double x, int doublings) {
  double square = x * x + 1e-4;
  double product = 1;
  for (int i = 1; i < doublings; ++i, square *= square) product *= square;
  return product;
}

}  // namespace

Vertices verticesOf(std::span<const Configuration> states) {
  Vertices vertices(states.size(), joined(states.front().arms).size());
  for (int i = 0; i < vertices.rows(); ++i) vertices.row(i) = joined(states[i].arms);
  return vertices;
}

TimedPolygon::TimedPolygon(const JointBounds& bounds, Vertices given) : vertices(std::move(given)), bounds_(&bounds) {
  retime();
}

void TimedPolygon::assign(Vertices others) {
  vertices = std::move(others);
  retime();
}

// A corner is a step of TOPP-RA whose tangents are its two edges e and f. With the squared rates x and y at its ends,
// its acceleration in the middle is (f - e) (x + y) / 2 + (e + f) (y - x) / 4 = f (x + 3 y) / 4 - e (3 x + y) / 4.
// At an end of the motion one edge is missing, and the other's rate holds throughout.
void TimedPolygon::retime() {
  const int edges = last();
  const BothArms perVelocity = bounds_->velocity.cwiseInverse();
  const BothArms perAcceleration = bounds_->acceleration.cwiseInverse();
  std::vector<StepLimits> steps(edges + 1);
  BothArms in = BothArms::Zero(vertices.cols());
  for (int i = 0; i < edges; ++i) {
    BothArms out = (vertices.row(i + 1) - vertices.row(i)).transpose();
    const double cruise = out.cwiseAbs().cwiseProduct(perVelocity).maxCoeff() + 1e-6;
    steps[i].require(0, cruise * cruise, 1);
    steps[i + 1].require(cruise * cruise, 0, 1);
    out = out.cwiseProduct(perAcceleration);
    if (i == 0) steps[i].require(0, out.cwiseAbs().maxCoeff(), 1);
    for (int j = 0; i > 0 && j < out.size(); ++j)
      for (const double quarter : {0.25, -0.25})
        steps[i].require(quarter * (out[j] - 3 * in[j]), quarter * (3 * out[j] - in[j]), 1);
    in = out;
  }
  steps[edges].require(in.cwiseAbs().maxCoeff(), 0, 1);

  const std::vector<SquaredSpeeds> speeds = fastestSpeeds(steps);
  rates_.resize(edges);
  for (int i = 0; i < edges; ++i) rates_[i] = std::sqrt(speeds[i][1]);
  corners_.resize(edges + 1);
  seconds_ = 0;
  for (int i = 0; i <= edges; ++i) {
    const double before = rates_[std::max(i - 1, 0)];
    const double after = rates_[std::min(i, edges - 1)];
    corners_[i] = {i == 0 ? 0 : (3 * before * before + after * after) / 4,
                   i == edges ? 0 : (before * before + 3 * after * after) / 4, seconds_, 2 / (before + after)};
    seconds_ += corners_[i].seconds;
  }
}

// An end of the motion is at rest half an edge's time before its vertex is passed.
void TimedPolygon::addTimesBetween(int from, int to, double seconds, std::vector<double>& times) const {
  const double lead = from == 0 ? 0.5 : 0;
  const double lag = to == last() ? 0.5 : 0;
  const double begins = from == 0 ? 0 : timeOf(from);
  const double length = (to == last() ? seconds_ : timeOf(to)) - begins;
  const int edges = static_cast<int>(std::ceil(length / seconds - lead - lag));
  for (int k = 1; k < edges; ++k) times.push_back(begins + length * (k + lead) / (edges + lead + lag));
}

Vertices TimedPolygon::at(const Vertices& coordinates, std::span<const double> times) const {
  Vertices samples(times.size(), coordinates.cols());
  int i = 0;
  for (Eigen::Index k = 0; k < samples.rows(); ++k) {
    while (i < last() && times[k] > corners_[i + 1].begins) ++i;
    const int before = std::max(i - 1, 0);
    const double first = rates_[before];
    const double t = times[k] - corners_[i].begins;
    const double u = t * (first + (rates_[std::min(i, last() - 1)] - first) * t / (2 * corners_[i].seconds));
    const auto tip = coordinates.row(i);
    samples.row(k) = tip + (1 - u) * (1 - u) / 2 * (coordinates.row(before) - tip) +
                     u * u / 2 * (coordinates.row(std::min(i + 1, last())) - tip);
  }
  return samples;
}

double TimedPolygon::strain(int joint, Window window) const {
  const double* const q = &vertices(0, joint);
  const double perVelocity = 1 / bounds_->velocity[joint];
  const double perAcceleration = 1 / bounds_->acceleration[joint];
  double sum = 0;
  for (int i = window.first - 1; i <= window.last + 1; ++i) {
    const Corner& corner = corners_[i];
    const double out = q[std::min(i + 1, last())] - q[i];
    const double push = (corner.out * out - corner.in * (q[i] - q[std::max(i - 1, 0)])) * perAcceleration;
    double own = push * push * (powerLessTwo(push, doublings_ - 1) + kCalm);
    if (i <= window.last) {
      const double speed = out * rates_[i] * perVelocity;
      own += speed * speed * powerLessTwo(speed, doublings_);
    }
    sum += own * corner.seconds;
  }
  return sum;
}

double TimedPolygon::expand(int joint, Window window, std::vector<StrainTerms>& terms) const {
  const double* const q = &vertices(0, joint);
  const double perVelocity = 1 / bounds_->velocity[joint];
  const double perAcceleration = 1 / bounds_->acceleration[joint];
  const double power = 1U << static_cast<unsigned>(doublings_);
  // With room for two vertices on each side, whose terms are dropped.
  terms.assign(window.size() + 4, {});
  double sum = 0;
  for (int i = window.first - 1; i <= window.last + 1; ++i) {
    StrainTerms* const near = &terms[i - window.first + 1];  // of the vertex before
    const Corner& corner = corners_[i];
    const double out = q[std::min(i + 1, last())] - q[i];
    const std::array by{corner.in * perAcceleration, -(corner.in + corner.out) * perAcceleration,
                        corner.out * perAcceleration};
    const double push = by[2] * out - by[0] * (q[i] - q[std::max(i - 1, 0)]);
    const double hard = corner.seconds * powerLessTwo(push, doublings_ - 1);
    const double calm = corner.seconds * kCalm;
    sum += push * push * (hard + calm);
    const double slope = push * (power / 2 * hard + 2 * calm);
    const double curvature = power / 2 * (power / 2 - 1) * hard + 2 * calm;
    for (int k = 0; k < 3; ++k) {
      near[k].slope += slope * by[k];
      for (int later = k; later < 3; ++later) near[k].curvature[later - k] += curvature * by[k] * by[later];
    }
    if (i > window.last) break;

    const double rate = rates_[i] * perVelocity;
    const double speed = out * rate;
    const double fast = corner.seconds * powerLessTwo(speed, doublings_);
    sum += speed * speed * fast;
    const double pull = power * fast * speed * rate;
    const double stiffness = power * (power - 1) * fast * rate * rate;
    near[1].slope -= pull;
    near[2].slope += pull;
    near[1].curvature[0] += stiffness;
    near[1].curvature[1] -= stiffness;
    near[2].curvature[0] += stiffness;
  }
  terms.erase(terms.begin(), terms.begin() + 2);
  terms.resize(window.size());
  return sum;
}

double TimedPolygon::springAt(int joint, int vertex, double stiffness) const {
  const double seconds = corners_[vertex].seconds;
  const double reach = bounds_->acceleration[joint] * seconds * seconds;
  return stiffness * seconds / (reach * reach);
}

Vertices respaced(const TimedPolygon& polygon, const Vertices& coordinates, const std::vector<bool>& fixed,
                  double seconds) {
  std::vector<double> times{polygon.timeOf(0)};
  std::vector<int> kept{0};  // for each new vertex, its old index or -1
  for (int from = 0, to = 1; to <= polygon.last(); ++to) {
    if (to < polygon.last() && !fixed[to]) continue;
    if (to > from + 1) polygon.addTimesBetween(from, to, seconds, times);
    kept.resize(times.size(), -1);
    times.push_back(polygon.timeOf(to));
    kept.push_back(from = to);
  }
  Vertices samples = polygon.at(coordinates, times);
  for (Eigen::Index k = 0; k < samples.rows(); ++k)
    if (kept[k] >= 0) samples.row(k) = coordinates.row(kept[k]);
  // A spline passes each vertex by an eighth of the second difference there.
  Vertices vertices = samples;
  for (Eigen::Index k = 1; k + 1 < samples.rows(); ++k)
    if (kept[k] < 0 && kept[k - 1] <= 0 && (kept[k + 1] < 0 || k + 2 == samples.rows()))
      vertices.row(k) -= ((samples.row(k + 1) - samples.row(k)) - (samples.row(k) - samples.row(k - 1))) / 8;
  return vertices;
}

Vertices subdivided(const TimedPolygon& polygon, const Vertices& coordinates, double seconds) {
  constexpr double kMostParts = 200;
  std::vector<int> parts(polygon.last());
  int count = 1;
  for (int i = 0; i < polygon.last(); ++i)
    count += parts[i] = static_cast<int>(std::clamp(polygon.secondsOfEdge(i) / seconds + 0.4, 1.0, kMostParts));
  Vertices vertices(count, coordinates.cols());
  int next = 0;
  for (int i = 0; i < polygon.last(); ++i)
    for (int part = 0; part < parts[i]; ++part)
      vertices.row(next++) =
          coordinates.row(i) + static_cast<double>(part) / parts[i] * (coordinates.row(i + 1) - coordinates.row(i));
  vertices.row(next) = coordinates.row(polygon.last());
  return vertices;
}

}  // namespace ompl::bimanual::detail
