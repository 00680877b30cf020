// Colours, materials and lights.

import { BackSide, Color, DirectionalLight, DoubleSide, HemisphereLight, MeshPhongMaterial, Vector3 } from "three";

/** @import { Scene, Sphere } from "three" */
/** @import { Component } from "./data.js" */

export const NEUTRAL = "#7f93ad";
/** Of the first and the second body that a mark picks out. */
export const PICKED_COLOURS = ["#e5197d", "#00a9c0"];
/** Of a box that the arms wait outside. */
export const WAITING = "#b3261e";
const COMPONENT_COLOURS = [
  "#2f9e6e", "#8561d6", "#e0559b", "#17a2b8", "#c9a100", "#d9480f", "#4263eb", "#74a816", "#a2664b",
];

/**
 * Specks are many, and all grey.
 * @param {Component[]} components
 */
export function componentColours(components) {
  let used = 0;
  return components.map(({ isSpeck }) => (isSpeck ? NEUTRAL : COMPONENT_COLOURS[used++ % COMPONENT_COLOURS.length]));
}

/**
 * Meshes may be open or inside out, so both sides are drawn.
 * @param {string} colour
 * @param {number} shine From 0 to 1.
 * @param {number} opacity
 */
export function paint(colour, shine = 0, opacity = 1) {
  return new MeshPhongMaterial({
    color: new Color(colour).convertSRGBToLinear(),
    specular: new Color(0.15 * shine, 0.15 * shine, 0.15 * shine),
    shininess: 45,
    side: DoubleSide,
    shadowSide: BackSide,
    opacity,
    transparent: opacity < 1,
    depthWrite: opacity === 1,
  });
}

export const MATERIALS = {
  arm: paint("#f4f5f7", 1),
  armAccent: paint(NEUTRAL, 1),
  gripper: paint("#3a404a", 0.7),
  object: paint("#d8964c", 0.15),
  stayed: paint("#b98a55", 0.05),
  waiting: paint(WAITING, 0, 0.08),
  support: paint("#d3d9e2"),
  nest: paint("#2f9e6e", 0, 0.2),
  region: paint("#8561d6", 0, 0.3),
  obstacle: paint("#b5cbe8", 0, 0.16),
};

/**
 * @param {Scene} scene
 * @param {Sphere} bounds What must cast shadows.
 * @param {Vector3} towardsViewer Level, and of length 1.
 * @param {number} shadowPixels
 */
export function addLights(scene, bounds, towardsViewer, shadowPixels) {
  const up = new Vector3(0, 0, 1);
  const sky = new HemisphereLight(0xffffff, 0x5d6370, 0.5);
  sky.position.copy(up);

  const key = new DirectionalLight(0xfff6ea, 0.62);
  const towardsKey = towardsViewer.clone().applyAxisAngle(up, -0.9).setZ(1.5);
  key.position.copy(bounds.center).add(towardsKey.setLength(3 * bounds.radius));
  key.target.position.copy(bounds.center);
  key.castShadow = true;
  key.shadow.mapSize.set(shadowPixels, shadowPixels);
  const half = 1.4 * bounds.radius;
  Object.assign(key.shadow.camera, { left: -half, right: half, top: half, bottom: -half, near: half, far: 5 * half });

  const fill = new DirectionalLight(0xdfe9ff, 0.2);
  fill.position.copy(towardsViewer).applyAxisAngle(up, 1.2).setZ(0.3);
  scene.add(sky, key, key.target, fill);
}
