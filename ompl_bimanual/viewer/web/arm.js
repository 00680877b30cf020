import { Group } from "three";
import { MATERIALS } from "./look.js";
import { place } from "./pose.js";

/** @import { Arm } from "./data.js" */
/** @import { Shapes } from "./shapes.js" */

/** An arm with its gripper. The nesting of its frames is the forward kinematics. */
export class ArmModel {
  /**
   * @param {Arm} arm
   * @param {Shapes} shapes
   */
  constructor(arm, shapes) {
    this.arm = arm;
    this.frames = arm.frames.map(() => new Group());
    arm.frames.forEach((frame, index) => {
      const node = this.frames[index];
      const inGripper = index === arm.flangeFrame || index >= arm.armFrames;
      // Alternating, so that the joints can be told apart.
      const material = inGripper ? MATERIALS.gripper : index % 2 === 1 ? MATERIALS.armAccent : MATERIALS.arm;
      for (const shape of frame.shapes) node.add(shapes.solid(shape, material));
      if (index > 0) this.frames[frame.parent].add(place(new Group(), frame.origin).add(node));
    });
    this.root = this.frames[0];
    this.tool = place(new Group(), arm.tool);
    this.frames[arm.flangeFrame].add(this.tool);
  }

  /**
   * @param {number[]} joints
   * @param {number} grip
   */
  move(joints, grip) {
    for (let index = 1; index < this.frames.length; ++index) {
      const { variable, multiplier, offset, slides } = this.arm.frames[index];
      const value = multiplier * (variable < 0 ? grip : joints[variable]) + offset;
      if (slides) this.frames[index].position.z = value;
      else this.frames[index].rotation.z = value;
    }
  }
}
