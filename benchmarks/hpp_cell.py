"""A scene file as a device of HPP, the Humanoid Path Planner. HPP reads the URDFs and their meshes itself."""

from dataclasses import dataclass
from itertools import product
from pathlib import Path
from typing import Any
from xml.etree import ElementTree
from xml.etree.ElementTree import Element, SubElement

import numpy as np
import pinocchio
import yaml
from numpy.typing import NDArray
from pyhpp.manipulation import Device, urdf
from scipy.spatial import ConvexHull

Keys = dict[str, Any]
Vector = NDArray[np.float64]
OBJECT, WORLD = "object/root_joint", "universe"
# Supports are this much lower for collisions, so that a resting object is free.
SINK = 0.0002


def pose_of(keys: Keys) -> Any:
    xyz = np.array(keys.get("xyz", [0, 0, 0]), float)
    if "quat_xyzw" in keys:
        return pinocchio.XYZQUATToSE3(np.concatenate([xyz, keys["quat_xyzw"]]))
    return pinocchio.SE3(pinocchio.rpy.rpyToMatrix(np.array(keys.get("rpy", [0, 0, 0]), float)), xyz)


def words(values: Any) -> str:
    return " ".join(str(float(value)) for value in np.ravel(values))


def add_origin(parent: Element, keys: Keys) -> None:
    SubElement(parent, "origin", xyz=words(keys.get("xyz", [0, 0, 0])), rpy=words(keys.get("rpy", [0, 0, 0])))


def text_of(element: Element) -> str:
    return ElementTree.tostring(element, encoding="unicode")


def boxes_urdf(boxes: list[Keys]) -> str:
    robot = Element("robot", name="boxes")
    link = SubElement(robot, "link", name="body")
    for box in boxes:
        collision = SubElement(link, "collision")
        add_origin(collision, box)
        SubElement(SubElement(collision, "geometry"), "box", size=words(box["size"]))
    return text_of(robot)


def face_of(boxes: list[Keys], outward: Vector) -> Vector:
    """The corners of the boxes' hull that lie farthest along `outward`, anticlockwise as seen from outside."""
    signs = np.array(list(product([-0.5, 0.5], repeat=3)))
    corners = np.array([pose_of(box).act(sign * box["size"]) for box in boxes for sign in signs])
    face = corners[corners @ outward > np.max(corners @ outward) - 1e-5]
    across = np.cross(outward, np.eye(3)[np.argmin(np.abs(outward))])
    polygon: Vector = face[ConvexHull(face @ np.array([across, np.cross(outward, across)]).T).vertices]
    return polygon


def contacts_srdf(faces: list[Vector]) -> str:
    robot = Element("robot", name="boxes")
    contact = SubElement(robot, "contact", name="faces")
    SubElement(contact, "link", name="body")
    SubElement(contact, "point").text = words(np.concatenate(faces))
    starts = np.cumsum([0, *map(len, faces)])
    shapes = [[len(face), *range(start, start + len(face))] for start, face in zip(starts, faces, strict=False)]
    SubElement(contact, "shape").text = " ".join(str(number) for shape in shapes for number in shape)
    return text_of(robot)


def link_of(joint: Element, end: str) -> str:
    return next(joint.iter(end)).attrib["link"]


def fix_open(gripper: Element, opening: float) -> None:
    """Makes the gripper one rigid body, with its driving joint at `opening`. HPP's own examples never move fingers."""
    for joint in gripper.findall("joint"):
        if joint.get("type") == "fixed":
            continue
        keys = {child.tag: child.attrib for child in joint}
        mimic = keys.get("mimic", {})
        value = float(mimic.get("multiplier", 1)) * opening + float(mimic.get("offset", 0))
        way = value * np.array(keys.get("axis", {}).get("xyz", "1 0 0").split(), float)
        origin = pose_of({key: text.split() for key, text in keys.get("origin", {}).items()})
        origin *= pose_of({"xyz": way}) if joint.get("type") == "prismatic" else pinocchio.exp6(np.r_[0, 0, 0, way])
        joint[:] = [child for child in joint if child.tag in ("parent", "child")]
        joint.set("type", "fixed")
        add_origin(joint, {"xyz": origin.translation, "rpy": pinocchio.rpy.matrixToRpy(origin.rotation)})


@dataclass
class Arm:
    name: str
    flange: str
    tcp: Any
    open: float


class Cell:
    """It takes the long form of a scene, with separate jaw grippers and with boxes for all else."""

    def __init__(self, file: Path, downs: list[list[float]]) -> None:
        """`downs` are the outward normals of the object's stable faces."""
        scene = yaml.safe_load(file.read_bytes())
        self.folder = file.resolve().parent
        self.packages: list[str] = scene.get("packages", [])
        self.tolerance: float = scene.get("settings", {}).get("tolerance", 0.003)
        self.device = Device("cell")
        self.arms = [self._add_arm(keys) for keys in scene["arms"]]
        boxes, identity = scene["object"]["boxes"], pinocchio.SE3.Identity()
        faces = contacts_srdf([face_of(boxes, np.array(down)) for down in downs])
        urdf.loadModelFromString(self.device, 0, "object", "freeflyer", boxes_urdf(boxes), faces, identity)
        top_faces = [face_of([support], np.array([0, 0, 1.0])) for support in scene["supports"]]
        self.floor = min(face[0, 2] for face in top_faces)
        tops = contacts_srdf(top_faces)
        sunk = [box | {"xyz": pose_of(box).translation - [0, 0, SINK]} for box in scene["supports"]]
        fixtures = boxes_urdf(sunk + scene.get("obstacles", []))
        urdf.loadModelFromString(self.device, 0, "world", "anchor", fixtures, tops, identity)
        self.model = self.device.model()

    def _path(self, name: str, folder: Path) -> Path:
        if not name.startswith("package://"):
            return folder / name.removeprefix("file://")
        places = (self.folder / package / name.removeprefix("package://") for package in self.packages)
        return next(place for place in places if place.exists()).resolve()

    def _read(self, name: str) -> Element:
        file = self._path(name, self.folder)
        robot = ElementTree.parse(file).getroot()
        for link in robot.findall("link"):
            for visual in link.findall("visual"):
                link.remove(visual)
            for mesh in link.iter("mesh"):
                mesh.set("filename", str(self._path(mesh.attrib["filename"], file.parent)))
        return robot

    def _add_arm(self, keys: Keys) -> Arm:
        robot, gripper = self._read(keys["urdf"]), self._read(keys["gripper"]["urdf"])
        for part in [*gripper.findall("link"), *gripper.iter("parent"), *gripper.iter("child")]:
            key = "name" if part.tag == "link" else "link"
            part.set(key, "hand_" + part.attrib[key])
        hand = {link.attrib["name"] for link in gripper.findall("link")}
        (palm,) = hand - {link_of(joint, "child") for joint in gripper.findall("joint")}
        mount = SubElement(robot, "joint", name="mount", type="fixed")
        SubElement(mount, "parent", link=keys["flange"])
        SubElement(mount, "child", link=palm)
        add_origin(mount, keys["gripper"].get("mount", {}))
        fix_open(gripper, keys["gripper"]["open"])
        robot.extend([*gripper.findall("link"), *gripper.findall("joint")])
        srdf = self._exemptions(robot)
        urdf.loadModelFromString(
            self.device, 0, keys["name"], "anchor", text_of(robot), srdf, pose_of(keys.get("base", {}))
        )
        name = keys["name"]
        return Arm(name, f"{name}/{keys['flange']}", pose_of(keys["gripper"]["tcp"]), keys["gripper"]["open"])

    @staticmethod
    def _exemptions(robot: Element) -> str:
        """The two links of a joint, as in our rules."""
        srdf = Element("robot", name=robot.attrib["name"])
        joined = [(link_of(joint, "parent"), link_of(joint, "child")) for joint in robot.findall("joint")]
        for first, second in joined:
            SubElement(srdf, "disable_collisions", link1=first, link2=second)
        return text_of(srdf)

    def rank(self, joint: str) -> int:
        return int(self.model.joints[self.model.getJointId(joint)].idx_q)

    def joints_of(self, arm: Arm) -> list[str]:
        """From the base to the flange."""
        return [name for name in self.model.names if name.startswith(arm.name + "/")]

    def configuration(self, state: Keys) -> Vector:
        """From a state as our plans and queries write it."""
        q = np.zeros(self.model.nq)
        for arm, values in zip(self.arms, state["arms"], strict=True):
            q[[self.rank(joint) for joint in self.joints_of(arm)]] = values
        turn = np.array(state["object"]["quat_xyzw"])
        q[self.rank(OBJECT) :][:7] = [*state["object"]["xyz"], *turn / np.linalg.norm(turn)]
        return q

    def state(self, q: Vector, grips: list[float]) -> Keys:
        pose = q[self.rank(OBJECT) :][:7].tolist()
        return {
            "arms": [[q[self.rank(joint)] for joint in self.joints_of(arm)] for arm in self.arms],
            "grippers": grips,
            "object": {"xyz": pose[:3], "quat_xyzw": pose[3:]},
        }

    def grasp_of(self, arm: Arm, q: Vector) -> Any:
        """The tool's pose in the object's frame."""
        data = self.model.createData()
        pinocchio.framesForwardKinematics(self.model, data, q)
        flange = self.model.getFrameId(arm.flange, pinocchio.FrameType.BODY)
        return data.oMi[self.model.getJointId(OBJECT)].inverse() * data.oMf[flange] * arm.tcp
