import {
  Box3, BoxBufferGeometry, BufferGeometry, Group, Mesh, MeshBasicMaterial, Points, PointsMaterial, Vector3,
} from "three";
import { FIELD_OF_VIEW } from "./framing.js";

/** @import { Gap } from "./data.js" */
/** @import { Stage } from "./stage.js" */

const BRIGHT = 0xffb000;
/** A bright dot on a dark one shows against any body. Their sizes are in pixels. */
const DOTS = [{ color: 0x000000, size: 10 }, { color: BRIGHT, size: 6 }];
const ROD_SHARE = 0.04;
/** A close-up reaches this many gaps to each side, and at least this many metres, so that the bodies can be told. */
const CLOSE_UP = { gaps: 2, metres: 0.012 };
const SIDES = 48;
/** The camera keeps z upwards, so it cannot look straight along it. */
const STEEPEST = 0.98;

/** The two nearest points of the least gap, and the line between them. They show through whatever hides them. */
export class GapModel {
  /**
   * @param {Stage} stage
   * @param {Gap} gap
   */
  constructor(stage, { points, metres }) {
    this.stage = stage;
    this.ends = points.map((point) => new Vector3().fromArray(point));
    this.middle = this.ends[0].clone().lerp(this.ends[1], 0.5);
    this.radius = Math.max(CLOSE_UP.gaps * metres, CLOSE_UP.metres);

    const onTop = { depthTest: false, transparent: true };
    const ends = new BufferGeometry().setFromPoints(this.ends);
    const dots = DOTS.map((dot) => new Points(ends, new PointsMaterial({ ...onTop, ...dot, sizeAttenuation: false })));
    // WebGL's lines are one pixel wide, so this is a rod.
    const thickness = ROD_SHARE * this.radius;
    const rod = new Mesh(
      new BoxBufferGeometry(thickness, thickness, metres),
      new MeshBasicMaterial({ ...onTop, color: BRIGHT }),
    );
    rod.position.copy(this.middle);
    rod.lookAt(this.ends[0]);
    [rod, ...dots].forEach((part, index) => (part.renderOrder = index));
    this.root = Object.assign(new Group().add(...dots, rod), { visible: false, renderOrder: 1 });
    stage.scene.add(this.root);
  }

  /** Looks across the gap, from the side that is open, and nearest to where the camera is. */
  frame() {
    const { camera, rig } = this.stage;
    const { min, max } = new Box3(this.middle.clone(), this.middle.clone()).expandByScalar(this.radius);
    const corners = [min.x, max.x].flatMap((x) =>
      [min.y, max.y].flatMap((y) => [min.z, max.z].map((z) => new Vector3(x, y, z))),
    );
    // The fit puts the camera no farther away than this.
    const distance = (3 * this.radius) / (Math.tan(FIELD_OF_VIEW / 2) * Math.min(camera.aspect, 1));
    const present = camera.getWorldDirection(new Vector3()).negate();
    const sides = this.#sides().sort((a, b) => b.dot(present) - a.dot(present));
    const rooms = sides.map((side) => Math.min(rig.roomAlong(this.middle, side), distance));
    rig.fitFrom(sides[rooms.indexOf(Math.max(...rooms))], corners);
  }

  /** Directions at right angles to the gap. Bodies that touch leave it none of its own, so it counts as upright. */
  #sides() {
    const along = this.ends[1].clone().sub(this.ends[0]);
    if (along.length() < 1e-9) along.set(0, 0, 1);
    along.normalize();
    const other = Math.abs(along.z) < STEEPEST ? new Vector3(0, 0, 1) : new Vector3(1, 0, 0);
    const across = other.cross(along).normalize();
    const angles = Array.from({ length: SIDES }, (_, i) => (2 * Math.PI * i) / SIDES);
    const sides = angles.map((angle) => across.clone().applyAxisAngle(along, angle));
    return sides.filter(({ z }) => Math.abs(z) < STEEPEST);
  }
}
