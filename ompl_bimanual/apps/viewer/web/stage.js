import { Box3, PCFSoftShadowMap, Scene, Sphere, Vector3, WebGLRenderer } from "three";
import { CameraRig } from "./camera.js";
import { byId, html } from "./dom.js";
import { addLights } from "./look.js";

/** @import { Object3D } from "three" */

const SHADOW_PIXELS = 2048;
/** Between a label and its anchor. */
const LABEL_PIXELS = 10;

/** The 3D view. It draws only when something has changed. */
export class Stage {
  /** @type {{element: HTMLElement, anchor: Object3D}[]} */
  #labels = [];
  /** @type {Vector3[]} */
  #circled = [];
  #isDue = false;

  /**
   * @param {Vector3[]} points Around all that must cast shadows.
   * @param {Vector3} side
   */
  constructor(points, side) {
    const canvas = byId("canvas", HTMLCanvasElement);
    this.container = byId("stage", HTMLElement);
    this.renderer = new WebGLRenderer({ canvas, antialias: true, alpha: true });
    this.renderer.gammaOutput = true;
    this.renderer.gammaFactor = 2.2;
    this.renderer.shadowMap.enabled = true;
    this.renderer.shadowMap.type = PCFSoftShadowMap;

    this.scene = new Scene();
    addLights(this.scene, new Box3().setFromPoints(points).getBoundingSphere(new Sphere()), side, SHADOW_PIXELS);
    this.rig = new CameraRig(canvas, this.scene, side, () => this.redraw());
    this.camera = this.rig.camera;
    new ResizeObserver(() => this.#fitContainer()).observe(this.container);
  }

  /**
   * Text that follows `anchor`, and is hidden with it.
   * @param {string} text
   * @param {Object3D} anchor
   */
  addLabel(text, anchor) {
    const element = html("span", { class: "label" }, text);
    this.container.append(element);
    this.#labels.push({ element, anchor });
  }

  /**
   * Draws a ring around the middle of `points`, since a finger is easily overlooked.
   * @param {Vector3[]} points None for no ring.
   */
  circle(points) {
    this.#circled = points;
    this.redraw();
  }

  redraw() {
    if (this.#isDue) return;
    this.#isDue = true;
    requestAnimationFrame(() => this.#draw());
  }

  #fitContainer() {
    const { clientWidth: width, clientHeight: height } = this.container;
    this.renderer.setPixelRatio(Math.min(devicePixelRatio, 2));
    this.renderer.setSize(width, height, false);
    this.rig.setAspect(Math.max(width, 1) / Math.max(height, 1));
    this.#draw();
  }

  #draw() {
    this.#isDue = false;
    this.renderer.render(this.scene, this.camera);
    this.#placeRing();
    for (const { element, anchor } of this.#labels) this.#placeLabel(element, anchor);
  }

  /**
   * In pixels; null if it is out of the picture.
   * @param {Vector3} point
   */
  #inPicture(point) {
    const { x, y, z } = point.project(this.camera);
    const { clientWidth, clientHeight } = this.container;
    const isIn = Math.max(Math.abs(x), Math.abs(y), Math.abs(z)) <= 1;
    return isIn ? { x: (clientWidth * (1 + x)) / 2, y: (clientHeight * (1 - y)) / 2 } : null;
  }

  #placeRing() {
    const box = new Box3().setFromPoints(this.#circled);
    const at = box.isEmpty() ? null : this.#inPicture(box.getCenter(new Vector3()));
    const ring = byId("ring", HTMLElement);
    ring.hidden = !at;
    if (at) ring.style.cssText = `left: ${at.x}px; top: ${at.y}px`;
  }

  /**
   * To the right of its anchor, unless it would be cut off there.
   * @param {HTMLElement} element
   * @param {Object3D} anchor
   */
  #placeLabel(element, anchor) {
    const at = this.#inPicture(anchor.getWorldPosition(new Vector3()));
    element.hidden = !at;
    anchor.traverseAncestors((node) => (element.hidden ||= !node.visible));
    if (!at || element.hidden) return;
    const { offsetWidth: width, offsetHeight: height } = element;
    const fits = at.x + LABEL_PIXELS + width <= this.container.clientWidth;
    element.style.left = `${fits ? at.x + LABEL_PIXELS : at.x - LABEL_PIXELS - width}px`;
    element.style.top = `${Math.min(Math.max(at.y - height / 2, 0), this.container.clientHeight - height)}px`;
  }
}
