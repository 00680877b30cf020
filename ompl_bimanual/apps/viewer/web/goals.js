// Nests and regions.
import { ArrowHelper, Box3, BoxBufferGeometry, Group, Mesh, Vector3 } from "three";
import { MATERIALS } from "./look.js";
import { place } from "./pose.js";
/** @import { Cell, Nest, Region } from "./data.js" */
/** @import { Shapes } from "./shapes.js" */

const REGION_THICKNESS = 0.001;

/**
 * A faint copy of the object, under an arrow that shows the way in and is as long as that.
 * @param {Nest} nest
 * @param {Cell} cell
 * @param {Shapes} shapes
 */
function nestModel(nest, cell, shapes) {
  const copy = place(new Group().add(...cell.object.map((shape) => shapes.solid(shape, MATERIALS.nest))), nest.pose);
  const model = new Group().add(copy);
  const way = new Vector3().fromArray(nest.way);
  const length = way.length();
  if (length === 0) return model;
  const bounds = new Box3().setFromObject(copy);
  const tip = bounds.clampPoint(bounds.getCenter(new Vector3()).addScaledVector(way, cell.reach / length),
    new Vector3());
  const direction = way.clone().normalize().negate();
  return model.add(new ArrowHelper(direction, tip.add(way), length, 0x2f9e6e, 0.4 * length, 0.4 * length));
}

/** @param {Region} region */
function regionModel({ x, y, z }) {
  const sheet = new Mesh(new BoxBufferGeometry(x[1] - x[0], y[1] - y[0], REGION_THICKNESS), MATERIALS.region);
  // Off the support, or the two would flicker.
  sheet.position.set((x[0] + x[1]) / 2, (y[0] + y[1]) / 2, z + 2 * REGION_THICKNESS);
  return sheet;
}

/**
 * @param {Cell} cell
 * @param {Shapes} shapes
 */
export function goalModels(cell, shapes) {
  return [...cell.nests.map((nest) => nestModel(nest, cell, shapes)), ...cell.regions.map(regionModel)];
}
