import { Box3, GreaterDepth, Mesh, Vector3 } from "three";
import { cornersOf } from "./framing.js";
import { paint, PICKED_COLOURS } from "./look.js";

/** @import { Material } from "three" */

export const OBJECT = "the object";
export const GRIPPERS = "the grippers";

/** @param {string} arm */
export function gripperOf(arm) {
  return `${arm}'s gripper`;
}

const PICKED = PICKED_COLOURS.map((colour) => ({
  solid: paint(colour, 0.5),
  seeThrough: paint(colour, 0, 0.7),
  hidden: Object.assign(paint(colour, 0, 0.3), { depthFunc: GreaterDepth }),
}));

/** @param {string[]} names */
function longest(names) {
  return names.toSorted((a, b) => b.length - a.length)[0];
}

/** The cell's solids by the names that `check` gives them, and which of them are picked out. */
export class Bodies {
  /** @type {Map<string, Mesh[]>} */
  #solids = new Map();
  /** @type {Set<Mesh>} */
  #fixtures = new Set();
  /** @type {Map<Mesh, {material: Material | Material[], ghost: Mesh}>} What picking out has changed. */
  #picked = new Map();

  /** @param {string[]} arms Their names. */
  constructor(arms) {
    this.arms = arms;
  }

  /**
   * @param {string} name
   * @param {Mesh[]} solids
   */
  add(name, solids) {
    this.#solids.set(name, [...this.solidsOf(name), ...solids]);
  }

  /**
   * @param {string} name
   * @param {Mesh} solid
   */
  addFixture(name, solid) {
    this.add(name, [solid]);
    this.#fixtures.add(solid);
    return solid;
  }

  /** @param {string} name */
  solidsOf(name) {
    return this.#solids.get(name) ?? [];
  }

  /**
   * The solids of the smallest of these bodies, which is where to look.
   * @param {string[]} names
   */
  smallestOf(names) {
    const sizeOf = (/** @type {Mesh[]} */ solids) =>
      new Box3().setFromPoints(cornersOf(solids)).getSize(new Vector3()).length();
    const bodies = names.map((name) => this.solidsOf(name)).filter((solids) => solids.length > 0);
    return bodies.sort((a, b) => sizeOf(a) - sizeOf(b)).at(0) ?? [];
  }

  /**
   * The bodies with which a sentence of `check` begins and ends, as in "left/wrist hits the object". An arm that
   * begins one stands for its gripper.
   * @param {string} sentence It may follow an introduction that ends in a colon.
   */
  namedIn(sentence) {
    const names = [...this.#solids.keys()];
    const begins = (/** @type {string} */ name) => `: ${sentence}`.includes(`: ${name} `);
    const first = longest([...names.filter(begins), ...this.arms.filter(begins).map(gripperOf)]);
    const last = longest(names.filter((name) => sentence.endsWith(` ${name}`)));
    return [...new Set([first, last])].filter((name) => name !== undefined);
  }

  /**
   * Paints up to two bodies, in place of the last. One that moves also shows faintly through what hides it.
   * @param {string[]} names
   */
  pickOut(names) {
    for (const [solid, { material, ghost }] of this.#picked) solid.remove(ghost).material = material;
    this.#picked.clear();
    names.forEach((name, index) => {
      for (const solid of this.solidsOf(name).filter((each) => !this.#picked.has(each))) {
        const ghost = new Mesh(solid.geometry, PICKED[index].hidden);
        this.#picked.set(solid, { material: solid.material, ghost });
        solid.material = solid.castShadow ? PICKED[index].solid : PICKED[index].seeThrough;
        if (!this.#fixtures.has(solid)) solid.add(ghost);
      }
    });
  }
}
