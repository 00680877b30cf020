import { PCFSoftShadowMap, PerspectiveCamera, Scene, Sphere, Vector3, WebGLRenderer } from "three";
import { OrbitControls } from "three/examples/jsm/controls/OrbitControls.js";
import { html } from "./dom.js";
import { addLights } from "./look.js";

/** @import { Box3, Object3D } from "three" */

const FIELD_OF_VIEW = 30;

/**
 * A camera that sees all of `bounds`, from above and a little to the right of `side`.
 * @param {Sphere} bounds
 * @param {Vector3} side
 */
export function cameraOn(bounds, side) {
  const distance = bounds.radius / Math.sin((FIELD_OF_VIEW * Math.PI) / 360);
  const camera = new PerspectiveCamera(FIELD_OF_VIEW, 1, distance / 50, distance * 50);
  camera.up.set(0, 0, 1);
  camera.position.copy(side).applyAxisAngle(camera.up, 0.35).setZ(0.45).setLength(distance).add(bounds.center);
  camera.lookAt(bounds.center);
  return camera;
}

/** The 3D view. It draws only when something has changed. */
export class Stage {
  /** @type {{element: HTMLElement, anchor: Object3D}[]} */
  #labels = [];
  #isDue = false;

  /**
   * @param {HTMLElement} container
   * @param {Box3} box What must be in view.
   * @param {Vector3} side
   */
  constructor(container, box, side) {
    this.container = container;
    this.renderer = new WebGLRenderer({ antialias: true, alpha: true });
    this.renderer.gammaOutput = true;
    this.renderer.gammaFactor = 2.2;
    this.renderer.shadowMap.enabled = true;
    this.renderer.shadowMap.type = PCFSoftShadowMap;
    container.prepend(this.renderer.domElement);

    const bounds = box.getBoundingSphere(new Sphere());
    this.scene = new Scene();
    addLights(this.scene, bounds, side);
    // The corners of the box are mostly empty.
    this.camera = cameraOn(new Sphere(bounds.center, 0.8 * bounds.radius), side);
    const controls = new OrbitControls(this.camera, this.renderer.domElement);
    controls.screenSpacePanning = true;
    controls.maxDistance = this.camera.far / 4;
    controls.target.copy(bounds.center);
    controls.update();
    controls.addEventListener("change", () => this.redraw());
    new ResizeObserver(() => this.#fitContainer()).observe(container);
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

  redraw() {
    if (this.#isDue) return;
    this.#isDue = true;
    requestAnimationFrame(() => this.#draw());
  }

  #fitContainer() {
    const { clientWidth: width, clientHeight: height } = this.container;
    this.renderer.setPixelRatio(Math.min(devicePixelRatio, 2));
    this.renderer.setSize(width, height, false);
    this.camera.aspect = width / Math.max(height, 1);
    this.camera.zoom = Math.min(this.camera.aspect, 1);
    this.camera.updateProjectionMatrix();
    this.#draw();
  }

  #draw() {
    this.#isDue = false;
    this.renderer.render(this.scene, this.camera);
    for (const { element, anchor } of this.#labels) {
      const { x, y, z } = anchor.getWorldPosition(new Vector3()).project(this.camera);
      element.hidden = z > 1;
      anchor.traverseAncestors((node) => (element.hidden ||= !node.visible));
      element.style.left = `${50 + 50 * x}%`;
      element.style.top = `${50 - 50 * y}%`;
    }
  }
}
