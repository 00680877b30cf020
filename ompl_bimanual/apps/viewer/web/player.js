import { byId, html, onClick, setText } from "./dom.js";
import { ARROWS, onKeys } from "./input.js";
import { KINDS, seconds } from "./names.js";

/** @import { Segment, State } from "./data.js" */
/** @import { Motion } from "./motion.js" */

/** Play, pause, steps, speed and the timeline, for one motion at a time. */
export class Player {
  time = 0;
  #button = byId("play", HTMLButtonElement);
  #slider = byId("time", HTMLInputElement);
  #speed = byId("speed", HTMLSelectElement);
  /** @type {Motion | null} */
  #motion = null;
  /** @type {number | null} The animation frame that is asked for while playing. */
  #request = null;

  /** @param {(state: State, segment: Segment, time: number) => void} show */
  constructor(show) {
    this.show = show;
    onClick("play", () => this.#toggle());
    onClick("step-back", () => this.#step(-1));
    onClick("step-on", () => this.#step(1));
    this.#slider.addEventListener("input", () => this.stopAt(this.#slider.valueAsNumber));
    for (const [key, [right, up]] of Object.entries(ARROWS))
      onKeys(this.#slider, { [key]: () => this.#step(right + up) });
    onKeys(document.body, { " ": () => this.#toggle(), ",": () => this.#step(-1), ".": () => this.#step(1) });
  }

  /**
   * @param {Motion | null} motion
   * @param {number} time
   */
  load(motion, time) {
    this.#motion = motion;
    for (const id of ["play", "step-back", "step-on", "time"])
      byId(id, HTMLElement).toggleAttribute("disabled", !motion);
    this.#slider.max = String(motion?.duration ?? 0);
    const bands = motion?.segments.map(({ kind }, index) => {
      const share = (motion.ends[index] - (motion.ends[index - 1] ?? 0)) / (motion.duration || 1);
      return html("i", { class: kind, style: `width: ${100 * share}%` });
    });
    byId("segments", HTMLElement).replaceChildren(...(bands ?? []));
    const legend = Object.entries(KINDS).filter(([kind]) => motion?.segments.some((segment) => segment.kind === kind));
    byId("legend", HTMLElement).replaceChildren(
      ...legend.map(([kind, text]) => html("li", {}, html("i", { class: kind }), text)),
    );
    this.stopAt(time);
  }

  play() {
    const motion = this.#motion;
    if (!motion || this.#request !== null) return;
    if (this.time >= motion.duration) this.#seek(0);
    this.#button.textContent = "Pause";
    let before = performance.now();
    const step = () => {
      const now = performance.now();
      // A hidden tab gets no frames, and should go on from where it was.
      const passed = Math.min((now - before) / 1000, 0.5);
      before = now;
      this.#seek(Math.min(this.time + passed * Number(this.#speed.value), motion.duration));
      if (this.time < motion.duration) this.#request = requestAnimationFrame(step);
      else this.pause();
    };
    this.#request = requestAnimationFrame(step);
  }

  pause() {
    if (this.#request !== null) cancelAnimationFrame(this.#request);
    this.#request = null;
    this.#button.textContent = "Play";
  }

  /** @param {number} time */
  stopAt(time) {
    this.pause();
    this.#seek(time);
  }

  #toggle() {
    if (this.#request === null) this.play();
    else this.pause();
  }

  /** @param {number} direction */
  #step(direction) {
    if (this.#motion) this.stopAt(this.#motion.stepFrom(this.time, direction));
  }

  /** @param {number} time */
  #seek(time) {
    const motion = this.#motion;
    const place = motion?.placeAt(time);
    this.time = this.#slider.valueAsNumber = time;
    this.#slider.setAttribute("aria-valuetext", seconds(time));
    setText("clock", motion ? `${time.toFixed(2)} / ${seconds(motion.duration)}` : "");
    setText("sample", place ? `segment ${place.segment}, waypoint ${place.waypoint}` : "");
    if (motion && place) this.show(motion.stateAt(time), motion.segments[place.segment], time);
  }
}
