// What things are called in the page.

/** @import { Component, Data, Job, Level, Segment } from "./data.js" */
/** @import { Place } from "./motion.js" */

const MOST_NAMED_SETS = 3;

/** For the legend. */
export const KINDS = {
  transit: "Transit",
  typeA: "Type A: within a class",
  carry: "Carry: lifted, with no change of class",
  typeB: "Type B: between classes",
  regrasp: "One-arm regrasp",
};

export const VERDICTS = {
  valid: "Passes check",
  refused: "Refused by check",
  undecided: "Not checked: time ran out",
};

/**
 * The parts of one level are numbered, and so are its specks.
 * @param {Component[]} components
 * @param {Level[]} levels
 */
export function componentNames(components, levels) {
  return components.map((component) => {
    const { level, isSpeck } = component;
    const peers = components.filter((other) => other.level === level && other.isSpeck === isSpeck);
    const part = `, ${isSpeck ? "speck" : "part"} ${peers.indexOf(component) + 1}`;
    return levels[level].name + (isSpeck || peers.length > 1 ? part : "");
  });
}

/**
 * @param {Segment} segment
 * @param {string[]} arms Their names.
 */
export function describeSegment({ kind, holding = 0, ends: [from, to] }, arms) {
  if (kind === "transit") return `Transit, with the object at rest: ${from.name}`;
  if (kind === "regrasp") return `Regrasp: ${arms[1 - holding]} lets go, while ${arms[holding]} holds the object`;
  const title = { typeA: "Type A transfer", typeB: "Type B transfer", carry: "Carry" }[kind];
  return `${title}: ${from.name} → ${to.name}`;
}

/** @param {Place} place */
export function describePlace({ move, segment, waypoint, isReached }) {
  return `${isReached ? "" : "towards "}${move ? `move ${move}, ` : ""}segment ${segment}, waypoint ${waypoint}`;
}

/** @param {Job} job */
export function describeJob({ moves, repeats }) {
  return `A ${repeats ? "cycle" : "job"} of ${counted(moves.length, "move")}`;
}

/** @param {Segment[]} plan */
export function describePlan(plan) {
  const transfers = plan.filter(({ kind }) => kind !== "transit" && kind !== "regrasp").length;
  return `${plan[0].ends[0].name} → ${plan[plan.length - 1].ends[1].name}, in ${counted(transfers, "transfer")}`;
}

/**
 * A level's name stands for all of its parts.
 * @param {number[]} ticked Components.
 * @param {Component[]} components
 * @param {Level[]} levels
 */
export function describeSets(ticked, components, levels) {
  const isWhole = (/** @type {number} */ level) =>
    components.every((other, index) => other.level !== level || other.isSpeck || ticked.includes(index));
  const partNames = componentNames(components, levels);
  const nameOf = (/** @type {number} */ index) => {
    const { level } = components[index];
    return isWhole(level) ? levels[level].name : partNames[index];
  };
  const names = [...new Set(ticked.map(nameOf))];
  if (names.length === 0) return "No graspable set is ticked";
  if (names.length > MOST_NAMED_SETS) return counted(names.length, "graspable set");
  return `Graspable ${names.length === 1 ? "set" : "sets"} of ${names.join("; ")}`;
}

/** @param {Data} data */
export function describeGraph({ levels, certificate }) {
  if (levels.length === 0) return "The object has no stable face.";
  if (!certificate) return "The places to rest. Add a certificate to see the transfers and the graspable sets.";
  if (certificate.whyIncomplete) return `Incomplete: ${certificate.whyIncomplete}.`;
  return "Click an edge to play its transfers, or a node to see where the object can be grasped.";
}

/** @param {number} time */
export function seconds(time) {
  return `${time.toFixed(2)} s`;
}

/**
 * @param {number} count
 * @param {string} noun
 */
export function counted(count, noun) {
  return `${count} ${noun}${count === 1 ? "" : "s"}`;
}
