import { byId, html } from "./dom.js";

/** @import { Segment, State } from "./data.js" */
/** @import { Motion } from "./motion.js" */

/** Play, pause, speed and the timeline, for one motion at a time. */
export class Player {
  #button = byId("play", HTMLButtonElement);
  #slider = byId("time", HTMLInputElement);
  #speed = byId("speed", HTMLSelectElement);
  /** @type {Motion | null} */
  #motion = null;
  #time = 0;
  /** @type {number | null} The animation frame that is asked for while playing. */
  #request = null;

  /** @param {(state: State, segment: Segment, time: number) => void} show */
  constructor(show) {
    this.show = show;
    this.#button.addEventListener("click", () => this.#toggle());
    this.#slider.addEventListener("input", () => {
      this.pause();
      this.#seek(this.#slider.valueAsNumber);
    });
    document.addEventListener("keydown", (event) => {
      // On other controls the space bar has a meaning of its own.
      const isTaken = event.target instanceof Element && event.target.matches("button, select, [type=checkbox]");
      if (event.key !== " " || isTaken) return;
      event.preventDefault();
      this.#toggle();
    });
  }

  /** @param {Motion | null} motion */
  load(motion) {
    this.pause();
    this.#motion = motion;
    this.#button.disabled = this.#slider.disabled = motion === null;
    this.#slider.max = String(motion?.duration ?? 0);
    const bands = motion?.segments.map(({ kind }, index) => {
      const share = (motion.ends[index] - (motion.ends[index - 1] ?? 0)) / (motion.duration || 1);
      return html("i", { class: kind, style: `width: ${100 * share}%` });
    });
    byId("segments", HTMLElement).replaceChildren(...(bands ?? []));
    this.#seek(0);
  }

  play() {
    const motion = this.#motion;
    if (!motion || this.#request !== null) return;
    if (this.#time >= motion.duration) this.#seek(0);
    this.#button.textContent = "Pause";
    let before = performance.now();
    const step = () => {
      const now = performance.now();
      // A hidden tab gets no frames, and should go on from where it was.
      const seconds = Math.min((now - before) / 1000, 0.5);
      before = now;
      this.#seek(Math.min(this.#time + seconds * Number(this.#speed.value), motion.duration));
      if (this.#time < motion.duration) this.#request = requestAnimationFrame(step);
      else this.pause();
    };
    this.#request = requestAnimationFrame(step);
  }

  pause() {
    if (this.#request !== null) cancelAnimationFrame(this.#request);
    this.#request = null;
    this.#button.textContent = "Play";
  }

  #toggle() {
    if (this.#request === null) this.play();
    else this.pause();
  }

  /** @param {number} time */
  #seek(time) {
    const motion = this.#motion;
    this.#time = this.#slider.valueAsNumber = time;
    byId("clock", HTMLElement).textContent = motion ? `${time.toFixed(1)} / ${motion.duration.toFixed(1)} s` : "";
    if (motion) this.show(motion.stateAt(time), motion.segmentAt(time), time);
  }
}
