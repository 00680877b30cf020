// What things are called in the page.

/** @import { Component, PlacementClass, Segment } from "./data.js" */

/** @param {PlacementClass[]} classes */
export function classNames(classes) {
  return classes.map(({ names }, index) => (names.length > 0 ? names.join(", ") : `class ${index}`));
}

/**
 * Components of one class are numbered.
 * @param {Component[]} components
 * @param {string[]} names Of the classes.
 */
export function componentNames(components, names) {
  return components.map((component) => {
    const { placementClass, isSpeck } = component;
    if (component.nest !== null) return component.nest;
    const peers = components.filter(
      (other) => other.placementClass === placementClass && other.isSpeck === isSpeck && other.nest === null,
    );
    const number = peers.indexOf(component) + 1;
    return names[placementClass] + (isSpeck || peers.length > 1 ? ` (${isSpeck ? "speck " : ""}${number})` : "");
  });
}

/**
 * @param {Segment} segment
 * @param {string[]} names Of the classes.
 */
export function describeSegment({ kind, classes, nests }, names) {
  const [from, to] = classes.map((index, end) => nests[end] ?? (index === null ? "held" : names[index]));
  if (kind === "transit") return `Transit, with the object at rest: ${from}`;
  if (kind === "regrasp") return "Regrasp: one gripper keeps the object still";
  return kind === "typeA" ? `Type A transfer: ${from}` : `Type B transfer: ${from} → ${to}`;
}

/**
 * @param {number} count
 * @param {string} noun
 */
export function counted(count, noun) {
  return `${count} ${noun}${count === 1 ? "" : "s"}`;
}
