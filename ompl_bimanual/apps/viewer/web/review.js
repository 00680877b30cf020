import { button, byId, html, markCurrent, setText } from "./dom.js";
import { groupForKeyboard } from "./input.js";
import { PICKED_COLOURS } from "./look.js";
import { seconds } from "./names.js";

/** @import { Mark } from "./marks.js" */

const SIGNS = { fault: "!", gap: "↔", reserve: "W", close: "▼", open: "△", move: "›", wait: "‖" };
/** A job has too many of these for pins. The timeline's own lines show them. */
const UNPINNED = ["move", "wait"];
/** Of a pin on the timeline; page.css has the same. */
const PIN_PIXELS = 20;

/** @param {Mark} mark */
function signOf({ kind }) {
  return html("i", { class: `sign ${kind}`, "aria-hidden": "true" }, SIGNS[kind]);
}

/** A plan's marks, as pins over the timeline and as a list, and the note that tells of the chosen one. */
export class Review {
  /** @type {Mark | null} */
  chosen = null;
  #strip = byId("pins", HTMLElement);

  /**
   * @param {Mark[]} marks
   * @param {number} duration
   * @param {(mark: Mark) => void} jump
   */
  constructor(marks, duration, jump) {
    this.marks = marks;
    this.inTime = marks.toSorted((a, b) => a.t - b.t);
    this.duration = duration || 1;
    // The keyboard reaches the marks through the list.
    this.pinned = marks.filter(({ kind }) => !UNPINNED.includes(kind));
    this.pins = this.pinned.map((mark) => {
      const title = `${mark.text}, at ${seconds(mark.t)}`;
      const style = `left: ${(100 * mark.t) / this.duration}%`;
      return button({ class: "pin", tabindex: -1, title, "aria-label": title, style }, () => jump(mark), signOf(mark));
    });
    this.rows = marks.map((mark) =>
      button({}, () => jump(mark), signOf(mark), html("span", {}, mark.text), html("small", {}, seconds(mark.t))),
    );
    this.#strip.append(...this.pins);
    byId("mark-list", HTMLElement).append(...groupForKeyboard(this.rows));
    byId("review", HTMLElement).hidden = false;
    this.#stackPins();
    addEventListener("resize", () => this.#stackPins());
  }

  /** @param {boolean} areShown */
  showPins(areShown) {
    this.#strip.hidden = !areShown;
    if (areShown) this.#stackPins();
  }

  /** @param {Mark | null} mark */
  choose(mark) {
    this.chosen = mark;
    markCurrent(this.pins, (index) => this.pinned[index] === mark);
    markCurrent(this.rows, (index) => this.marks[index] === mark);
    byId("mark-note", HTMLElement).hidden = !mark;
    setText("mark-text", mark ? `${mark.text}, at ${seconds(mark.t)}` : "");
    const keys = mark?.bodies.map((name, index) =>
      html("li", {}, html("i", { style: `background: ${PICKED_COLOURS[index]}` }), name),
    );
    byId("mark-bodies", HTMLElement).replaceChildren(...(keys ?? []));
  }

  /**
   * The mark after `time` or before it, going round at the ends. Marks of one time are visited in turn.
   * @param {number} time
   * @param {number} direction 1 or -1.
   */
  nextFrom(time, direction) {
    const order = direction > 0 ? this.inTime : this.inTime.toReversed();
    if (this.chosen?.t === time) return order[(order.indexOf(this.chosen) + 1) % order.length];
    return order.find(({ t }) => direction * (t - time) >= 0) ?? order.at(0);
  }

  /** Puts each pin in the lowest lane in which it covers no other. */
  #stackPins() {
    const apart = (this.duration * PIN_PIXELS) / Math.max(this.#strip.clientWidth, PIN_PIXELS);
    /** @type {number[]} The time of each lane's last pin. */
    const lanes = [];
    for (const mark of this.pinned.toSorted((a, b) => a.t - b.t)) {
      const free = lanes.findIndex((last) => mark.t - last >= apart);
      const lane = free === -1 ? lanes.length : free;
      lanes[lane] = mark.t;
      this.pins[this.pinned.indexOf(mark)].style.bottom = `${lane * PIN_PIXELS}px`;
    }
    this.#strip.style.height = `${lanes.length * PIN_PIXELS}px`;
  }
}
