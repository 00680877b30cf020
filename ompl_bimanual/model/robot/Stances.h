#pragma once

#include "ompl_bimanual/model/object/ObjectModel.h"
#include "ompl_bimanual/model/robot/Robot.h"

namespace ompl::bimanual::detail {

/// Gives both arms these values of the joints that they share.
inline void setShared(Configuration& state, const Joints& shared) {
  for (Joints& q : state.arms) q.head(shared.size()) = shared;
}

/// Where the joints that both arms share stand while the arms hold the object. They are an outer variable: at each of
/// a few values the cell is an ordinary one.
///
/// A stance gives such values for each pose of the object. The first brings the object before the arms, the next ones
/// stand to each side of that in one joint, and the last stays at `home`. Both holds of a pair have one stance, so each
/// arm can still be judged alone. In a transfer the joints go steadily from its values at one end to those at the
/// other.
///
/// With no such joints there is one stance, of no values.
class Stances {
 public:
  /// Both must outlive this.
  Stances(const Robot& robot, const ObjectModel& object);

  int count() const { return joints_ == 0 ? 1 : 2 + 2 * joints_; }
  /// In whole thousandths from `home`, as certificates store them.
  Joints at(int stance, const Pose& object) const { return joints_ == 0 ? Joints() : aimed(stance, object); }
  /// The first of those whose values are nearest to what `q` begins with.
  int nearest(const Joints& q, const Pose& object) const;
  /// Where the joints go if the object is moved from `state` to `to`: as far as those of its nearest stance.
  Joints following(const Configuration& state, const Pose& to) const;
  /// `state` with the object and the shared joints moved so. The arms' own joints are left for a solver.
  Configuration moved(Configuration state, const Pose& to) const;

  /// Anywhere in their travel. `uniform(low, high)` is called once for each joint.
  template <typename Uniform>
  Joints draw(Uniform uniform) const {
    Joints values(joints_);
    for (int j = 0; j < joints_; ++j) values[j] = uniform(lower_[j], upper_[j]);
    return values;
  }
  /// Of an arm's shoulder, over that travel.
  const Eigen::AlignedBox3d& shoulderRange(int arm) const { return shoulders_[arm]; }

 private:
  Joints aimed(int stance, const Pose& object) const;
  /// What joint `j`, whose frame is at `frame`, should add to bring `from` to `to`.
  double stepTowards(int j, const Pose& frame, const Vector3& from, const Vector3& to) const;
  void measureShoulders(const Robot& robot, int joint, Joints& values);

  const Arm& arm_;
  const ObjectModel& object_;
  int joints_;
  Joints lower_;
  Joints upper_;
  /// Of the object, in its frame.
  Eigen::AlignedBox3d bounds_;
  /// Where both arms hold an object best, with the joints at `home`.
  Vector3 front_;
  std::array<Eigen::AlignedBox3d, 2> shoulders_;
};

}  // namespace ompl::bimanual::detail
