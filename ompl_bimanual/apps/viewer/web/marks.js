// The moments of a plan that deserve a look.

import { gripperOf, GRIPPERS, OBJECT } from "./bodies.js";
import { describePlan } from "./names.js";

/** @import { Bodies } from "./bodies.js" */
/** @import { Arm, Job, Verdict, Waypoint } from "./data.js" */
/** @import { Motion, Named } from "./motion.js" */

/**
 * @typedef {object} Mark
 * @property {"fault" | "gap" | "reserve" | "close" | "open" | "move" | "wait"} kind
 * @property {number} t
 * @property {string} text
 * @property {string[]} bodies Up to two, to pick out.
 * @property {Named} [named]
 */

/** The share of its travel below which a gripper's move is only rounding. */
const STILL = 1e-6;

/**
 * @param {Verdict} verdict
 * @param {Bodies} bodies
 */
export function verdictMarks({ fault, gap, carry }, bodies) {
  /** @type {Mark[]} */
  const marks = [];
  if (fault) {
    const text = `Fault: ${fault.reason}`;
    const [, segment, waypoint] = /segment (\d+), waypoint (\d+): /.exec(fault.reason) ?? [];
    const named = { move: fault.move, ...(segment && { segment: Number(segment), waypoint: Number(waypoint) }) };
    marks.push({ kind: "fault", t: fault.t, text, bodies: bodies.namedIn(fault.reason), named });
  }
  if (gap) {
    const text = `Least gap: ${(1e3 * gap.metres).toFixed(1)} mm, between ${gap.between}`;
    marks.push({ kind: "gap", t: gap.t, text, bodies: bodies.namedIn(gap.between), named: { move: gap.move } });
  }
  if (carry) {
    const text = `Least grip reserve: the grasps could bear ${carry.weights.toFixed(1)} times the weight`;
    marks.push({ kind: "reserve", t: carry.t, text, bodies: [GRIPPERS, OBJECT], named: { move: carry.move } });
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
 * Both grippers' marks, in the order of time.
 * @param {Motion} plan
 * @param {Arm[]} arms
 */
export function strokeMarks(plan, arms) {
  const waypoints = plan.segments.flatMap((_, index) => plan.waypointsOf(index));
  return arms.flatMap((arm, index) => gripperMarks(arm, index, waypoints)).sort((a, b) => a.t - b.t);
}

/**
 * Where each move begins, and where the arms wait.
 * @param {Motion} plan
 * @param {Job} job
 */
export function moveMarks(plan, { moves }) {
  return moves.flatMap(({ stays, waitOutside }, index) => {
    const move = index + 1;
    const [first, last] = plan.spanOf(move);
    const text = `Move ${move}: ${describePlan(plan.segments.slice(first, last + 1))}${stays ? "; it stays" : ""}`;
    const common = { bodies: [], named: { move } };
    /** @type {Mark[]} */
    const marks = [{ kind: "move", t: plan.times[first][0], text, ...common }];
    if (waitOutside) marks.push({ kind: "wait", t: plan.ends[last], text: "The arms wait outside the box", ...common });
    return marks;
  });
}

/**
 * Says how near the plan is to the quickest that could be.
 * @param {Verdict} verdict
 * @param {number} duration
 */
export function boundNote({ bound }, duration) {
  if (!bound) return "";
  return `It takes ${(duration / bound).toFixed(2)} times its bound of ${bound.toFixed(1)} s, with nothing in the way.`;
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
