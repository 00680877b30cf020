import { button, byId, html, markCurrent, svg } from "./dom.js";
import { groupForKeyboard } from "./input.js";
import { distanceToLine, placeEdges, placeNodes, WIDTH } from "./layout.js";
import { counted } from "./names.js";
import { makeZoomable } from "./zoom.js";

/** @import { Point } from "./layout.js" */

/**
 * @typedef {object} GraphNode
 * @property {string} name
 * @property {string} picture A URL.
 * @property {string} [colour] Without one it is drawn faint.
 * @property {() => void} select
 *
 * @typedef {object} GraphEdge
 * @property {number[]} ends Nodes, which are one for a loop.
 * @property {number} count Of its transfers.
 * @property {() => void} select
 */

/** How near to a line the pointer must be. */
const REACH_PIXELS = 8;

/** The placement graph. Its nodes, and the badges at the middles of its edges, are buttons that lie over the lines. */
export class Graph {
  #sheet = byId("graph", HTMLElement);
  /** @type {Map<number, {points: Point[], path: SVGElement}>} By edge. A loop is only a ring on its badge. */
  #lines = new Map();

  /**
   * @param {GraphNode[]} nodes
   * @param {GraphEdge[]} edges
   */
  constructor(nodes, edges) {
    const layout = placeNodes(nodes.length);
    const { places, size, height } = layout;
    this.height = height;
    const at = (/** @type {Point} */ { x, y }) => `left: ${(100 * x) / WIDTH}%; top: ${(100 * y) / height}%`;

    this.nodes = nodes.map(({ name, picture, colour, select }, index) => {
      const classes = `node ${places[index].isUpper ? "upper" : "lower"} ${colour ? "" : "faint"}`;
      const style = `${at(places[index])}; color: ${colour ?? "#aab2be"}`;
      const parts = [html("img", { src: picture, alt: "" }), html("span", {}, name)];
      return button({ class: classes, title: name, style }, select, ...parts);
    });

    const joining = edges.filter(({ ends: [from, to] }) => from !== to);
    const curves = placeEdges(joining.map(({ ends }) => ends), layout);
    this.edges = edges.map((edge, index) => {
      const curve = curves[joining.indexOf(edge)];
      if (curve) {
        const path = svg("polyline", { points: curve.points.map(({ x, y }) => `${x},${y}`).join(" ") });
        this.#lines.set(index, { points: curve.points, path });
      }
      const place = curve?.middle ?? places[edge.ends[0]];
      const classes = curve ? "edge" : `edge loop ${place.x < WIDTH / 2 ? "left" : "right"}`;
      const title = `${edge.ends.map((end) => nodes[end].name).join(" ↔ ")}: ${counted(edge.count, "transfer")}`;
      const attributes = { class: classes, title, "aria-label": title, style: at(place) };
      const badge = button(attributes, edge.select, `${edge.count}`);
      for (const type of ["pointerenter", "focus"]) badge.addEventListener(type, () => this.#point(index));
      for (const type of ["pointerleave", "blur"]) badge.addEventListener(type, () => this.#point(undefined));
      return badge;
    });

    const paths = [...this.#lines.values()].map(({ path }) => path);
    const drawing = svg("svg", { viewBox: `0 0 ${WIDTH} ${height}`, preserveAspectRatio: "none" }, ...paths);
    drawing.addEventListener("pointermove", (event) => this.#point(this.#edgeNear(event)));
    drawing.addEventListener("pointerleave", () => this.#point(undefined));
    drawing.addEventListener("click", (event) => this.edges[this.#edgeNear(event) ?? -1]?.click());
    this.#sheet.append(drawing, ...groupForKeyboard([...this.nodes, ...this.edges]));

    const frame = byId("graph-frame", HTMLElement);
    frame.style.cssText = `--height: ${height}px; --node: ${size}px`;
    frame.hidden = nodes.length === 0;
    makeZoomable(frame);
  }

  /** @param {number | null} current */
  markEdge(current) {
    markCurrent(this.edges, (index) => index === current);
    for (const [index, { path }] of this.#lines) path.classList.toggle("current", index === current);
  }

  /** @param {(number | null)[]} current */
  markNodes(current) {
    markCurrent(this.nodes, (index) => current.includes(index));
  }

  /**
   * Shows which edge a click would choose.
   * @param {number | undefined} pointed
   */
  #point(pointed) {
    this.#sheet.classList.toggle("pointing", pointed !== undefined);
    for (const [index, { path }] of this.#lines) path.classList.toggle("pointed", index === pointed);
  }

  /**
   * The nearest line, rather than the uppermost.
   * @param {MouseEvent} event
   */
  #edgeNear(event) {
    const { left, top, width, height } = this.#sheet.getBoundingClientRect();
    const onScreen = (/** @type {Point} */ { x, y }) => ({
      x: left + (x * width) / WIDTH,
      y: top + (y * height) / this.height,
    });
    let [least, nearest] = [REACH_PIXELS, /** @type {number | undefined} */ (undefined)];
    for (const [index, { points }] of this.#lines) {
      const distance = distanceToLine(event, points.map(onScreen));
      if (distance < least) [least, nearest] = [distance, index];
    }
    return nearest;
  }
}
