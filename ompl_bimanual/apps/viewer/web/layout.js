// Where the placement graph's nodes and edges are drawn, in pixels of its narrowest form.

/**
 * @typedef {{x: number, y: number}} Point
 * @typedef {Point & {isUpper: boolean}} Place Its label is above it in the upper half, and else below.
 * @typedef {{middle: Point, points: Point[]}} Curve
 */

export const WIDTH = 320;
/** These are as in page.css. A label has up to two lines. */
const LABEL = { width: 100, height: 30 };
const BADGE = 18;
/** A few nodes have room for larger pictures. */
const FEW_NODES = 8;
const NODE = { few: 60, many: 44 };
const CURVE_STEPS = 16;
/** How far an edge's middle may be moved off the straight line, the least first. */
const BENDS = Array.from({ length: 41 }, (_, i) => 5 * Math.ceil(i / 2) * (-1) ** i);
const PASSES = 3;

/**
 * @param {Point} point
 * @param {Point[]} line
 */
export function distanceToLine({ x, y }, line) {
  let least = Infinity;
  for (let i = 1; i < line.length; ++i) {
    const [from, to] = [line[i - 1], line[i]];
    const [dx, dy] = [to.x - from.x, to.y - from.y];
    const share = Math.min(Math.max(((x - from.x) * dx + (y - from.y) * dy) / (dx * dx + dy * dy), 0), 1);
    least = Math.min(least, (from.x + share * dx - x) ** 2 + (from.y + share * dy - y) ** 2);
  }
  return Math.sqrt(least);
}

/**
 * On a tall ring, two to a row. The rows are a node and a label apart, so nothing overlaps however many there are.
 * @param {number} count
 */
export function placeNodes(count) {
  const size = count <= FEW_NODES ? NODE.few : NODE.many;
  const pitch = size + LABEL.height + 6;
  const lastRow = Math.floor(count / 2);
  // A loop and its badge stand outside the ring.
  const widest = WIDTH / 2 - Math.max(LABEL.width / 2, size / 2 + 1.5 * BADGE);
  const places = Array.from({ length: count }, (_, index) => {
    const row = Math.min(index, count - index);
    const bulge = Math.max(widest * Math.sqrt(1 - ((4 * row) / count - 1) ** 2), LABEL.width / 2 + 4);
    const side = index === 0 ? 0 : Math.sign(count - 2 * index);
    return { x: WIDTH / 2 + side * bulge, y: LABEL.height + size / 2 + 2 + row * pitch, isUpper: 4 * row < count };
  });
  return { places, size, height: lastRow * pitch + size + 2 * LABEL.height + 4 };
}

/**
 * A parabola.
 * @param {Point} from
 * @param {Point} to
 * @param {number} bend
 * @returns {Curve}
 */
function curveOf(from, to, bend) {
  const [dx, dy] = [to.x - from.x, to.y - from.y];
  const points = Array.from({ length: CURVE_STEPS + 1 }, (_, step) => {
    const share = step / CURVE_STEPS;
    const aside = (4 * share * (1 - share) * bend) / Math.hypot(dx, dy);
    return { x: from.x + share * dx + aside * dy, y: from.y + share * dy - aside * dx };
  });
  return { middle: points[CURVE_STEPS / 2], points };
}

/**
 * How far two things are from keeping `room`.
 * @param {number} distance
 * @param {number} room
 */
function shortfall(distance, room) {
  return Math.max(room - distance, 0);
}

/**
 * How much a curve is in the way of the nodes, and they of its badge.
 * @param {Curve} curve
 * @param {Place[]} ends
 * @param {Place[]} places
 * @param {number} size
 */
function clashWithNodes({ middle, points }, ends, places, size) {
  let covered = shortfall(WIDTH / 2 - Math.abs(middle.x - WIDTH / 2), BADGE) + shortfall(middle.y, BADGE);
  let crossed = 0;
  for (const place of places) {
    const labelY = place.y + ((place.isUpper ? -1 : 1) * (size + LABEL.height)) / 2;
    const [across, down] = [Math.abs(middle.x - place.x), Math.abs(middle.y - labelY)];
    covered += shortfall(Math.max(across - LABEL.width / 2, down - LABEL.height / 2), BADGE / 2);
    covered += shortfall(Math.hypot(across, middle.y - place.y), size / 2 + BADGE);
    if (!ends.includes(place)) crossed += shortfall(distanceToLine(place, points), (size + BADGE) / 2);
  }
  return { covered, crossed };
}

/**
 * Bends each edge in turn so that the badge at its middle is clear: above all of other badges and of nodes, and as far
 * as can be of other edges.
 * @param {number[][]} pairs Of different nodes.
 * @param {{places: Place[], size: number}} nodes
 */
export function placeEdges(pairs, { places, size }) {
  /** What a pixel of each evil counts for. */
  const COST = { covered: 300, crossed: 20, badgeOnLine: 5, bend: 1 };
  const choices = pairs.map((pair) => {
    const ends = pair.map((index) => places[index]);
    return BENDS.map((bend) => {
      const curve = curveOf(ends[0], ends[1], bend);
      const { covered, crossed } = clashWithNodes(curve, ends, places, size);
      return { curve, cost: COST.covered * covered + COST.crossed * crossed + COST.bend * Math.abs(bend) };
    });
  });
  const clash = (/** @type {Curve} */ a, /** @type {Curve} */ b) =>
    COST.covered * shortfall(Math.hypot(a.middle.x - b.middle.x, a.middle.y - b.middle.y), BADGE + 2) +
    COST.badgeOnLine * shortfall(distanceToLine(a.middle, b.points), 0.7 * BADGE) +
    COST.badgeOnLine * shortfall(distanceToLine(b.middle, a.points), 0.7 * BADGE);

  /** @type {Curve[]} */
  const curves = [];
  for (let pass = 0; pass < PASSES; ++pass) {
    choices.forEach((own, index) => {
      const others = curves.filter((_, other) => other !== index);
      let least = Infinity;
      for (const { curve, cost } of own) {
        if (cost >= least) continue;
        const total = others.reduce((sum, other) => sum + clash(curve, other), cost);
        if (total < least) [least, curves[index]] = [total, curve];
      }
    });
  }
  return curves;
}
