import { EdgesGeometry, Group, LineBasicMaterial, LineSegments, Vector3 } from "three";
import { ArmModel } from "./arm.js";
import { Bodies, OBJECT } from "./bodies.js";
import { cornersOf } from "./framing.js";
import { goalModels } from "./goals.js";
import { MATERIALS } from "./look.js";
import { place } from "./pose.js";
import { Shapes } from "./shapes.js";

/** @import { Material } from "three" */
/** @import { Cell, Fixture, State } from "./data.js" */

/** The arms, the object and their surroundings. */
export class CellModel {
  /** @param {Cell} cell */
  constructor(cell) {
    const shapes = new Shapes(cell.meshes);
    this.shapes = shapes;
    this.bodies = new Bodies(cell.arms.map(({ name }) => name));
    this.arms = cell.arms.map((arm, index) => new ArmModel(arm, shapes, this.bodies, cell.arms[index - 1]));
    const pieces = cell.object.map((shape) => shapes.solid(shape, MATERIALS.object));
    this.bodies.add(OBJECT, pieces);
    this.object = new Group().add(...pieces);
    this.moving = new Group().add(this.object, ...this.arms.map((arm) => arm.root));
    this.goals = goalModels(cell, shapes);
    const solidsOf = (/** @type {Fixture[]} */ fixtures, /** @type {Material} */ material) =>
      fixtures.flatMap(({ name, shape }) => this.bodies.addFixture(name, shapes.solid(shape, material)));
    this.root = new Group().add(this.moving, ...this.goals, ...solidsOf(cell.supports, MATERIALS.support));

    // Obstacles are see-through, so that a wall never hides the motion.
    const outline = new LineBasicMaterial({ color: 0x46556b, transparent: true, opacity: 0.45 });
    this.obstacles = solidsOf(cell.obstacles, MATERIALS.obstacle);
    for (const obstacle of this.obstacles)
      this.root.add(obstacle.add(new LineSegments(new EdgesGeometry(obstacle.geometry, 40), outline)));
    this.state = cell.idle;
    this.show(cell.idle);
  }

  /** @param {State} state */
  show(state) {
    this.state = state;
    this.arms.forEach((arm, index) => arm.move(state.arms[index], state.grippers[index]));
    place(this.object, state.object);
    this.root.updateMatrixWorld();
  }

  /**
   * Points around the arms and the object in all of `states`.
   * @param {State[]} states
   */
  cornersOver(states) {
    const shown = this.state;
    const corners = states.flatMap((state) => {
      this.show(state);
      return cornersOf([this.moving]);
    });
    this.show(shown);
    return corners;
  }

  /** Where each arm's first joint of its own is. */
  #shoulders() {
    const own = this.arms[0].arm.frames.findIndex(
      ({ links }, index) => index > 0 && !links.some(({ isShared }) => isShared),
    );
    return this.arms.map(({ frames }) => frames[own].getWorldPosition(new Vector3()));
  }

  /** The level direction from which the arms are seen side by side, with the fewest obstacles in front. */
  openSide() {
    const [first, second] = this.#shoulders();
    const side = new Vector3(first.y - second.y, second.x - first.x, 0);
    if (side.length() < 1e-6) side.setX(1);
    const middle = first.lerp(second, 0.5);
    const inFront = this.obstacles.filter(({ position }) => position.clone().sub(middle).dot(side) > 1e-6);
    return side.setLength(2 * inFront.length > this.obstacles.length ? -1 : 1);
  }
}
