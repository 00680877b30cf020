import { byId, html, onClick, setText } from "./dom.js";
import { ARROWS, onKeys } from "./input.js";
import { describePlace, KINDS, seconds } from "./names.js";

/** @import { Segment, State } from "./data.js" */
/** @import { Motion, Named } from "./motion.js" */

/** Seconds. The timeline rounds its value, and so may stop just short of the end. The clock would not show that. */
const AT_END = 0.005;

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
    this.#slider.addEventListener("input", () => {
      const [time, end] = [this.#slider.valueAsNumber, this.#motion?.duration ?? 0];
      this.stopAt(time > 0 && end - time < AT_END ? end : time);
    });
    for (const [key, [right, up]] of Object.entries(ARROWS))
      onKeys(this.#slider, { [key]: () => this.#step(right + up) });
    onKeys(document.body, {
      " ": ({ repeat }) => repeat || this.#toggle(),
      ",": () => this.#step(-1),
      ".": () => this.#step(1),
    });
    // A browser presses the focused control as the space bar comes up.
    document.body.addEventListener("keyup", (event) => event.key === " " && event.preventDefault());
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
    const bands = motion?.segments.map(({ kind, move }, index) => {
      const share = (motion.ends[index] - (motion.ends[index - 1] ?? 0)) / (motion.duration || 1);
      const begins = index > 0 && move !== motion.segments[index - 1].move;
      return html("i", { class: begins ? `${kind} begins` : kind, style: `width: ${100 * share}%` });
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

  /**
   * @param {number} time
   * @param {Named} [named]
   */
  stopAt(time, named) {
    this.pause();
    this.#seek(time, named);
  }

  #toggle() {
    if (this.#request === null) this.play();
    else this.pause();
  }

  /** @param {number} direction */
  #step(direction) {
    if (this.#motion) this.stopAt(this.#motion.stepFrom(this.time, direction));
  }

  /**
   * @param {number} time
   * @param {Named} [named]
   */
  #seek(time, named) {
    const motion = this.#motion;
    const place = motion?.placeAt(time, named);
    this.time = this.#slider.valueAsNumber = time;
    this.#slider.setAttribute("aria-valuetext", seconds(time));
    setText("clock", motion ? `${time.toFixed(2)} / ${seconds(motion.duration)}` : "");
    setText("sample", place ? describePlace(place) : "");
    if (motion && place) this.show(motion.stateAt(time, place), motion.segments[place.index], time);
  }
}
