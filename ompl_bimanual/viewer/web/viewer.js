import { CellModel } from "./cell.js";
import { byId } from "./dom.js";
import { EffortPlots } from "./efforts.js";
import { Graph } from "./graph.js";
import { componentColours, NEUTRAL } from "./look.js";
import { Motion } from "./motion.js";
import { classNames, componentNames, counted, describeSegment } from "./names.js";
import { Player } from "./player.js";
import { portraitsOf } from "./portraits.js";
import { GraspableSets } from "./sets.js";
import { Stage } from "./stage.js";

/** @import { Certificate, Component, Data, State, Transfer } from "./data.js" */
/** @import { GraphNode } from "./graph.js" */

/**
 * Enough states to frame the view by.
 * @param {Motion} motion
 * @param {number} steps
 */
function samplesOf(motion, steps) {
  return Array.from({ length: steps + 1 }, (_, step) => motion.stateAt((motion.duration * step) / steps));
}

/** @param {Data} data */
function graphNote({ classes, certificate }) {
  if (classes.length === 0) return "The object has no stable face.";
  if (!certificate) return "The stable classes. Add a certificate to see the transfers and the graspable sets.";
  if (certificate.whyIncomplete) return `Incomplete: ${certificate.whyIncomplete}.`;
  return "Click an edge to play its transfer, or a node to see where it can be grasped.";
}

/** Joins the parts of the page, and decides which of the plan, a transfer and a graspable set is on show. */
export class Viewer {
  /** @type {GraphNode[]} One for each component. */
  #componentNodes = [];
  /** @type {GraphNode[] | null} What to mark in the graph; null to follow the plan. */
  #chosenNodes = null;

  /** @param {Data} data */
  constructor(data) {
    const { cell, classes, plan, certificate } = data;
    this.idle = cell.idle;
    this.plan = plan && new Motion(plan);
    this.classNames = classNames(classes);
    this.componentNames = componentNames(certificate?.components ?? [], this.classNames);

    this.cell = new CellModel(cell);
    const framed = this.plan
      ? samplesOf(this.plan, 24)
      : (certificate?.transfers ?? []).slice(0, 12).flatMap(({ segment }) => samplesOf(new Motion([segment]), 2));
    const bounds = this.cell.boundsOver([...framed, cell.idle]);
    this.stage = new Stage(byId("stage", HTMLElement), bounds, this.cell.openSide());
    this.stage.scene.add(this.cell.root);
    this.sets = certificate && new GraspableSets(this.stage, certificate, this.componentNames, 0.9 * cell.reach);

    const pictures = portraitsOf(this.stage.renderer, this.cell.object, classes.map(({ reference }) => reference));
    this.graph = this.#makeGraph(certificate, pictures);
    byId("graph-note", HTMLElement).textContent = graphNote(data);

    const efforts = data.efforts && this.plan && new EffortPlots(data.efforts, this.plan.duration);
    this.player = new Player((state, segment, time) => {
      if (this.#chosenNodes === null) efforts?.mark(time);
      this.#showState(state, describeSegment(segment, this.classNames));
      const chosen = this.#chosenNodes;
      this.graph.markNodes((node) => chosen?.includes(node) ?? segment.classes.includes(node.placementClass));
    });
    byId("transport", HTMLElement).hidden = !plan && !certificate?.transfers.length;
    byId("show-plan", HTMLElement).addEventListener("click", () => this.#showPlan());

    const first = certificate?.components.findIndex(({ isSpeck }) => !isSpeck) ?? -1;
    if (this.plan) {
      this.#showPlan();
    } else if (certificate && first >= 0) {
      this.#showComponent(certificate.components[first], first);
    } else {
      this.#begin("The cell", [], null);
      this.#showState(cell.idle, `${cell.arms[0].name} and ${cell.arms[1].name}, at home`);
    }
  }

  /**
   * The nodes are the components, without specks that no transfer touches, and then the classes that have none.
   * @param {Certificate | null} certificate
   * @param {string[]} pictures Of the classes.
   */
  #makeGraph(certificate, pictures) {
    const { components = [], transfers = [], surveyed = false } = certificate ?? {};
    const colours = componentColours(components);
    this.#componentNodes = components.map((component, index) => ({
      name: this.componentNames[index],
      placementClass: component.placementClass,
      picture: pictures[component.placementClass],
      colour: colours[index],
      select: () => this.#showComponent(component, index),
    }));
    const joined = new Set(transfers.flatMap((transfer) => transfer.components));
    const nodes = this.#componentNodes.filter((_, index) => !components[index].isSpeck || joined.has(index));
    this.classNames.forEach((name, placementClass) => {
      if (nodes.some((node) => node.placementClass === placementClass)) return;
      nodes.push({ name, placementClass, picture: pictures[placementClass], colour: surveyed ? undefined : NEUTRAL });
    });
    const edges = transfers.map((transfer, index) => ({
      ends: transfer.components.map((component) => this.#componentNodes[component]),
      select: () => this.#playTransfer(transfer, index),
    }));
    return new Graph(nodes, edges);
  }

  #showPlan() {
    const transfers = this.plan?.segments.filter(({ kind }) => kind.startsWith("type")).length ?? 0;
    this.#begin(`A plan of ${counted(transfers, "transfer")}`, null, this.plan);
  }

  /**
   * @param {Transfer} transfer
   * @param {number} index
   */
  #playTransfer({ components, segment }, index) {
    const ends = components.map((component) => this.#componentNodes[component]);
    this.#begin(`Transfer ${index + 1} of the certificate`, ends, new Motion([segment]));
    this.graph.markEdge(index);
    this.player.play();
  }

  /**
   * @param {Component} component
   * @param {number} index
   */
  #showComponent({ example }, index) {
    const node = this.#componentNodes[index];
    this.#begin(`Graspable set of ${node.name}`, [node], null);
    this.graph.markNodes((other) => other === node);
    this.sets?.showOnly([index]);
    this.#showState({ ...this.idle, object: example }, "The (x, y, θ) at which both arms can grasp the object");
  }

  /**
   * @param {string} title
   * @param {GraphNode[] | null} nodes
   * @param {Motion | null} motion
   */
  #begin(title, nodes, motion) {
    byId("title", HTMLElement).textContent = title;
    byId("show-plan", HTMLElement).hidden = !this.plan || motion === this.plan;
    this.#chosenNodes = nodes;
    this.graph.markEdge(null);
    this.sets?.showOnly([]);
    this.player.load(motion);
  }

  /**
   * @param {State} state
   * @param {string} caption
   */
  #showState(state, caption) {
    this.cell.show(state);
    byId("caption", HTMLElement).textContent = caption;
    this.stage.redraw();
  }
}
