#pragma once

#include <mutex>

#include "ompl_bimanual/model/bodies/LaneModel.h"

namespace ompl::bimanual::detail {

class ClearAngles;
class Revolved;

/// Builds one tree for each different list of shapes, so that two arms of one model share theirs.
class TreeStore {
 public:
  /// The arms must outlive the store.
  explicit TreeStore(const Arms& arms);
  /// Null for a link without shapes.
  const BoxTree* treeOf(const Link& link) const;

 private:
  std::ptrdiff_t indexOf(const Link& link) const;

  std::vector<const Link*> links_;
  std::vector<std::unique_ptr<BoxTree>> trees_;
};

/// All that moves with the flange, at one opening of the gripper.
struct Hand {
  Assembly actual;
  /// With the fingers opened by their play. This is what must clear the object.
  Assembly loosened;
};

/// An arm's collision geometry: one assembly for each of its frames, the gripper's counted with the flange's.
class ArmBodies {
 public:
  /// The angles of one or two frames' joints at which two bodies are apart. With two, that says nothing of jaws.
  struct Bend {
    std::array<int, 2> frames{};
    std::shared_ptr<const ClearAngles> angles;
  };

  /// Grasps use the openings 0 (open) to kLevels (closed), whose hands are built once, when first asked for.
  static constexpr int kLevels = 125;

  /// If `other` is of the same model, what it learns about its links passing each other serves for both.
  ArmBodies(const Arm& arm, const TreeStore& store, const ArmBodies* other = nullptr);

  const Arm& arm() const { return arm_; }
  /// Not for the flange frame: use hand().
  const Assembly& body(int frame) const { return bodies_[frame]; }
  /// A bit for each frame that has geometry.
  unsigned solidFrames() const { return solidFrames_; }

  double gripAt(int level) const;
  /// The level nearest to halfway from `grip` to open.
  double halfOpened(double grip) const;
  const Hand& handAt(int level) const;
  /// What of the hand the gripper's joint does not move.
  const Assembly& palm() const { return palm_; }
  /// `spare` is used for an opening between levels.
  const Hand& hand(double grip, Hand& spare) const;
  /// The most that a point of the hand moves for each unit of the gripper's joint.
  double handSpeed() const { return handSpeed_; }

  const PairTable& selfLinks() const { return selfLinks_; }
  /// A bit for each lower frame that this one must not touch.
  unsigned selfFrames(int frame) const { return selfFrames_[frame]; }
  /// Null unless joints' angles can prove the frame's body apart from that of the lower frame.
  const Bend* bendBetween(int frame, int lower) const {
    return bends_[frame][lower].angles ? &bends_[frame][lower] : nullptr;
  }
  /// A bit for the frame and for each that it hangs on, but the world.
  unsigned movers(int frame) const { return movers_[frame]; }
  /// The most that a point of `frame`'s body moves for each unit of the joint of `mover`.
  double lever(int mover, int frame) const { return levers_[frame][mover]; }
  /// The farthest that a moving point gets from the first joint.
  double span() const { return span_; }
  const LaneArm& lanes() const { return lanes_; }

 private:
  double levelOf(double grip) const;
  Hand makeHand(double grip) const;
  /// The parts of the frame's body that must not touch that of the other.
  std::vector<Assembly::Part> partsFacing(int frame, int other) const;
  Revolved revolve(const std::vector<Assembly::Part>& parts, const Pose& toAxis) const;
  void findBends(const ArmBodies* twin);
  Bend bendOf(int frame, int base) const;
  bool bendsLike(const ArmBodies& other) const;
  void findSelfPairs();
  /// For links on the two sides of one joint: is it proved that they are apart at any angle?
  bool alwaysPass(int outer, int inner) const;
  void measureLevers(int frame);
  void measureHandSpeed();
  LaneBody handInLanes() const;
  void describeForLanes();

  const Arm& arm_;
  std::vector<const BoxTree*> trees_;
  std::vector<Assembly> bodies_;
  mutable std::array<std::once_flag, kLevels + 1> handsBuilt_;
  mutable std::array<Hand, kLevels + 1> hands_;
  Assembly palm_;
  unsigned solidFrames_ = 0;
  double handSpeed_ = 0;
  double span_ = 0;
  PairTable selfLinks_;
  std::array<unsigned, kMaxArmFrames> selfFrames_{};
  std::array<std::array<Bend, kMaxArmFrames>, kMaxArmFrames> bends_;
  std::array<unsigned, kMaxArmFrames> movers_{};
  std::array<std::array<double, kMaxArmFrames>, kMaxArmFrames> levers_{};
  LaneArm lanes_;
};

}  // namespace ompl::bimanual::detail
