// The moments of a plan that deserve a look.

import { gripperOf, GRIPPERS, OBJECT } from "./bodies.js";

/** @import { Bodies } from "./bodies.js" */
/** @import { Arm, Verdict, Waypoint } from "./data.js" */

/**
 * @typedef {object} Mark
 * @property {"fault" | "gap" | "reserve" | "close" | "open"} kind
 * @property {number} t
 * @property {string} text
 * @property {string[]} bodies Up to two, to pick out.
 */

/** The share of its travel below which a gripper's move is only rounding. */
const STILL = 1e-6;

/**
 * @param {Verdict} verdict
 * @param {Bodies} bodies
 */
function verdictMarks({ fault, gap, carry }, bodies) {
  /** @type {Mark[]} */
  const marks = [];
  if (fault) {
    const text = `Fault: ${fault.reason}`;
    marks.push({ kind: "fault", t: fault.t, text, bodies: bodies.namedIn(fault.reason) });
  }
  if (gap) {
    const text = `Least gap: ${(1e3 * gap.metres).toFixed(1)} mm, between ${gap.between}`;
    marks.push({ kind: "gap", t: gap.t, text, bodies: bodies.namedIn(gap.between) });
  }
  if (carry) {
    const text = `Least grip reserve: the grasps could bear ${carry.weights.toFixed(1)} times the weight`;
    marks.push({ kind: "reserve", t: carry.t, text, bodies: [GRIPPERS, OBJECT] });
  }
  return marks;
}

/**
 * One where each stroke of the arm's gripper begins.
 * @param {Arm} arm
 * @param {number} index
 * @param {Waypoint[]} waypoints
 */
function gripperMarks({ name, gripper: { open, closed, switches } }, index, waypoints) {
  const words = switches
    ? { close: "switches its vacuum on", open: "switches its vacuum off" }
    : { close: "closes its gripper", open: "opens its gripper" };
  /** @type {Mark[]} */
  const marks = [];
  for (let i = 1; i < waypoints.length; ++i) {
    const closing = (waypoints[i].grippers[index] - waypoints[i - 1].grippers[index]) / (closed - open);
    const kind = closing > 0 ? "close" : "open";
    if (Math.abs(closing) > STILL && marks.at(-1)?.kind !== kind)
      marks.push({ kind, t: waypoints[i - 1].t, text: `${name} ${words[kind]}`, bodies: [gripperOf(name), OBJECT] });
  }
  return marks;
}

/**
 * The verdict's marks come first, and then the grippers' in the order of time.
 * @param {Waypoint[]} waypoints
 * @param {Verdict} verdict
 * @param {Arm[]} arms
 * @param {Bodies} bodies
 */
export function marksOf(waypoints, verdict, arms, bodies) {
  const strokes = arms.flatMap((arm, index) => gripperMarks(arm, index, waypoints));
  return [...verdictMarks(verdict, bodies), ...strokes.sort((a, b) => a.t - b.t)];
}

/**
 * Says why a mark is missing.
 * @param {Verdict} verdict
 */
export function missingMarks({ kind, gap, carry }) {
  if (kind === "refused") return "This is the first fault. Others may follow it.";
  if (kind === "undecided") return "Write the page again with a longer --time-limit, for the verdict and the margins.";
  const notes = [!gap && "No two bodies come within 50 mm.", !carry && "The object is never in the air."];
  return notes.filter(Boolean).join(" ");
}
