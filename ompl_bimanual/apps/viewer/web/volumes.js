// A graspable set as a solid over (x, y, θ), with θ upwards from its support.

import {
  BufferGeometry, Color, EdgesGeometry, Float32BufferAttribute, FrontSide, Group, LineBasicMaterial, LineSegments, Mesh,
} from "three";
import { paint } from "./look.js";

/** @import { Grid } from "./data.js" */
/** @import { Stage } from "./stage.js" */

/** A square's two triangles, anticlockwise. */
const SQUARE = [[0, 0], [1, 0], [1, 1], [0, 0], [1, 1], [0, 1]];

/**
 * The corners of the faces that have a point on one side only, in grid steps from the grid's lowest corner.
 * @param {Int32Array} points
 * @param {number[]} size
 */
function boundaryOf(points, size) {
  const members = new Set(points);
  const strides = [size[1] * size[2], size[2], 1];
  const corners = [];
  for (const point of points) {
    const at = strides.map((stride, axis) => Math.floor(point / stride) % size[axis]);
    for (const axis of [0, 1, 2]) {
      for (const sign of [-1, 1]) {
        const next = at[axis] + sign;
        if (next >= 0 && next < size[axis] && members.has(point + sign * strides[axis])) continue;
        for (const [u, v] of SQUARE) {
          const corner = [...at];
          corner[axis] += sign > 0 ? 1 : 0;
          corner[(axis + 1) % 3] += sign > 0 ? u : v;
          corner[(axis + 2) % 3] += sign > 0 ? v : u;
          corners.push(...corner);
        }
      }
    }
  }
  return corners;
}

/**
 * @param {Int32Array} points
 * @param {Grid} grid
 * @param {{top: number, height: number, colour: string}} style `height` stands for a whole turn.
 */
export function volumeOf(points, grid, { top, height, colour }) {
  const geometry = new BufferGeometry();
  geometry.setAttribute("position", new Float32BufferAttribute(boundaryOf(points, grid.size), 3));
  geometry.scale(grid.step, grid.step, height / grid.size[2]);
  geometry.translate(grid.origin[0] - grid.step / 2, grid.origin[1] - grid.step / 2, top + 1e-3 * height);
  geometry.computeVertexNormals();
  // Depth is drawn first, so that only the nearest faces tint the cell; layer upon layer would be a fog. The offset
  // keeps the outline in front of them.
  const behindLines = { side: FrontSide, polygonOffset: true, polygonOffsetFactor: 1, polygonOffsetUnits: 1 };
  const surface = Object.assign(paint(colour, 0, 0.45), behindLines);
  const depth = Object.assign(surface.clone(), { colorWrite: false, depthWrite: true });
  const outline = new LineBasicMaterial({
    color: new Color(colour).convertSRGBToLinear(),
    transparent: true,
    opacity: 0.8,
  });
  const edges = new LineSegments(new EdgesGeometry(geometry), outline);
  const passes = [new Mesh(geometry, depth), new Mesh(geometry, surface), edges];
  passes.forEach((pass, index) => (pass.renderOrder = index + 1));
  return new Group().add(...passes);
}

/**
 * A ruler from z = 0 up, whose marks are at the middles of the grid's layers.
 * @param {Stage} stage
 * @param {Grid} grid
 * @param {number} height
 */
export function angleAxis(stage, grid, height) {
  const axis = new Group();
  const lines = [0, 0, 0, 0, 0, height];
  const tick = height / 50;
  for (const degrees of [0, 90, 180, 270]) {
    const z = height * (degrees / 360 + 0.5 / grid.size[2]);
    lines.push(-tick, 0, z, tick, 0, z, 0, -tick, z, 0, tick, z);
    const anchor = new Group();
    anchor.position.z = z;
    axis.add(anchor);
    stage.addLabel(`θ = ${degrees}°`, anchor);
  }
  const geometry = new BufferGeometry();
  geometry.setAttribute("position", new Float32BufferAttribute(lines, 3));
  return axis.add(new LineSegments(geometry, new LineBasicMaterial({ color: 0x10151c })));
}
