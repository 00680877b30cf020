import { Group } from "three";
import { gripperOf, GRIPPERS } from "./bodies.js";
import { MATERIALS } from "./look.js";
import { place } from "./pose.js";

/** @import { Bodies } from "./bodies.js" */
/** @import { Arm } from "./data.js" */
/** @import { Shapes } from "./shapes.js" */

/** An arm with its gripper. The nesting of its frames is the forward kinematics. */
export class ArmModel {
  /**
   * @param {Arm} arm
   * @param {Shapes} shapes
   * @param {Bodies} bodies Learns the names of its parts.
   * @param {Arm} [earlier] The arm that has already drawn the links which both have.
   */
  constructor(arm, shapes, bodies, earlier) {
    this.arm = arm;
    this.frames = arm.frames.map(() => new Group());
    arm.frames.forEach((frame, index) => {
      const node = this.frames[index];
      const inGripper = index === arm.flangeFrame || index >= arm.armFrames;
      // Alternating, so that the joints can be told apart.
      const material = inGripper ? MATERIALS.gripper : index % 2 === 1 ? MATERIALS.armAccent : MATERIALS.arm;
      for (const link of frame.links) {
        const twins = earlier && link.isShared ? bodies.solidsOf(`${earlier.name}/${link.name}`) : [];
        const solids = twins.length > 0 ? twins : link.shapes.map((shape) => shapes.solid(shape, material));
        if (solids !== twins) for (const solid of solids) node.add(solid);
        bodies.add(`${arm.name}/${link.name}`, solids);
        if (index === 0) bodies.add(`the base of ${arm.name}`, solids);
        else if (frame.variable >= 0) bodies.add(`${arm.name}/${arm.joints[frame.variable]}`, solids);
        if (inGripper) for (const name of [gripperOf(arm.name), GRIPPERS]) bodies.add(name, solids);
      }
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
