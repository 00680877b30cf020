#pragma once

#include <boost/container/small_vector.hpp>
#include <deque>

#include "ompl_bimanual/motion/holds/Hold.h"
#include "ompl_bimanual/motion/holds/JointSpan.h"

namespace ompl::bimanual::detail {

/// Some holds of each arm on the object at one pose.
struct HoldList {
  Pose pose;
  std::array<std::vector<Hold>, 2> holds{};
  /// How many at the front are known to pass Search::canHold().
  std::array<std::size_t, 2> checked{};
};

/// The object at one pose, with each arm's holds on it. They are found, and then checked, only when asked for.
/// Each arm may be asked about from a thread of its own.
class HoldsAtPose {
 public:
  /// `hints` are holds from a pose nearby, which come first.
  HoldsAtPose(const Search& search, const Pose& pose, std::span<const HoldPair> hints = {});
  /// With no holds but those of the list that can be followed here.
  HoldsAtPose(const Search& search, const Pose& pose, const HoldList& only);

  const Search& search() const { return *search_; }
  const Pose& pose() const { return pose_; }

  /// Finds holds until there are `wanted`, or no more. Returns how many there are.
  int count(int arm, int wanted);
  const Hold& hold(int arm, int index) const { return entries_[arm][index].hold; }
  /// Search::canHold() of a hold here.
  bool canHold(int arm, int index);
  /// The same for some holds at once, with a bit for each.
  BatchMask canHold(int arm, std::span<const int> indices);
  /// The first hold from `index` on that passes canHold(), among the first `most`.
  std::optional<int> nextHolding(int arm, int index, int most = std::numeric_limits<int>::max());
  /// Search::backedOff() of a hold that is also regular and free.
  const std::optional<Joints>& backedOff(int arm, int index);
  /// The first hold that has one.
  bool hasUsableHold(int arm);

 private:
  struct Entry {
    explicit Entry(Hold found) : hold(std::move(found)) {}

    Hold hold;
    std::optional<bool> holds;
    bool triedBackingOff = false;
    std::optional<Joints> backedOff;
  };

  /// Adds those that can be followed to here.
  void adopt(int arm, std::span<const Hold> holds);

  /// Lists the stances that differ here.
  void findStances();
  /// Of grasps in stances, that there are to try.
  int tries(int arm) const { return static_cast<int>(search_->grasps[arm].size() * stances_.size()); }

  struct Stance {
    int index;
    Joints values;
    /// The object, carried back to where it would be with the shared joints at `home`.
    Pose carriedHome;
    std::array<Vector3, 2> shoulders;
  };

  const Search* search_;
  Pose pose_;
  std::array<std::deque<Entry>, 2> entries_;
  /// None if the holds are only those of a list.
  boost::container::small_vector<Stance, 1> stances_;
  std::array<int, 2> nextTry_{};
  std::array<std::vector<BatchSolver::Solution>, 2> solutions_;
};

}  // namespace ompl::bimanual::detail
