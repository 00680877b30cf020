import { byId, html, svg } from "./dom.js";

/** @import { Efforts } from "./data.js" */

const WIDTH = 300;
const HEIGHT = 30;

/** A strip for each joint: its effort over the plan, between its two limits. */
export class EffortPlots {
  /** @type {SVGLineElement[]} */
  #cursors = [];

  /**
   * @param {Efforts} efforts
   * @param {number} duration
   */
  constructor({ times, joints }, duration) {
    this.duration = duration || 1;
    const rows = joints.map(({ name, slides, limit, values }) => {
      const points = values.map((value, i) => [(WIDTH * times[i]) / this.duration, (-HEIGHT / 2) * (value / limit)]);
      const peak = Math.max(0, ...values.map(Math.abs));
      const cursor = svg("line", { y1: -HEIGHT / 2, y2: HEIGHT / 2 });
      this.#cursors.push(cursor);
      return html(
        "li",
        { class: peak > limit ? "over" : "" },
        html("span", {}, name),
        html("small", {}, `${peak.toFixed(1)} of ${limit} ${slides ? "N" : "N·m"}`),
        svg(
          "svg",
          { viewBox: `0 ${-HEIGHT / 2} ${WIDTH} ${HEIGHT}`, role: "img", "aria-label": name },
          svg("polyline", { points: points.join(" ") }),
          cursor,
        ),
      );
    });
    byId("effort-list", HTMLElement).replaceChildren(...rows);
    byId("efforts", HTMLElement).hidden = false;
  }

  /** @param {number} time */
  mark(time) {
    const x = (WIDTH * time) / this.duration;
    for (const cursor of this.#cursors) cursor.setAttribute("transform", `translate(${x})`);
  }
}
