import { Quaternion } from "three";

/** @import { Object3D } from "three" */
/** @import { Pose } from "./data.js" */

/**
 * @template {Object3D} T
 * @param {T} node
 * @param {Pose} pose
 */
export function place(node, pose) {
  node.position.fromArray(pose.xyz);
  node.quaternion.fromArray(pose.quat_xyzw);
  return node;
}

/**
 * @param {number[]} from
 * @param {number[]} to
 * @param {number} share
 */
export function blend(from, to, share) {
  return from.map((value, i) => value + share * (to[i] - value));
}

/**
 * @param {Pose} from
 * @param {Pose} to
 * @param {number} share
 * @returns {Pose}
 */
export function blendPoses(from, to, share) {
  const turn = new Quaternion().fromArray(from.quat_xyzw).slerp(new Quaternion().fromArray(to.quat_xyzw), share);
  return { xyz: blend(from.xyz, to.xyz, share), quat_xyzw: turn.toArray() };
}
