"""A scene file as a MuJoCo model. MuJoCo reads the URDFs itself: nothing comes from the planner.

The object and its surroundings must be primitives. A link's mesh must be STL or OBJ, and counts as its convex hull.
"""

import argparse
import math
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Any
from xml.etree import ElementTree

import mujoco
import numpy as np
import yaml
from numpy.typing import NDArray

Keys = dict[str, Any]
# Reads the URDF that an arm's or a gripper's keys name.
Urdfs = Callable[[Keys], ElementTree.Element]
GRIPPER_KEYS = ("urdf", "joint", "open", "closed", "stroke", "fingers", "force", "friction")
SUCTION_KEYS = ("urdf", "cups", "force", "friction")
# A vacuum draws what is this near to its cups.
SUCTION_RANGE = 0.002
# Metres by which a cup yields to its whole pull. A plan's rules let a cup hold across that gap.
CUP_GIVE = 0.001
CUP_ARMATURE = 0.1
CUP_DAMPING_SECONDS = 0.002
# A held object drifts in proportion to the step, whatever the friction: by 3 mm over the demo at 1 ms.
TIME_STEP = 0.0002
# Two geoms collide unless they are of one of the first four.
FIXTURES, OBJECT, FIRST_ARM, SECOND_ARM, STAYED = 1, 2, 4, 8, 16
# As the scene file has it, where a support gives none.
SUPPORT_FRICTION = 0.3
# A joint's servo exerts its whole effort at this error, and its damping is that of this lag in seconds.
SERVO_ERROR = 0.003
SERVO_LAG = 0.015
ARMATURE = 0.1
GRIPPER_STIFFNESS = 2e5
GRIPPER_ARMATURE = 2


class UnsupportedInputError(ValueError):
    pass


def add_cup_option(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--cup-give", type=float, default=CUP_GIVE, help="metres, at the whole pull; 0 for rigid cups")


def colliding(kind: int) -> Keys:
    return {"contype": kind, "conaffinity": (15 & ~kind) | STAYED}


def read_scene(file: Path) -> Keys:
    try:
        scene = yaml.safe_load(file.read_bytes())
    except yaml.YAMLError:
        scene = None
    if not isinstance(scene, dict) or not {"arms", "supports", "object"} <= scene.keys():
        raise UnsupportedInputError(f"{file} is not a scene")
    if "like" in scene["arms"][1]:
        scene["arms"][1] = scene["arms"][0] | scene["arms"][1]
    for arm in scene["arms"]:
        needed = SUCTION_KEYS if "cups" in arm["gripper"] else GRIPPER_KEYS
        if missing := [key for key in needed if key not in arm["gripper"]]:
            raise UnsupportedInputError(f"the gripper of '{arm['name']}' must give {', '.join(missing)}")
    if any("mesh" in item for item in [scene["object"], *scene.get("obstacles", [])]):
        raise UnsupportedInputError("the scene has a mesh; only primitives can be replayed")
    return scene


def radians(angle: float | str) -> float:
    number = str(angle).removesuffix("deg").removesuffix("°")
    return float(number) if number == str(angle) else math.radians(float(number))


def placed(pose: Keys) -> dict[str, NDArray[np.float64]]:
    angles = [radians(angle) for angle in pose.get("rpy", [0, 0, 0])]
    quaternion = np.zeros(4)
    mujoco.mju_euler2Quat(quaternion, angles, "XYZ")
    return {"pos": np.array(pose.get("xyz", [0, 0, 0]), float), "quat": quaternion}


def primitive(item: Keys) -> Keys:
    if "size" in item:
        return {"type": mujoco.mjtGeom.mjGEOM_BOX, "size": np.array(item["size"], float) / 2, **placed(item)}
    kind = mujoco.mjtGeom.mjGEOM_CYLINDER if "length" in item else mujoco.mjtGeom.mjGEOM_SPHERE
    return {"type": kind, "size": [item["radius"], item.get("length", 0) / 2, 0], **placed(item)}


def located(name: str, folder: Path, packages: list[Path]) -> Path:
    if not name.startswith("package://"):
        return folder / name
    for package in packages:
        if (file := package / name.removeprefix("package://")).exists():
            return file
    raise UnsupportedInputError(f"{name} is in none of the scene's `packages`")


def urdf_of(keys: Keys, folder: Path, packages: list[Path]) -> ElementTree.Element:
    """With whole paths to its meshes, and with only what collides."""
    file = located(keys["urdf"], folder, packages)
    urdf = ElementTree.parse(file).getroot()
    for link in urdf.findall("link"):
        for visual in link.findall("visual"):
            link.remove(visual)
    for mesh in urdf.iter("mesh"):
        mesh.set("filename", str(located(mesh.attrib["filename"], file.parent, packages).resolve()))
    ElementTree.SubElement(ElementTree.SubElement(urdf, "mujoco"), "compiler", strippath="false")
    return urdf


def read_urdf(urdf: ElementTree.Element, kind: int, armature: float) -> Any:
    robot = mujoco.MjSpec.from_string(ElementTree.tostring(urdf, encoding="unicode"))
    robot.compiler.fusestatic = False
    for geom in robot.geoms:
        geom.contype, geom.conaffinity = colliding(kind).values()
    for body in robot.bodies[1:]:
        body.gravcomp = 1
    for joint in robot.joints:
        # The robot's own weight is compensated through its motors, within the URDF's efforts.
        joint.armature, joint.actgravcomp, joint.limited = armature, True, mujoco.mjtLimited.mjLIMITED_FALSE
    return robot


def add_servo(spec: Any, joint: str, stiffness: float, effort: float) -> None:
    actuator = spec.add_actuator(name=joint, target=joint, trntype=mujoco.mjtTrn.mjTRN_JOINT)
    actuator.set_to_position(kp=stiffness, kv=SERVO_LAG * stiffness)
    actuator.forcelimited, actuator.forcerange = mujoco.mjtLimited.mjLIMITED_TRUE, [-effort, effort]


def read_gripper(keys: Keys, urdf: ElementTree.Element, kind: int) -> Any:
    gripper = read_urdf(urdf, kind, GRIPPER_ARMATURE)
    for moving in gripper.joints:
        moving.actfrclimited = mujoco.mjtLimited.mjLIMITED_FALSE
    if gripper.joint(keys["joint"]).type != mujoco.mjtJoint.mjJNT_SLIDE:
        raise UnsupportedInputError(f"the gripper's joint '{keys['joint']}' must be prismatic")
    for finger in keys["fingers"]:
        for geom in gripper.body(finger).geoms:
            geom.friction[0], geom.priority = keys["friction"], 1
    for equality in list(gripper.equalities):
        gripper.delete(equality)
    for joint in urdf.findall("joint"):
        if (mimic := joint.find("mimic")) is not None:
            coupling = gripper.add_equality(
                type=mujoco.mjtEq.mjEQ_JOINT, name1=joint.get("name"), name2=mimic.get("joint")
            )
            coupling.data[:2] = float(mimic.get("offset", 0)), float(mimic.get("multiplier", 1))
    # By virtual work, this is the joint's effort when each finger presses with `force`.
    effort = keys["force"] * keys["stroke"] / abs(keys["open"] - keys["closed"])
    add_servo(gripper, keys["joint"], GRIPPER_STIFFNESS, effort)
    return gripper


def make_soft(cup: Any, stiffness: float, face: list[float] | None) -> None:
    """It shifts and tilts as a bed of springs does, spread over a face of that size. With no size, it only shifts."""
    scales = [(mujoco.mjtJoint.mjJNT_SLIDE, 1.0)]
    if face:
        scales.append((mujoco.mjtJoint.mjJNT_HINGE, float(np.mean(np.square(face))) / 12))
    for kind, scale in scales:
        for axis in np.eye(3):
            spring = scale * stiffness
            cup.add_joint(
                type=kind,
                axis=axis,
                stiffness=spring,
                damping=CUP_DAMPING_SECONDS * spring,
                armature=scale * CUP_ARMATURE,
            )


def read_suction(keys: Keys, urdf: ElementTree.Element, kind: int, give: float) -> Any:
    """Each cup has an adhesion actuator of its own name, and they share the pull."""
    tool = read_urdf(urdf, kind, GRIPPER_ARMATURE)
    pull = keys["force"] / len(keys["cups"])
    for cup in keys["cups"]:
        if give > 0:
            make_soft(tool.body(cup), pull / give, keys.get("pad"))
        for geom in tool.body(cup).geoms:
            geom.friction[0], geom.priority, geom.gap = keys["friction"], 2, SUCTION_RANGE
        actuator = tool.add_actuator(name=cup, target=cup, trntype=mujoco.mjtTrn.mjTRN_BODY, ctrlrange=[0, 1])
        actuator.set_to_adhesion(gain=pull)
    return tool


def add_arm(spec: Any, keys: Keys, joints: list[str], urdfs: Urdfs, kind: int, cup_give: float) -> None:
    arm = read_urdf(urdfs(keys), kind, ARMATURE)
    for joint in joints:
        effort = float(arm.joint(joint).actfrcrange[1])
        if effort <= 1:
            raise UnsupportedInputError(f"the URDF must give the effort of '{joint}'")
        add_servo(arm, joint, effort / SERVO_ERROR, effort)
    mount = arm.body(keys["flange"]).add_frame(**placed(keys["gripper"].get("mount", {})))
    read = partial(read_suction, give=cup_give) if "cups" in keys["gripper"] else read_gripper
    mount.attach_body(read(keys["gripper"], urdfs(keys["gripper"]), kind).worldbody.first_body(), "gripper/", "")
    base = spec.worldbody.add_frame(**placed(keys.get("base", {})))
    base.attach_body(arm.worldbody.first_body(), keys["name"] + "/", "")


def stayed_name(index: int) -> str:
    return f"stayed object {index + 1}"


def add_object(spec: Any, keys: Keys, mass: float, name: str, surface: Keys) -> None:
    body = spec.worldbody.add_body(name=name)
    body.add_freejoint(name=name)
    for box in keys["boxes"]:
        body.add_geom(**primitive(box), **surface)
    uniform = spec.compile().body(name)
    body.explicitinertial = True
    body.mass, body.ipos = mass, keys.get("com", uniform.ipos)
    if "inertia" in keys:
        inertia = np.array(keys["inertia"], float) * mass / keys["mass"]
        body.fullinertia = inertia[[0, 1, 2, 0, 0, 1], [0, 1, 2, 1, 2, 2]]
    else:
        body.iquat, body.inertia = uniform.iquat, uniform.inertia * mass / uniform.mass


def build_model(
    scene: Keys, folder: Path, joint_names: list[list[str]], mass: float, cup_give: float = CUP_GIVE, stayed: int = 0
) -> Any:
    """Joints and actuators are named ARM/JOINT and ARM/gripper/JOINT. The free body and its joint are `object`.

    `stayed` counts the objects that a job has left in the cell. They are free bodies too.
    """
    spec = mujoco.MjSpec()
    spec.option.timestep = TIME_STEP
    spec.option.integrator = mujoco.mjtIntegrator.mjINT_IMPLICITFAST
    # MuJoCo's default friction creeps under any load. These make it Coulomb's: it sticks inside the cone.
    spec.option.cone = mujoco.mjtCone.mjCONE_ELLIPTIC
    spec.option.impratio = 10
    spec.option.noslip_iterations = 10
    for support in scene["supports"]:
        friction = [support.get("friction", SUPPORT_FRICTION), 0, 0]
        shape = primitive(support) | colliding(FIXTURES)
        spec.worldbody.add_geom(name=f"support {support['name']}", **shape, friction=friction, priority=1)
    for obstacle in scene.get("obstacles", []):
        spec.worldbody.add_geom(name=obstacle["name"], **primitive(obstacle), **colliding(FIXTURES))
    urdfs = partial(urdf_of, folder=folder, packages=[folder / package for package in scene.get("packages", [])])
    for arm, joints, kind in zip(scene["arms"], joint_names, (FIRST_ARM, SECOND_ARM), strict=True):
        add_arm(spec, arm, joints, urdfs, kind, cup_give)
    add_object(spec, scene["object"], mass, "object", colliding(OBJECT))
    as_support = colliding(STAYED) | {"friction": [SUPPORT_FRICTION, 0, 0], "priority": 1}
    for index in range(stayed):
        add_object(spec, scene["object"], mass, stayed_name(index), as_support)
    # The default is soft enough for a finger to sink millimetres into the object.
    for constraint in [*spec.geoms, *spec.equalities]:
        constraint.solref = [4 * TIME_STEP, 1]
    return spec.compile()
