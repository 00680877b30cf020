import { byId, makeButton, svg } from "./dom.js";

/**
 * @typedef {object} GraphNode
 * @property {string} name
 * @property {number} placementClass
 * @property {string} picture A URL.
 * @property {string} [colour] Without one it is drawn faint.
 * @property {() => void} [select]
 *
 * @typedef {object} GraphEdge
 * @property {GraphNode[]} ends
 * @property {() => void} select
 *
 * @typedef {{x: number, y: number}} Point
 */

const RING_RADIUS = 142;
const LARGEST_NODE = 42;
const LONGEST_NAME = 16;

/**
 * A curve that bows towards the middle of the ring, so that it clears the nodes between its ends.
 * @param {Point} from
 * @param {Point} to
 * @param {number} earlier How many edges already join the two.
 */
function curve(from, to, earlier) {
  const length = Math.hypot(to.x - from.x, to.y - from.y) || 1;
  const aside = (32 * Math.ceil(earlier / 2) * (-1) ** earlier) / length;
  const x = 0.3 * (from.x + to.x) + aside * (to.y - from.y);
  const y = 0.3 * (from.y + to.y) - aside * (to.x - from.x);
  return `M ${from.x} ${from.y} Q ${x} ${y} ${to.x} ${to.y}`;
}

/**
 * @param {GraphNode} node
 * @param {Point} at
 * @param {number} radius
 */
function drawNode({ name, picture, colour, select }, at, radius) {
  const letters = [...name];
  const shortName = letters.length > LONGEST_NAME ? `${letters.slice(0, LONGEST_NAME - 1).join("")}…` : name;
  const drawing = svg(
    "g",
    { class: colour ? "node" : "node faint", transform: `translate(${at.x} ${at.y})`, color: colour ?? "#aab2be" },
    svg("title", {}, name),
    svg("circle", { r: radius }),
    svg("image", { href: picture, x: -radius, y: -radius, width: 2 * radius, height: 2 * radius }),
    svg("text", { y: at.y < -1 ? -radius - 7 : radius + 16, "font-size": Math.min(13, 5 + radius / 4) }, shortName),
  );
  if (select) makeButton(drawing, `Show ${name}`, select);
  return drawing;
}

/** The placement graph, with its nodes on a ring. */
export class Graph {
  /**
   * @param {GraphNode[]} nodes
   * @param {GraphEdge[]} edges
   */
  constructor(nodes, edges) {
    const radius = Math.min(LARGEST_NODE, (2.3 * RING_RADIUS) / nodes.length);
    const places = nodes.map((_, index) => {
      const angle = (2 * Math.PI * index) / nodes.length;
      return { x: RING_RADIUS * Math.sin(angle), y: -RING_RADIUS * Math.cos(angle) };
    });
    const pairs = edges.map(({ ends }) => ends.map((end) => nodes.indexOf(end)).sort((a, b) => a - b));
    this.edges = edges.map(({ ends, select }, index) => {
      const [from, to] = pairs[index];
      const earlier = pairs.slice(0, index).filter((pair) => pair[0] === from && pair[1] === to).length;
      const d = curve(places[from], places[to], earlier);
      const label = `Play ${ends[0].name} → ${ends[1].name}`;
      const paths = [svg("path", { class: "target", d }), svg("path", { d })];
      const drawing = svg("g", { class: "edge" }, svg("title", {}, label), ...paths);
      makeButton(drawing, label, select);
      return drawing;
    });
    this.nodes = nodes.map((node, index) => ({ node, drawing: drawNode(node, places[index], radius) }));
    byId("graph", SVGElement).append(...this.edges, ...this.nodes.map(({ drawing }) => drawing));
  }

  /** @param {number | null} current */
  markEdge(current) {
    this.edges.forEach((drawing, index) => drawing.classList.toggle("current", index === current));
  }

  /** @param {(node: GraphNode) => boolean} isCurrent */
  markNodes(isCurrent) {
    for (const { node, drawing } of this.nodes) drawing.classList.toggle("current", isCurrent(node));
  }
}
