#pragma once

#include <deque>

#include "ompl_bimanual/cell/CellModel.h"
#include "ompl_bimanual/cell/StateFilter.h"

namespace ompl::bimanual::detail {

/// One arm on one grasp and branch.
struct Hold {
  int grasp = 0;  ///< Its index in the arm's grasp set.
  int branch = 0;
  Joints q;
};
using HoldPair = std::array<Hold, 2>;

/// What every search for holds shares.
struct Search {
  const CellModel& cell;
  const GraspSet& grasps;
  StopCondition stop = never;
  StateFilter filter{};
  /// Holds that a transit failed to get to or from.
  std::array<std::vector<Hold>, 2> unreached{};

  /// stop(), for loops whose steps take less time than reading a clock: it asks only at every few.
  bool stopsAt(int step) const {
    constexpr int kBetweenStops = 32;
    return step % kBetweenStops == kBetweenStops - 1 && stop();
  }

  /// What a hold costs for being like those: on the same part of the object, or with the arm in much the same place.
  double penaltyOf(int arm, const Hold& hold) const;

  /// A state in which `arm` holds the object; the other arm is at home, for checks that ignore it.
  Configuration holding(int arm, const Hold& hold, const Pose& object) const;
  /// The tests that need no inverse kinematics: reach, and the open gripper against the supports.
  bool mayHold(int arm, int grasp, const Pose& object) const;
  /// Moves `hold` to the object at `object`, if its branch has a solution there.
  bool follow(int arm, Hold& hold, const Pose& object) const;
  /// Regular, and free of collisions.
  bool canHold(int arm, const Hold& hold, const Pose& object) const;
  /// Nothing if canHold(); otherwise a frame such that moving the joints beyond it would not help.
  std::optional<int> blockedFrame(int arm, const Hold& hold, const Pose& object) const;
  /// Where the arm is once it has opened its gripper and backed off, if it can.
  std::optional<Joints> backedOff(int arm, const Hold& hold, const Pose& object) const;
};

/// The range that each joint covers in some motion.
struct JointSpan {
  explicit JointSpan(const Joints& q) : low(q), high(q) {}
  void include(const Joints& q) {
    low = low.cwiseMin(q);
    high = high.cwiseMax(q);
  }

  /// The whole turns that bring the span inside the limits and are nearest to `wanted`, if there are any.
  std::optional<Joints> turnsToFit(const Arm& arm, const Joints& wanted) const;

  Joints low;
  Joints high;
};

/// Do some whole turns bring the ranges from `low` to `high` inside the limits?
bool fitsLimits(const Arm& arm, const Joints& low, const Joints& high);

/// The object at one pose, with each arm's holds on it. They are found, and then checked, only when asked for.
/// Each arm may be asked about from a thread of its own, and different holds may be checked at once.
class Station {
 public:
  /// `hints` are holds from a pose nearby, which come first.
  Station(const Search& search, const Pose& pose, std::span<const HoldPair> hints = {});

  const Search& search() const { return *search_; }
  const Pose& pose() const { return pose_; }

  /// Finds holds until there are `wanted`, or no more. Returns how many there are.
  int count(int arm, int wanted);
  /// The same on all threads, which pays if many are wanted.
  int countInParallel(int arm, int wanted);
  const Hold& hold(int arm, int index) const { return sites_[arm][index].hold; }
  /// Search::canHold() of a hold here.
  bool canHold(int arm, int index);
  /// Search::backedOff() of a hold that is also regular and free.
  const std::optional<Joints>& backedOff(int arm, int index);
  /// The first hold that has one.
  bool hasUsableHold(int arm);

 private:
  struct Site {
    explicit Site(Hold found) : hold(std::move(found)) {}

    Hold hold;
    std::optional<bool> holds;
    std::atomic<int> blockedFrame = kMaxArmFrames;  ///< Neighbours read it.
    bool triedBackingOff = false;
    std::optional<Joints> backedOff;
  };
  using Solutions = std::vector<InverseKinematics::Solution>;

  template <typename Holds>
  void addHoldsOf(int arm, int grasp, Solutions& scratch, Holds& holds) const;
  bool sharesBlockedLink(int arm, int index) const;

  const Search* search_;
  Pose pose_;
  std::array<std::deque<Site>, 2> sites_;
  std::array<int, 2> nextGrasp_{};
  std::array<Solutions, 2> solutions_;
};

}  // namespace ompl::bimanual::detail
