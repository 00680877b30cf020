// Where a camera must stand to see things.

import { BufferGeometry, Line, Mesh, PerspectiveCamera, Vector3 } from "three";

/** @import { Object3D } from "three" */

export const FIELD_OF_VIEW = Math.PI / 6;
/** The share of the picture's width and height that framed points may fill. */
const FILL = 0.88;

/**
 * A camera that looks at the origin, from above and a little to the right of `side`.
 * @param {Vector3} side
 */
export function cameraFrom(side) {
  const camera = new PerspectiveCamera((FIELD_OF_VIEW * 180) / Math.PI, 1, 0.01, 100);
  camera.up.set(0, 0, 1);
  camera.position.copy(side).applyAxisAngle(camera.up, 0.35).setZ(0.45);
  camera.lookAt(0, 0, 0);
  return camera;
}

/**
 * The corners, in the world, of a box around each thing that is drawn.
 * @param {Object3D[]} roots
 */
export function cornersOf(roots) {
  /** @type {Vector3[]} */
  const corners = [];
  for (const root of roots) {
    root.updateWorldMatrix(true, true);
    root.traverseVisible((node) => {
      if (!(node instanceof Mesh || node instanceof Line) || !(node.geometry instanceof BufferGeometry)) return;
      if (!node.geometry.boundingBox) node.geometry.computeBoundingBox();
      const { min, max } = node.geometry.boundingBox;
      for (const x of [min.x, max.x])
        for (const y of [min.y, max.y])
          for (const z of [min.z, max.z]) corners.push(node.localToWorld(new Vector3(x, y, z)));
    });
  }
  return corners;
}

/**
 * The nearest position from which the camera, turned as it is, sees all of `points`, and a target among them.
 *
 * In the camera's axes, a point is in view from (a, b, c) if |x - a| <= slope * (c - z), and likewise for y. So
 * a + slope * c must reach the greatest x + slope * z, and -a + slope * c the greatest -x + slope * z.
 * @param {PerspectiveCamera} camera
 * @param {Vector3[]} points At least one.
 */
export function viewOf(camera, points) {
  const toCamera = camera.quaternion.clone().inverse();
  const seen = points.map((point) => point.clone().applyQuaternion(toCamera));
  const greatest = (/** @type {(point: Vector3) => number} */ measure) =>
    seen.reduce((most, point) => Math.max(most, measure(point)), -Infinity);
  const [across, up] = [camera.aspect, 1].map((stretch, axis) => {
    const slope = FILL * stretch * Math.tan(FIELD_OF_VIEW / 2);
    const [high, low] = [1, -1].map((sign) => greatest((point) => sign * point.getComponent(axis) + slope * point.z));
    return { middle: (high - low) / 2, back: (high + low) / (2 * slope) };
  });
  const at = (/** @type {number} */ z) => new Vector3(across.middle, up.middle, z).applyQuaternion(camera.quaternion);
  return {
    position: at(Math.max(across.back, up.back)),
    target: at((greatest(({ z }) => z) - greatest(({ z }) => -z)) / 2),
  };
}
