#include <fmt/format.h>

#include <algorithm>
#include <numeric>
#include <optional>

#include <fmt/ranges.h>
#include "ompl_bimanual/base/Errors.h"
#include "ompl_bimanual/base/Warnings.h"
#include "ompl_bimanual/base/geometry/Surface.h"
#include "ompl_bimanual/io/robots/ArmJoints.h"
#include "ompl_bimanual/io/robots/ArmStrength.h"
#include "ompl_bimanual/io/robots/ControllerLimits.h"
#include "ompl_bimanual/io/robots/CupGeometry.h"
#include "ompl_bimanual/io/robots/GripperDriver.h"
#include "ompl_bimanual/io/robots/GripperGeometry.h"
#include "ompl_bimanual/io/robots/Resource.h"
#include "ompl_bimanual/io/robots/Risks.h"
#include "ompl_bimanual/io/robots/Srdf.h"
#include "ompl_bimanual/io/robots/UrdfFile.h"
#include "ompl_bimanual/model/robot/Arm.h"
#include "ompl_bimanual/model/robot/SharedJoints.h"
#include "ompl_bimanual/model/tools/Jaws.h"
#include "ompl_bimanual/model/tools/Tool.h"

namespace ompl::bimanual {
namespace detail {
namespace {

class ArmBuilder {
 public:
  /// `otherWay` is the other arm's moving joints if the two are one robot, and empty if not.
  /// With `held`, which is the same arm as it is built without, the joints that both share move.
  ArmBuilder(const ArmDescription& description, std::string field, UrdfFile& file, const Chain& otherWay,
             const Arm* held)
      : description_(description), field_(std::move(field)), file_(file), held_(held) {
    way_ = inField(field_ + ".flange", [&] { return movingJointsTo(file, description); });
    chain_ = driversOf(file, way_);
    const auto [own, others] = std::ranges::mismatch(way_, otherWay);
    shared_ = static_cast<int>(driversOf(file, {way_.begin(), own}).size());
    if (const auto mimic =
            std::find_if(way_.begin(), own, [](const urdf::Joint* joint) { return joint->mimic != nullptr; });
        held != nullptr && mimic != own)
      rejectField(field_ + ".urdf",
                  "{} carries both arms and mimics another, so it cannot move; put its driver in `locked`",
                  file.placeOf(**mimic));
    otherBranch_ = others != otherWay.end() ? *others : nullptr;
    arm_.sharesRobot = !otherWay.empty();
    arm_.sharedJoints = held != nullptr ? shared_ : 0;
  }

  Arm build(UrdfFile* gripperFile, Exemptions exemptions) {
    arm_.name = description_.name;
    arm_.gripper = description_.gripper;
    arm_.exemptions = std::move(exemptions);
    GripperDescription& gripper = arm_.gripper;
    readJoints(description_, field_, file_, chain_, shared_, arm_);
    for (int j = 0; j < arm_.size(); ++j)
      digest_.add(arm_.joints[j].name).add(arm_.joints[j].lower).add(arm_.joints[j].upper).add(arm_.home[j]);
    keepRangesOfMimics(file_, way_, arm_);
    addControllerLimits(file_, chain_, field_, arm_);
    const Chain chain = chain_;
    requireKeysOfKind();
    if (hasJaws() && gripper.joint.empty())
      gripper.joint = inField(field_ + ".gripper", [&] {
        return gripperFile != nullptr ? findDriver(*gripperFile, gripperFile->root())
                                      : findDriver(file_, file_.link(description_.flange));
      });
    arm_.frames.emplace_back();
    addTo(digest_, description_.base);
    inField(field_ + ".urdf", [&] { addLink(file_, file_.root(), -1, 0, description_.base); });
    const int flangeLink = indexOf(description_.flange, ".flange");
    const Link flange = arm_.links[flangeLink];
    if (gripperFile != nullptr) {
      chain_.clear();
      otherBranch_ = nullptr;
      inField(field_ + ".gripper.urdf", [&] {
        addLink(*gripperFile, gripperFile->root(), flangeLink, flange.frame, flange.offset * gripper.mount);
      });
    }
    orderFrames(flange.frame);
    markSharedFrames();
    if (hasJaws())
      fitJaws(flange.offset);
    else
      fitCups(arm_, flange.offset, field_ + ".gripper");
    arm_.command = Tool::of(gripper).commandOf(gripper);
    checkGripperNumbers();
    requireFiniteRoom();
    arm_.tool = flange.offset * gripper.tcp.value();
    // The planner's checks keep a little of it.
    arm_.padsGive = 0.9 * arm_.tool.linear() * Tool::of(gripper).give();
    if (hasJaws() && gapOf(arm_, gripper.closed) > 0.9 * gripper.stroke)
      rejectField(field_ + ".gripper.tcp", "the fingers do not close along its y axis; turn it with `rpy`");
    arm_.reach = held_ != nullptr ? held_->reach : measureReach(arm_);
    addClampGuard(arm_);
    noteBareLinks();
    for (UrdfFile* file : {&file_, gripperFile})
      if (file != nullptr) std::ranges::move(file->takeRisks(), std::back_inserter(arm_.risks));
    readStrength(description_, field_, chain, inertials_, arm_);
    readOtherLimits(gripperFile);
    if (hasJaws()) settleJawSpeed();
    addDisabledCollisions(gripperFile);
    arm_.digest = finishDigest();
    return std::move(arm_);
  }

 private:
  bool hasJaws() const { return description_.gripper.kind == GripperDescription::Kind::Jaws; }

  void requireKeysOfKind() const {
    const GripperDescription& given = description_.gripper;
    if (hasJaws() && !given.cups.empty())
      rejectField(field_ + ".gripper.cups", "jaws have none; add `kind: suction`, or leave this out");
    if (!hasJaws() && given.speed)
      rejectField(field_ + ".gripper.speed", "a suction tool has none; give `switch_time`");
    if (!hasJaws() && (!given.joint.empty() || !endsFromLimits() || given.stroke != 0 || !given.fingers[0].empty()))
      rejectField(field_ + ".gripper",
                  "a suction tool has no `joint`, `open`, `closed`, `stroke` or `fingers`; leave them out");
  }

  void fitJaws(const Pose& flange) {
    if (arm_.armFrames == std::ssize(arm_.frames))
      rejectField(field_ + ".gripper.joint", "no joint '{}' drives the gripper; {}", arm_.gripper.joint,
                  suggest(arm_.gripper.joint, idleJoints_));
    inField(field_ + ".gripper", [&] { deriveGripper(arm_, flange, endsFromLimits()); });
    markFingers();
    if (const double stroke = arm_.gripper.stroke; !std::isfinite(stroke) || stroke <= 0)
      rejectField(field_ + ".gripper.stroke", "{} is not positive; give a number above 0", stroke);
  }

  bool endsFromLimits() const { return description_.gripper.open == 0 && description_.gripper.closed == 0; }

  /// What a limits file says of joints that are not the arm's.
  void readOtherLimits(const UrdfFile* gripperFile) {
    const std::vector<std::string> names = arm_.jointNames();
    for (const JointLimit& limit : description_.limits) {
      if (limit.joint == arm_.gripper.joint && limit.velocity > 0)
        statedGripVelocity_ = std::min(statedGripVelocity_, limit.velocity.value_or(INFINITY));
      if (!file_.hasJoint(limit.joint) && (gripperFile == nullptr || !gripperFile->hasJoint(limit.joint)))
        arm_.risks.push_back({Risk::Remedy::IgnoredLimit, limit.joint,
                              fmt::format("`joint_limits` names '{}', which the robot lacks ({})", limit.joint,
                                          suggest(limit.joint, names))});
    }
  }

  /// Arms leave once the plan has the jaws closed or open, and many a URDF gives its fingers a speed that is none.
  void settleJawSpeed() {
    // Of the gap, in m/s.
    constexpr double kMostAssumed = 0.4;
    constexpr double kUnknown = 0.1;
    const GripperDescription& gripper = arm_.gripper;
    const double gapPerUnit = (gripper.stroke - gapOf(arm_, gripper.closed)) / std::abs(gripper.open - gripper.closed);
    const double stated = statedGripVelocity_ * gapPerUnit;
    const double speed = std::min(stated, gripper.speed.value_or(std::isinf(stated) ? kUnknown : kMostAssumed));
    if (!gripper.speed && speed < stated)
      arm_.assumedLimits.push_back(
          fmt::format("jaws that close at {} m/s; `gripper.speed` can give the maker's", speed));
    arm_.gripVelocity = speed / gapPerUnit;
  }

  /// Two joints may meet in a link that is only a frame, but one that spans much of the arm is a body.
  void noteBareLinks() {
    constexpr double kMostOfReach = 0.25;
    for (int frame = arm_.sharedJoints + 2; frame < arm_.flangeFrame; ++frame) {
      const double span = arm_.frames[frame + 1].origin.translation().norm();
      const auto isSolid = [&](const Link& link) { return link.frame == frame && !link.shapes.empty(); };
      if (span < kMostOfReach * arm_.reach.radius || std::ranges::any_of(arm_.links, isSolid)) continue;
      const std::string& name = std::ranges::find(arm_.links, frame, &Link::frame)->name;
      arm_.risks.push_back(
          {Risk::Remedy::UncheckedLink, name,
           fmt::format("{} spans {:.2g} m, and has no geometry", file_.placeOf(file_.link(name)), span)});
    }
  }

  void addDisabledCollisions(const UrdfFile* gripperFile) {
    for (const auto& [first, second] : description_.disabledCollisions) {
      for (const std::string& name : {first, second})
        if (!file_.hasLink(name) && (gripperFile == nullptr || !gripperFile->hasLink(name)))
          indexOf(name, ".disable_collisions");
      arm_.exemptions.pairs.insert(std::minmax(first, second));
    }
  }

  void checkGripperNumbers() const {
    const GripperDescription& gripper = arm_.gripper;
    for (const auto& [key, value] : {std::pair("pad", gripper.pad[0]),
                                     {"pad", gripper.pad[1]},
                                     {"force", gripper.force},
                                     {"friction", gripper.friction},
                                     {"speed", gripper.speed.value_or(1)},
                                     {"mass", gripper.mass.value_or(1)}})
      if (!std::isfinite(value) || value <= 0)
        rejectField(field_ + ".gripper." + key, "{} is not positive; give a number above 0", value);
    if (!std::isnormal(arm_.command.open - arm_.command.closed))
      rejectField(field_ + ".gripper.closed", "open is {} and closed is {}; give the two ends of the joint's travel",
                  gripper.open, gripper.closed);
    for (const auto& [key, value] :
         {std::pair("stroke", gripper.stroke), {"pad", std::max(gripper.pad[0], gripper.pad[1])}})
      if (value > 1)
        rejectField(field_ + ".gripper." + key, "{} m is larger than any gripper; give it in metres", value);
  }

  /// Numbers that each look sane may still multiply up, and the collision checker's arithmetic would overflow.
  void requireFiniteRoom() const {
    Joints lower = arm_.home;
    Joints upper = arm_.home;
    for (int j = 0; j < arm_.size(); ++j)
      std::tie(lower[j], upper[j]) = std::pair(arm_.joints[j].lower, arm_.joints[j].upper);
    const std::array ends{arm_.linkPoses(lower, arm_.command.open), arm_.linkPoses(upper, arm_.command.closed)};
    for (std::size_t i = 0; i < arm_.links.size(); ++i) {
      double radius = 0;
      for (const Vector3& point : enclosingPoints(arm_.links[i].shapes)) radius = std::max(radius, point.norm());
      for (const std::vector<Pose>& poses : ends)
        if (const double far = poses[i].translation().norm() + radius; !(far <= kFarthestLink))
          rejectField(field_,
                      "link '{}' gets {:.3g} m from the origin, past the limit of {}; check the units of its mesh, "
                      "of `base` and of the joints' ranges",
                      arm_.links[i].name, far, kFarthestLink);
    }
  }

  void addLink(UrdfFile& file, const urdf::Link& source, int parentLink, int frame, const Pose& offset) {
    const auto index = static_cast<int>(arm_.links.size());
    arm_.links.push_back(
        {.name = source.name, .frame = frame, .offset = offset, .shapes = file.shapesOf(source), .parent = parentLink});
    inertials_.push_back(file.inertialOf(source.name));
    digest_.add(source.name);
    for (const Shape& shape : file.statedShapesOf(source)) addTo(digest_, shape);
    for (const auto& joint : source.child_joints)
      if (joint.get() != otherBranch_) addJoint(file, *joint, index, frame, offset);
  }

  void addJoint(UrdfFile& file, const urdf::Joint& joint, int parentLink, int parent, const Pose& parentOffset) {
    const urdf::Link& child = file.link(joint.child_link_name);
    const Pose local = poseOf(joint.parent_to_joint_origin_transform);
    addTo(digest_, local);
    if (joint.type == urdf::Joint::FIXED) {
      addLink(file, child, parentLink, parent, parentOffset * local);
      return;
    }

    const Vector3 axis(joint.axis.x, joint.axis.y, joint.axis.z);
    if (axis.norm() == 0) reject("{} has the axis 0 0 0; give it a direction", file.placeOf(joint));
    const Pose toAxis = poseOf(rotationBetween(Vector3::UnitZ(), axis.normalized()), Vector3::Zero());
    const auto [driver, multiplier, offset] = driveOf(file, joint);
    Frame frame{parent, parentOffset * local * toAxis, joint.type == urdf::Joint::PRISMATIC, -1, multiplier, offset};
    const std::optional<double> held = heldValue(*driver, frame);
    digest_.add(std::span(axis.data(), 3)).add(frame.slides ? 1 : 0).add(driver->name);
    digest_.add(frame.multiplier).add(frame.offset).add(held.value_or(0));
    if (held) {
      addLink(file, child, parentLink, parent, frame.at(Pose::Identity(), *held) * toAxis.inverse());
    } else {
      arm_.frames.push_back(frame);
      addLink(file, child, parentLink, static_cast<int>(arm_.frames.size()) - 1, toAxis.inverse());
    }
  }

  /// The value at which `driver` stands still; or nothing, and then `frame` learns what drives it.
  std::optional<double> heldValue(const urdf::Joint& driver, Frame& frame) {
    if (const auto locked = description_.locked.find(driver.name); locked != description_.locked.end())
      return locked->second;
    if (const auto found = std::ranges::find(chain_, &driver); found != chain_.end()) {
      frame.variable = static_cast<int>(found - chain_.begin());
      return frame.variable < shared_ && held_ == nullptr ? std::optional(arm_.home[frame.variable]) : std::nullopt;
    }
    if (driver.name == arm_.gripper.joint) {
      if (driver.limits && endsFromLimits())
        std::tie(arm_.gripper.open, arm_.gripper.closed) = std::pair(driver.limits->lower, driver.limits->upper);
      if (driver.limits && driver.limits->velocity > 0) statedGripVelocity_ = driver.limits->velocity;
      return std::nullopt;
    }
    idleJoints_.push_back(driver.name);
    if (driver.type == urdf::Joint::CONTINUOUS) return 0;
    return std::max(driver.limits->lower, std::min(0.0, driver.limits->upper));
  }

  /// Puts the frames in the order that Arm promises.
  void orderFrames(int flangeFrame) {
    enum Rank : std::uint8_t { kChain, kMimic, kGripper };
    const std::vector<Frame> old = arm_.frames;
    std::vector<Rank> ranks(old.size(), kMimic);
    for (int i = flangeFrame; i >= 0; i = old[i].parent) ranks[i] = kChain;
    for (std::size_t i = 1; i < old.size(); ++i) {
      const bool belowFlange = old[i].parent == flangeFrame || ranks[old[i].parent] == kGripper;
      if (belowFlange != (old[i].variable < 0))
        rejectField(field_ + ".gripper.joint", "'{}' must drive what moves below the flange, and nothing else",
                    arm_.gripper.joint);
      if (belowFlange) ranks[i] = kGripper;
    }
    std::vector<int> order(old.size());
    std::iota(order.begin(), order.end(), 0);
    std::ranges::stable_sort(order, {}, [&](int i) { return ranks[i]; });
    const auto renamed = [&](int i) { return static_cast<int>(std::ranges::find(order, i) - order.begin()); };
    for (std::size_t i = 1; i < old.size(); ++i) {
      arm_.frames[i] = old[order[i]];
      arm_.frames[i].parent = renamed(arm_.frames[i].parent);
    }
    for (Link& link : arm_.links) link.frame = renamed(link.frame);
    arm_.flangeFrame = renamed(flangeFrame);
    arm_.armFrames = static_cast<int>(std::ssize(old) - std::ranges::count(ranks, kGripper));
    if (arm_.armFrames > kMaxArmFrames)
      rejectField(field_ + ".urdf", "the arm moves {} bodies, past the limit of {}; fix some of its mimic joints",
                  arm_.armFrames - 1, kMaxArmFrames - 1);
  }

  void markSharedFrames() {
    for (int i = 1; i < arm_.armFrames; ++i)
      if (const Frame& frame = arm_.frames[i];
          frame.variable < arm_.sharedJoints && ((arm_.sharedFrames | 1U) >> frame.parent & 1U) != 0)
        arm_.sharedFrames |= 1U << i;
    arm_.toLastSharedFrame = arm_.carriage(arm_.home).inverse();
  }

  void markFingers() {
    const std::string field = field_ + ".gripper.fingers";
    for (int finger = 0; finger < 2; ++finger) {
      const Link& named = arm_.links[indexOf(arm_.gripper.fingers[finger], ".gripper.fingers")];
      if (!arm_.inGripper(named) || named.pad >= 0)
        rejectField(field, "'{}' is not a finger of its own below the flange; name the two pad links", named.name);
      bool solid = false;
      for (Link& link : arm_.links) {
        if (link.frame != named.frame) continue;
        link.pad = finger;
        solid = solid || !link.shapes.empty();
      }
      if (!solid) rejectField(field, "'{}' has no collision geometry; add a <collision> to it", named.name);
    }
  }

  int indexOf(const std::string& linkName, const char* key) const {
    std::vector<std::string> names;
    for (auto i = std::ssize(arm_.links); i-- > 0;) {
      if (arm_.links[i].name == linkName) return static_cast<int>(i);
      names.push_back(arm_.links[i].name);
    }
    rejectField(field_ + key, "no link '{}'; {}", linkName, suggest(linkName, names));
  }

  std::string finishDigest() {
    const GripperDescription& gripper = arm_.gripper;
    addTo(digest_, gripper.mount);
    addTo(digest_, gripper.tcp.value());
    for (const auto& [first, second] : arm_.exemptions.pairs) digest_.add(first).add(second);
    // Only where they are given, so that certificates from before these keys stay valid.
    if (description_.payload) digest_.add("payload").add(*description_.payload);
    if (gripper.mass) digest_.add("mass").add(*gripper.mass);
    for (const JointLimit& limit : description_.limits)
      if (limit.effort) digest_.add(limit.joint).add(*limit.effort);
    for (const std::string& cup : gripper.cups) digest_.add("cup").add(cup);
    digest_.add(description_.flange).add(gripper.fingers[0]).add(gripper.fingers[1]).add(gripper.pad);
    return digest_
        .add(std::array{arm_.command.open, arm_.command.closed, gripper.stroke, gripper.force, gripper.friction})
        .hex();
  }

  const ArmDescription& description_;
  std::string field_;
  UrdfFile& file_;
  const Arm* held_;
  Chain way_;    ///< The moving joints to the flange.
  Chain chain_;  ///< Those that drive them.
  int shared_ = 0;
  double statedGripVelocity_ = INFINITY;
  const urdf::Joint* otherBranch_ = nullptr;
  std::vector<std::string> idleJoints_;
  std::vector<Inertial> inertials_;
  Digest digest_;
  Arm arm_;
};

}  // namespace

Arms loadArmsAtRisk(const std::array<ArmDescription, 2>& given, const SearchPath& searchPath) {
  std::array descriptions = given;
  using XacroArguments = std::map<std::string, std::string>;
  std::map<std::pair<std::filesystem::path, XacroArguments>, UrdfFile> files;
  const auto open = [&](const std::string& uri, const XacroArguments& arguments, const std::string& field) {
    return inField(field, [&] {
      const auto file = resolve(uri, searchPath);
      const auto [entry, isNew] = files.try_emplace({file.lexically_normal(), arguments}, file, searchPath, arguments);
      if (isNew) entry->second.readMeshesAhead();
      return &entry->second;
    });
  };
  const std::array<std::string, 2> fields{"arms[0]", "arms[1]"};
  const auto openRobot = [&](int a) {
    return open(descriptions[a].urdf, descriptions[a].xacroArguments, fields[a] + ".urdf");
  };
  const std::array robots{openRobot(0), openRobot(1)};
  const bool oneRobot = robots[0] == robots[1] && isSame(descriptions[0].base, descriptions[1].base);
  if (oneRobot && descriptions[0].flange == descriptions[1].flange)
    rejectField("arms[1].base", "both arms are the same arm in the same place; give each a `base` of its own");

  const auto openGripper = [&](int a) {
    const std::string& urdf = descriptions[a].gripper.urdf;
    return urdf.empty() ? nullptr : open(urdf, {}, fields[a] + ".gripper.urdf");
  };
  for (int a = 0; a < 2; ++a) {
    requireLockable(given[a], fields[a], *robots[a], openGripper(a));
    // A joint of one robot stands still for both arms, whichever names it.
    for (const auto& [name, value] : given[a].locked)
      if (oneRobot && robots[a]->hasJoint(name) &&
          descriptions[1 - a].locked.try_emplace(name, value).first->second != value)
        rejectField("arms[1].locked." + name, "the two arms of this robot lock it at {} and at {}; give one value",
                    value, descriptions[1 - a].locked[name]);
  }

  const auto build = [&](int a, const Arm* held) {
    const ArmDescription& description = descriptions[a];
    Chain otherWay;
    if (oneRobot)
      otherWay = inField(fields[1 - a] + ".flange", [&] { return movingJointsTo(*robots[a], descriptions[1 - a]); });
    Exemptions disabled;
    if (!description.srdf.empty())
      disabled = inField(fields[a] + ".srdf", [&] {
        return readSrdf(resolve(description.srdf, searchPath), searchPath.packages).exemptions;
      });
    Arm arm = ArmBuilder(description, fields[a], *robots[a], otherWay, held).build(openGripper(a), disabled);
    // Its error is kept for a scene that lets the shared joints move.
    if (held != nullptr) requireAnswered(arm.risks, description, fields[a]);
    return arm;
  };
  Arms arms = withMovingTwins({build(0, nullptr), build(1, nullptr)}, descriptions, build);
  for (int j = 0; oneRobot && arms[0]->joints[j].name == arms[1]->joints[j].name; ++j)
    if (arms[0]->home[j] != arms[1]->home[j])
      rejectField("arms[1].home", "the shared joint {} is at {} here and {} for the other arm; give one value",
                  arms[0]->joints[j].name, arms[1]->home[j], arms[0]->home[j]);
  for (const auto& [key, file] : files)
    for (const std::string& notice : file.notices()) warnOf(notice);
  return arms;
}

}  // namespace detail

Arms loadArms(const std::array<ArmDescription, 2>& descriptions, const SearchPath& searchPath) {
  Arms arms = detail::loadArmsAtRisk(descriptions, searchPath);
  for (int a = 0; a < 2; ++a) detail::requireAnswered(arms[a]->risks, descriptions[a], fmt::format("arms[{}]", a));
  return arms;
}

}  // namespace ompl::bimanual
