import { Box3, Vector3 } from "three";
import { decode } from "./base64.js";
import { byId, html } from "./dom.js";
import { cornersOf } from "./framing.js";
import { onKeys } from "./input.js";
import { componentColours } from "./look.js";
import { counted } from "./names.js";
import { angleAxis, volumeOf } from "./volumes.js";

/** @import { Group } from "three" */
/** @import { Certificate } from "./data.js" */
/** @import { Stage } from "./stage.js" */

/** The list of components, and which of them are drawn in the cell. */
export class GraspableSets {
  /** @type {Map<number, Group>} Built when first shown, since a fine grid has millions of points. */
  volumes = new Map();

  /**
   * @param {Stage} stage
   * @param {Certificate} certificate
   * @param {string[]} names Of the components.
   * @param {number} height Stands for a whole turn.
   * @param {() => void} onTick
   */
  constructor(stage, certificate, names, height, onTick) {
    this.stage = stage;
    this.certificate = certificate;
    this.height = height;
    this.colours = componentColours(certificate.components);
    this.points = certificate.components.map(({ cells }) => new Int32Array(decode(cells)));
    this.axis = angleAxis(stage, certificate.grid, height);
    this.axis.visible = false;
    stage.scene.add(this.axis);

    this.boxes = certificate.components.map(({ isSpeck }, index) => {
      const box = html("input", { type: "checkbox" });
      box.addEventListener("change", () => {
        this.#update();
        onTick();
      });
      // The space bar is the player's.
      onKeys(box, { Enter: () => box.click() });
      const swatch = html("i", { style: `background: ${this.colours[index]}` });
      const { length } = this.points[index];
      const size = html("small", {}, length === 0 ? "nest" : counted(length, "grid point"));
      const label = html("label", {}, box, swatch, html("span", { title: names[index] }, names[index]), size);
      byId(isSpeck ? "speck-list" : "set-list", HTMLElement).append(html("li", {}, label));
      return box;
    });
    byId("sets", HTMLElement).hidden = this.boxes.length === 0;
    byId("specks", HTMLElement).hidden = !certificate.components.some(({ isSpeck }) => isSpeck);
  }

  /** The components that are drawn. */
  ticked() {
    return this.boxes.flatMap(({ checked }, index) => (checked ? [index] : []));
  }

  /** Points around all that is drawn. */
  corners() {
    return cornersOf([...this.volumes.values(), this.axis]);
  }

  /** @param {number[]} components */
  showOnly(components) {
    this.boxes.forEach((box, index) => (box.checked = components.includes(index)));
    this.#update();
  }

  #update() {
    const { grid, components } = this.certificate;
    const shown = new Box3();
    let floor = Infinity;
    this.boxes.forEach(({ checked }, index) => {
      const { top } = components[index];
      let volume = this.volumes.get(index);
      if (!volume && checked && this.points[index].length > 0) {
        volume = volumeOf(this.points[index], grid, { top, height: this.height, colour: this.colours[index] });
        this.volumes.set(index, volume);
        this.stage.scene.add(volume);
      }
      if (!volume) return;
      volume.visible = checked;
      if (!checked) return;
      shown.expandByObject(volume);
      floor = Math.min(floor, top);
    });
    this.axis.visible = !shown.isEmpty();
    if (this.axis.visible) this.axis.position.copy(this.#rightmostCorner(shown)).setZ(floor);
    this.stage.redraw();
  }

  /**
   * The axis' labels run to the right, and from there they cover nothing of the sets.
   * @param {Box3} box
   */
  #rightmostCorner({ min, max }) {
    const right = new Vector3(1, 0, 0).applyQuaternion(this.stage.camera.quaternion);
    return new Vector3(right.x > 0 ? max.x : min.x, right.y > 0 ? max.y : min.y, 0);
  }
}
