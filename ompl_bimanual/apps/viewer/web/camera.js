import { Raycaster, Vector2, Vector3 } from "three";
import { OrbitControls } from "three/examples/jsm/controls/OrbitControls.js";
import { cameraFrom, viewOf } from "./framing.js";
import { ARROWS, onKeys, wheelSteps, zoomKeys } from "./input.js";

/** @import { Object3D, Scene } from "three" */

/** For one press of a key: radians of orbit, and the share of the distance to pan by. */
const ORBIT_STEP = Math.PI / 24;
const PAN_STEP = 0.03;
/** For a press of a key, or a notch of the wheel. */
const ZOOM_STEP = 1.2;
/** Metres from the target: near enough to see a millimetre, and far enough for a gantry. */
const NEAREST = 0.02;
const FARTHEST = 100;

/** The camera, and the ways to move it by pointer and by keyboard. */
export class CameraRig {
  /** @type {Vector3[] | null} What it was last fitted to, until the user moves it. */
  #fitted = null;
  #controls;

  /**
   * @param {HTMLCanvasElement} canvas
   * @param {Scene} scene
   * @param {Vector3} side
   * @param {() => void} onChange
   */
  constructor(canvas, scene, side, onChange) {
    this.canvas = canvas;
    this.scene = scene;
    this.side = side;
    this.camera = cameraFrom(side);
    // It comes before the controls' own listener, which would zoom to the middle.
    canvas.addEventListener("wheel", (event) => this.#onWheel(event), { passive: false });
    this.#controls = Object.assign(new OrbitControls(this.camera, canvas), {
      screenSpacePanning: true,
      enableKeys: false,
      minDistance: NEAREST,
      maxDistance: FARTHEST,
    });
    this.#controls.addEventListener("start", () => (this.#fitted = null));
    this.#controls.addEventListener("change", () => {
      const distance = this.camera.position.distanceTo(this.#controls.target);
      Object.assign(this.camera, { near: distance / 50, far: distance + FARTHEST }).updateProjectionMatrix();
      onChange();
    });
    onKeys(canvas, zoomKeys((steps) => this.#zoom(steps, this.#controls.target.clone())));
    for (const [key, [right, up]] of Object.entries(ARROWS))
      onKeys(canvas, { [key]: ({ shiftKey }) => (shiftKey ? this.#pan(right, up) : this.#orbit(right, up)) });
  }

  /** @param {number} aspect */
  setAspect(aspect) {
    Object.assign(this.camera, { aspect }).updateProjectionMatrix();
    if (this.#fitted) this.fit(this.#fitted);
  }

  /**
   * Frames `points` without turning, and keeps them framed while the picture changes its shape.
   * @param {Vector3[]} points
   */
  fit(points) {
    if (points.length > 0) this.restore({ ...viewOf(this.camera, points), fitted: points });
  }

  /**
   * The same, looking against the direction `side`.
   * @param {Vector3} side
   * @param {Vector3[]} points
   */
  fitFrom(side, points) {
    this.camera.lookAt(this.camera.position.clone().sub(side));
    this.fit(points);
  }

  /**
   * The same, from the side on which the page opened.
   * @param {Vector3[]} points
   */
  reset(points) {
    this.camera.quaternion.copy(cameraFrom(this.side).quaternion);
    this.fit(points);
  }

  /** @param {Vector3[]} points */
  sees(points) {
    this.camera.updateMatrixWorld();
    return points.every((point) => point.clone().project(this.camera).toArray().every((value) => Math.abs(value) <= 1));
  }

  /**
   * The distance to the first thing that cannot be seen through; infinite if there is none.
   * @param {Vector3} origin
   * @param {Vector3} direction Of length 1.
   */
  roomAlong(origin, direction) {
    /** @type {Object3D[]} */
    const opaque = [];
    this.scene.traverseVisible((node) => node.receiveShadow && opaque.push(node));
    return new Raycaster(origin, direction).intersectObjects(opaque).at(0)?.distance ?? Infinity;
  }

  save() {
    return { position: this.camera.position.clone(), target: this.#controls.target.clone(), fitted: this.#fitted };
  }

  /** @param {{position: Vector3, target: Vector3, fitted?: Vector3[] | null}} view */
  restore({ position, target, fitted = null }) {
    this.#fitted = fitted;
    this.camera.position.copy(position);
    this.#controls.target.copy(target);
    this.#controls.update();
  }

  /**
   * @param {number} right
   * @param {number} up
   */
  #orbit(right, up) {
    const { position, target } = this.save();
    const offset = position.sub(target);
    // Over a pole the picture would turn upside down.
    const tilt = offset.angleTo(this.camera.up) - up * ORBIT_STEP;
    if (tilt > 0 && tilt < Math.PI)
      offset.applyAxisAngle(new Vector3(-1, 0, 0).applyQuaternion(this.camera.quaternion), up * ORBIT_STEP);
    this.restore({ position: offset.applyAxisAngle(this.camera.up, right * ORBIT_STEP).add(target), target });
  }

  /**
   * @param {number} right
   * @param {number} up
   */
  #pan(right, up) {
    const { position, target } = this.save();
    const shift = new Vector3(right, up, 0).applyQuaternion(this.camera.quaternion);
    shift.multiplyScalar(PAN_STEP * position.distanceTo(target));
    this.restore({ position: position.add(shift), target: target.add(shift) });
  }

  /**
   * Moves towards `pivot`, which keeps its place in the picture. The camera then orbits at the pivot's depth.
   * @param {number} steps
   * @param {Vector3} pivot
   */
  #zoom(steps, pivot) {
    const { position } = this.save();
    const ahead = this.camera.getWorldDirection(new Vector3());
    const depth = pivot.clone().sub(position).dot(ahead);
    const distance = Math.min(Math.max(depth / ZOOM_STEP ** steps, NEAREST), FARTHEST);
    position.lerp(pivot, 1 - distance / depth);
    this.restore({ position, target: position.clone().addScaledVector(ahead, distance) });
  }

  /** @param {WheelEvent} event */
  #onWheel(event) {
    event.preventDefault();
    event.stopImmediatePropagation();
    const { left, top, width, height } = this.canvas.getBoundingClientRect();
    const pointer = new Vector2((2 * (event.clientX - left)) / width - 1, 1 - (2 * (event.clientY - top)) / height);
    const caster = new Raycaster();
    this.camera.updateMatrixWorld();
    caster.setFromCamera(pointer, this.camera);
    const room = this.roomAlong(caster.ray.origin, caster.ray.direction);
    const distance = room < Infinity ? room : this.camera.position.distanceTo(this.#controls.target);
    this.#zoom(wheelSteps(event), caster.ray.at(distance, new Vector3()));
  }
}
