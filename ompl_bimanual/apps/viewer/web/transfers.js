import { button, byId, html, markCurrent, setText } from "./dom.js";
import { groupForKeyboard } from "./input.js";
import { counted } from "./names.js";

/** @import { Certificate } from "./data.js" */

/** @typedef {{ends: number[], transfers: number[]}} Pair Two levels, or one twice, and the transfers between them. */

/**
 * In a pair's list, the transfers that end in a speck come last.
 * @param {Certificate} certificate
 */
export function pairsOf({ components, transfers }) {
  const specks = transfers.map((transfer) => transfer.components.filter((end) => components[end].isSpeck).length);
  /** @type {Map<string, Pair>} */
  const pairs = new Map();
  for (const index of [...transfers.keys()].sort((a, b) => specks[a] - specks[b])) {
    const ends = transfers[index].components.map((end) => components[end].level).sort((a, b) => a - b);
    const pair = pairs.get(`${ends}`) ?? { ends, transfers: [] };
    pair.transfers.push(index);
    pairs.set(`${ends}`, pair);
  }
  return [...pairs.values()].sort((a, b) => a.ends[0] - b.ends[0] || a.ends[1] - b.ends[1]);
}

/** The transfers of the edge that is chosen. */
export class TransferList {
  /** @type {Pair | null} */
  #pair = null;
  /** @type {HTMLElement[]} */
  #rows = [];

  /**
   * @param {Certificate} certificate
   * @param {string[]} names Of the components.
   * @param {(pair: Pair, transfer: number) => void} play
   */
  constructor(certificate, names, play) {
    this.labels = certificate.transfers.map(({ components }) => components.map((end) => names[end]).join(" → "));
    this.play = play;
  }

  /**
   * @param {Pair | null} pair
   * @param {number} [current]
   */
  show(pair, current) {
    byId("transfers", HTMLElement).hidden = !pair;
    if (pair && pair !== this.#pair) {
      this.#rows = pair.transfers.map((index) => {
        const cells = [html("span", {}, this.labels[index]), html("small", {}, `no. ${index + 1}`)];
        return button({}, () => this.play(pair, index), ...cells);
      });
      setText("transfer-count", `${counted(this.#rows.length, "transfer")} on this edge`);
      byId("transfer-list", HTMLElement).replaceChildren(...groupForKeyboard(this.#rows));
    }
    this.#pair = pair;
    markCurrent(this.#rows, (row) => pair?.transfers[row] === current);
  }
}
