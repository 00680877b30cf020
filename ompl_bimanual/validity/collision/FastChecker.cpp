// How FastChecker fills lanes with stretches of lines, splits those that are not proved, and settles doubts exactly.

#include "ompl_bimanual/validity/collision/FastChecker.h"
#include "ompl_bimanual/model/scene/Nests.h"

namespace ompl::bimanual::detail {
namespace {

/// A pair still unproved when it can travel less than this counts as touching.
constexpr double kLeastTravel = 2e-6;
/// A lane first gets at most this sum of an arm's joint steps. More would bend the links' paths by over a centimetre.
constexpr double kRadiansPerLane = 0.4;
constexpr int kMostFirstStretches = 1024;
constexpr int kLeastSplit = 4;

struct Stretch {
  int line;
  double middle;
  double half;
  std::uint64_t pairGroups;
};

class LineCheck {
 public:
  /// With `wantsAll`, one hit ends the check of every line.
  LineCheck(const CollisionWorld& world, std::span<const Line> lines, const Scope& scope, bool wantsAll)
      : world_(world), lines_(lines), scope_(scope), wantsAll_(wantsAll) {}

  /// A bit for each line that collides; with `wantsAll`, any bit.
  BatchMask hits() {
    meetClampGuards();
    cutLines();
    while (!stretches_.empty()) {
      // Each block takes stretches from all along the motion, so that a collision anywhere is met early.
      const std::size_t blocks = (stretches_.size() + kBlockLanes - 1) / kBlockLanes;
      for (std::size_t block = 0; block < blocks; ++block) {
        if (wantsAll_)
          sweep(block, blocks);
        else
          sweep(block * kBlockLanes, 1);
        if (wantsAll_ && hits_ != 0) return hits_;
      }
      splitUnproved();
    }
    return hits_;
  }

 private:
  BatchMask bitOf(int line) const { return bitAt(wantsAll_ ? 0 : line); }
  bool isOpen(int line) const { return (hits_ & bitOf(line)) == 0; }
  bool posesArm(int a) const { return scope_.arms[a] || scope_.betweenArms; }
  bool posesObject() const { return scope_.object || scope_.arms[0] || scope_.arms[1]; }

  void meetClampGuards() {
    for (int a = 0; a < 2; ++a) {
      const Arm& arm = world_.arms[a].arm();
      for (int i = 0; scope_.arms[a] && arm.clampGuard && i < std::ssize(lines_); ++i)
        if (isOpen(i) && !arm.keepsClampGuard(lines_[i].from->arms[a], lines_[i].to->arms[a])) hits_ |= bitOf(i);
    }
  }

  /// In radians, or what bends a path as much.
  double lengthOf(const Line& line) const {
    if (line.from == line.to) return 0;
    double length = 0;
    for (int a = 0; a < 2; ++a) {
      if (!posesArm(a)) continue;
      const GripCommand& command = world_.arms[a].arm().command;
      length = std::max(
          length, (line.to->arms[a] - line.from->arms[a]).lpNorm<1>() +
                      std::abs((line.to->grippers[a] - line.from->grippers[a]) / (command.open - command.closed)));
    }
    return posesObject() ? std::max(length, (line.to->object.matrix() - line.from->object.matrix()).norm()) : length;
  }

  void cut(const Stretch& whole, int pieces) {
    const double half = whole.half / pieces;
    stretches_.resize(stretches_.size() + pieces, boost::container::default_init);
    Stretch* const added = &stretches_[stretches_.size() - pieces];
    for (int piece = 0; piece < pieces; ++piece)
      added[piece] = {whole.line, whole.middle + (2 * piece + 1 - pieces) * half, half, whole.pairGroups};
  }

  /// Lanes that the last block would leave empty are shared out among the lines, by their lengths.
  void cutLines() {
    boost::container::small_vector<double, kBatchLimit> lengths;
    const auto piecesOf = [](double length) {
      return length < kMostFirstStretches * kRadiansPerLane ? 1 + static_cast<int>(length / kRadiansPerLane)
                                                            : kMostFirstStretches;
    };
    double left = 0;
    int needed = 0;
    for (const Line& line : lines_) {
      left += lengths.emplace_back(lengthOf(line));
      needed += piecesOf(lengths.back());
    }
    int spare = (kBlockLanes - needed % kBlockLanes) % kBlockLanes;
    for (int line = 0; line < std::ssize(lines_); ++line) {
      const double length = lengths[line];
      const int extra =
          length > 0 && std::isfinite(left) ? static_cast<int>(2 * spare * length / std::max(left, length) + 1) / 2 : 0;
      left -= length;
      spare -= extra;
      cut({line, 0.5, 0.5, ~std::uint64_t{0}}, piecesOf(length) + extra);
    }
  }

  void splitUnproved() {
    stretches_.clear();
    const auto open = std::ranges::count_if(unproved_, [&](const Stretch& each) { return isOpen(each.line); });
    for (const Stretch& stretch : unproved_)
      if (isOpen(stretch.line)) cut(stretch, std::max(kLeastSplit, kBlockLanes / static_cast<int>(open)));
    unproved_.clear();
  }

  void write(const Line& line, int lane, LaneBlock& block) const {
    const auto set = [lane](LaneBlock::Ramp& ramp, double from, double to) {
      ramp.start[lane] = static_cast<float>(from);
      ramp.change[lane] = static_cast<float>(to - from);
    };
    const Configuration& from = *line.from;
    const Configuration& to = *line.to;
    for (int a = 0; a < 2; ++a) {
      if (!posesArm(a)) continue;
      for (int j = 0; j < from.arms[a].size(); ++j) set(block.joints[a][j], from.arms[a][j], to.arms[a][j]);
      set(block.grips[a], from.grippers[a], to.grippers[a]);
    }
    if (!posesObject()) return;
    const bool turns = &from != &to && from.object.linear() != to.object.linear();
    const Vector3 turn =
        turns ? rotationVector(to.object.linear() * from.object.linear().transpose()) : Vector3::Zero();
    block.objectTurns |= turns;
    for (int k = 0; k < 3; ++k) {
      set(block.objectPosition[k], from.object(k, 3), to.object(k, 3));
      block.objectTurn[k][lane] = static_cast<float>(turn[k]);
      for (int i = 0; i < 3; ++i) block.objectAxes[i][k][lane] = static_cast<float>(from.object(k, i));
    }
  }

  unsigned grippingIn(const Line& line) const {
    unsigned gripping = 0;
    for (int a = 0; a < 2; ++a)
      if (world_.tolerance > 0 && scope_.grippersOnObject && scope_.arms[a] &&
          (scope_.gripping ? (*scope_.gripping)[a] : isGripping(world_.arms[a].arm(), a, *line.from, *line.to)))
        gripping |= 1U << a;
    return gripping;
  }

  /// Lanes without a stretch repeat the first, so that they hold ordinary numbers.
  void fill(std::span<const Stretch* const> lanes, LaneBlock& block) const {
    block.count = static_cast<int>(lanes.size());
    // Stretches that were cut again come in no order of their lines.
    block.isOneLine = std::ranges::all_of(lanes, [&](const Stretch* each) { return each->line == lanes[0]->line; });
    block.pairGroups = 0;
    block.middle = block.half = {};
    if (!block.isOneLine && block.count < kBlockLanes) clearColumns(block);
    for (int first = 0, end = 0; first < block.count; first = end) {
      const Line& line = lines_[lanes[first]->line];
      while (end < block.count && lanes[end]->line == lanes[first]->line) ++end;
      const auto run = static_cast<unsigned>(firstBits(end) & ~firstBits(first));
      for (unsigned arms = grippingIn(line); arms != 0;) block.gripping[takeBit(arms)] |= run;
      for (int lane = first; lane < (block.isOneLine ? 1 : end); ++lane) write(line, lane, block);
      for (int lane = first; lane < end; ++lane) {
        block.middle[lane] = static_cast<float>(lanes[lane]->middle);
        block.half[lane] = static_cast<float>(lanes[lane]->half);
        block.endsWith[lane] = static_cast<std::uint16_t>(wantsAll_ ? ~0U : run);
        block.pairGroups |= lanes[lane]->pairGroups;
      }
    }
  }

  /// Whatever was in memory might be a subnormal number, which slows some processors a hundredfold.
  static void clearColumns(LaneBlock& block) {
    block.joints = {};
    block.grips = {};
    block.objectPosition = {};
    block.objectAxes = {};
    block.objectTurn = {};
  }

  void sweep(std::size_t first, std::size_t stride) {
    boost::container::static_vector<const Stretch*, kBlockLanes> lanes;
    const std::size_t end = std::min(stretches_.size(), first + stride * kBlockLanes);
    for (std::size_t i = first; i < end; i += stride)
      if (isOpen(stretches_[i].line)) lanes.push_back(&stretches_[i]);
    if (lanes.empty()) return;
    LaneBlock block;
    fill({lanes.data(), lanes.size()}, block);
    LaneVerdicts verdicts;
    sweepLanes(world_, scope_, block, verdicts);
    while (verdicts.hits != 0) hits_ |= bitOf(lanes[takeBit(verdicts.hits)]->line);
    if (wantsAll_ && hits_ != 0) return;
    for (const Doubt& doubt : verdicts.doubts)
      if (isOpen(lanes[doubt.lane]->line) && !provesApart(doubt, *lanes[doubt.lane]))
        verdicts.unproved[doubt.lane] |= bitAt(doubt.pairGroup);
    for (std::size_t lane = 0; lane < lanes.size(); ++lane)
      if (const Stretch& own = *lanes[lane]; (verdicts.unproved[lane] & own.pairGroups) != 0)
        unproved_.push_back({own.line, own.middle, own.half, verdicts.unproved[lane] & own.pairGroups});
  }

  Pose poseOf(const PartOfCell& which, const Line& line, double s) const {
    const LanePart& part = *which.part;
    if (which.owner == PartOfCell::kObject) return interpolate(line.from->object, line.to->object, s);
    if (which.owner < 0) return shifted(part.exact.pose, {0, 0, which.owner == PartOfCell::kSupport ? -kSink : 0});
    const int a = which.owner;
    const Arm& arm = world_.arms[a].arm();
    const double grip = std::lerp(line.from->grippers[a], line.to->grippers[a], s);
    Pose pose = which.isLoosened ? shifted(part.exact.pose, arm.padsGive) : part.exact.pose;
    for (int i = part.frame; i > 0; i = arm.frames[i].parent) {
      const int j = arm.frames[i].variable;
      const double jaws = which.isLoosened ? arm.loosened(grip) : grip;
      const double driver = j < 0 ? jaws : std::lerp(line.from->arms[a][j], line.to->arms[a][j], s);
      pose = compose(arm.frames[i].at(Pose::Identity(), driver), pose);
    }
    return pose;
  }

  /// The exact tier, in double precision and with FCL. Notes a hit if there is one.
  bool provesApart(const Doubt& doubt, const Stretch& stretch) {
    const Line& line = lines_[stretch.line];
    const BoxTree& first = *doubt.parts[0].part->exact.tree;
    const BoxTree& second = *doubt.parts[1].part->exact.tree;
    const Pose pose =
        relative(poseOf(doubt.parts[0], line, stretch.middle), poseOf(doubt.parts[1], line, stretch.middle));
    const bool canSplit = doubt.travel >= std::max(kLeastTravel, std::min(doubt.clearance, scope_.margin));
    if (!first.isNear(second, pose, {doubt.clearance + doubt.travel, canSplit ? doubt.travel : 0})) return true;
    if (!canSplit || !std::isfinite(doubt.travel) || first.isNear(second, pose, {doubt.clearance, 0}))
      hits_ |= bitOf(stretch.line);
    return false;
  }

  const CollisionWorld& world_;
  std::span<const Line> lines_;
  const Scope& scope_;
  bool wantsAll_;
  BatchMask hits_ = 0;
  boost::container::small_vector<Stretch, 128> stretches_;
  boost::container::small_vector<Stretch, 32> unproved_;
};

}  // namespace

FastChecker::FastChecker(const RobotBodies& robot, const ObjectBody& object, Fixtures fixtures, double tolerance,
                         std::span<const Nest> nests)
    : world_{robot, object, std::move(fixtures), tolerance}, nests_(nests) {
  for (const Nest& nest : nests) {
    const auto isFreeOf = [&](bool isTouched) {
      const CollisionWorld world{robot, object, world_.fixtures.around(nest, isTouched), tolerance};
      const Vector3 shift = (isTouched ? kSink : 0) * nest.out.normalized();
      const Configuration in{shifted(nest.pose, shift), {}, {}};
      const Configuration out{shifted(wayEndOf(nest), shift), {}, {}};
      const std::array lines{Line{&in, &out}};
      const Scope scope = Scope::onlyObject();
      return LineCheck(world, lines, scope, true).hits() == 0;
    };
    freeWays_.push_back(isFreeOf(true) && isFreeOf(false));
  }
}

std::optional<bool> FastChecker::isFreeOnWay(const Line& line) const {
  const Nest* nest = nestAround(nests_, line.from->object, kExactlyStraight);
  if (nest == nullptr || nestAround({nest, 1}, line.to->object, kExactlyStraight) == nullptr) return std::nullopt;
  return freeWays_[nest - nests_.data()];
}

bool FastChecker::allAreFree(std::span<const Line> lines, const Scope& scope) const {
  if (nests_.empty() || !scope.object) return LineCheck(world_, lines, scope, true).hits() == 0;
  for (std::size_t first = 0; first < lines.size(); first += kBatchLimit)
    if (const auto some = lines.subspan(first, std::min(kBatchLimit, lines.size() - first));
        whichAreFree(some, scope) != firstBits(some.size()))
      return false;
  return true;
}

BatchMask FastChecker::whichAreFree(std::span<const Line> lines, const Scope& scope) const {
  const auto freeOf = [&](std::span<const Line> some, const Scope& own) {
    return firstBits(some.size()) & ~LineCheck(world_, some, own, false).hits();
  };
  if (nests_.empty() || !scope.object) return freeOf(lines, scope);
  std::array<Batch<Line>, 2> sorted;  // off the ways, and on free ones
  std::array<BatchMask, 2> bits{};
  for (std::size_t i = 0; i < lines.size(); ++i) {
    const auto isFree = isFreeOnWay(lines[i]);
    if (!isFree.value_or(true)) continue;
    sorted[isFree ? 1 : 0].push_back(lines[i]);
    bits[isFree ? 1 : 0] |= bitAt(i);
  }
  Scope arms = scope;
  arms.object = false;
  return unpackBits(freeOf(spanOf(sorted[0]), scope), bits[0]) | unpackBits(freeOf(spanOf(sorted[1]), arms), bits[1]);
}

}  // namespace ompl::bimanual::detail
