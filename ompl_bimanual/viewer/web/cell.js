import { Box3, EdgesGeometry, Group, LineBasicMaterial, LineSegments, Vector3 } from "three";
import { ArmModel } from "./arm.js";
import { goalModels } from "./goals.js";
import { MATERIALS } from "./look.js";
import { place } from "./pose.js";
import { Shapes } from "./shapes.js";

/** @import { Cell, State } from "./data.js" */

/** The arms, the object and their surroundings. */
export class CellModel {
  /** @param {Cell} cell */
  constructor(cell) {
    const shapes = new Shapes(cell.meshes);
    this.arms = cell.arms.map((arm) => new ArmModel(arm, shapes));
    this.object = new Group().add(...cell.object.map((shape) => shapes.solid(shape, MATERIALS.object)));
    this.moving = new Group().add(this.object, ...this.arms.map((arm) => arm.root));
    this.goals = goalModels(cell, shapes);
    this.root = new Group().add(this.moving, ...this.goals);
    for (const shape of cell.supports) this.root.add(shapes.solid(shape, MATERIALS.support));

    // Obstacles are see-through, so that a wall never hides the motion.
    const outline = new LineBasicMaterial({ color: 0x46556b, transparent: true, opacity: 0.45 });
    this.obstacles = cell.obstacles.map((shape) => shapes.solid(shape, MATERIALS.obstacle));
    for (const obstacle of this.obstacles)
      this.root.add(obstacle.add(new LineSegments(new EdgesGeometry(obstacle.geometry, 40), outline)));
    this.show(cell.idle);
  }

  /** @param {State} state */
  show(state) {
    this.arms.forEach((arm, index) => arm.move(state.arms[index], state.grippers[index]));
    place(this.object, state.object);
    this.root.updateMatrixWorld();
  }

  /**
   * A box around the arms and the object in all of `states`. It leaves the cell in the last.
   * @param {State[]} states
   */
  boundsOver(states) {
    const bounds = new Box3();
    for (const state of states) {
      this.show(state);
      bounds.expandByObject(this.moving);
    }
    return bounds;
  }

  /** @param {number} arm */
  baseOf(arm) {
    return new Vector3().fromArray(this.arms[arm].arm.frames[1].origin.xyz);
  }

  /** The level direction from which the arms are seen side by side, with the fewest obstacles in front. */
  openSide() {
    const [first, second] = [this.baseOf(0), this.baseOf(1)];
    const side = new Vector3(first.y - second.y, second.x - first.x, 0);
    if (side.length() < 1e-6) side.setX(1);
    const middle = first.lerp(second, 0.5);
    const inFront = this.obstacles.filter(({ position }) => position.clone().sub(middle).dot(side) > 1e-6);
    return side.setLength(2 * inFront.length > this.obstacles.length ? -1 : 1);
  }
}
