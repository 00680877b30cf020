import { CellModel } from "./cell.js";
import { byId, onClick, setText } from "./dom.js";
import { EffortPlots } from "./efforts.js";
import { cornersOf } from "./framing.js";
import { GapModel } from "./gap.js";
import { Graph } from "./graph.js";
import { onKeys } from "./input.js";
import { JobModel } from "./job.js";
import { componentColours, NEUTRAL } from "./look.js";
import { boundNote, missingMarks, moveMarks, strokeMarks, verdictMarks } from "./marks.js";
import { Motion } from "./motion.js";
import {
  componentNames, describeGraph, describeJob, describePlan, describeSegment, describeSets, VERDICTS,
} from "./names.js";
import { Player } from "./player.js";
import { portraitsOf } from "./portraits.js";
import { Review } from "./review.js";
import { GraspableSets } from "./sets.js";
import { Stage } from "./stage.js";
import { pairsOf, TransferList } from "./transfers.js";

/** @import { CameraRig } from "./camera.js" */
/** @import { Data, State, Verdict } from "./data.js" */
/** @import { Mark } from "./marks.js" */
/** @import { Pair } from "./transfers.js" */

/** Enough states of a motion to frame it by. */
const FRAMED_STEPS = 24;

/** Joins the parts of the page, and decides which of the plan, a transfer and the graspable sets is on show. */
export class Viewer {
  /** @type {"plan" | "transfer" | "sets" | "cell"} */
  #subject = "cell";
  /** @type {Motion | null} */
  #motion = null;
  /** @type {{time: number, view?: ReturnType<CameraRig["save"]>}} How the user left the plan. */
  #planLeft = { time: 0 };

  /** @param {Data} data */
  constructor(data) {
    const { cell, levels, plan, job, verdict, certificate } = data;
    this.data = data;
    this.plan = plan && new Motion(plan);
    this.components = certificate?.components ?? [];
    this.componentNames = componentNames(this.components, levels);
    this.pairs = certificate ? pairsOf(certificate) : [];

    this.cell = new CellModel(cell);
    this.job = job && new JobModel(job, cell.object, this.cell);
    const stored = certificate?.transfers.flatMap(({ segment }) => new Motion([segment]).samples(1)) ?? [];
    const lit = this.cell.cornersOver([cell.idle, ...(this.plan?.samples(FRAMED_STEPS) ?? []), ...stored]);
    this.stage = new Stage([...lit, ...(this.job?.corners ?? [])], this.cell.openSide());
    this.stage.scene.add(this.cell.root);
    if (this.job) this.stage.scene.add(this.job.root);
    this.graph = this.#makeGraph();
    this.gap = verdict?.gap && new GapModel(this.stage, verdict.gap);
    if (certificate) {
      this.sets = new GraspableSets(this.stage, certificate, this.componentNames, 0.9 * cell.reach, () => {
        if (this.#subject === "sets" || this.#subject === "cell") this.#showSets();
      });
      this.transfers = new TransferList(certificate, this.componentNames, (...chosen) => this.#playTransfer(...chosen));
    }

    const efforts = data.efforts && this.plan && new EffortPlots(data.efforts, this.plan.duration);
    this.player = new Player((state, segment, time) => {
      if (this.#subject === "plan") efforts?.mark(time);
      if (this.review?.chosen && this.review.chosen.t !== time) this.#pickOut(null);
      const caption = describeSegment(segment, cell.arms.map(({ name }) => name));
      this.#showState(state, segment.move ? `Move ${segment.move}. ${caption}` : caption, segment.move);
      this.graph.markNodes(segment.ends.map(({ level }) => level));
    });
    byId("transport", HTMLElement).hidden = !plan && this.pairs.length === 0;
    this.review = this.plan && verdict && this.#makeReview(this.plan, verdict);
    this.#listen();

    this.#goBack();
    if (!plan && this.components.length > 0) this.#showLevel(this.components[0].level);
    if (verdict?.fault && this.review) this.#jumpTo(this.review.marks[0]);
  }

  #makeGraph() {
    const { levels, certificate } = this.data;
    const pictures = portraitsOf(this.stage.renderer, this.cell.object, levels.map(({ portrait }) => portrait));
    const colours = componentColours(this.components);
    const nodes = levels.map(({ name }, index) => ({
      name,
      picture: pictures[index],
      colour: certificate?.surveyed ? colours[this.components.findIndex(({ level }) => level === index)] : NEUTRAL,
      select: () => this.#showLevel(index),
    }));
    const edges = this.pairs.map((pair) => ({
      ends: pair.ends,
      count: pair.transfers.length,
      select: () => this.#playTransfer(pair, pair.transfers[0]),
    }));
    setText("graph-note", describeGraph(this.data));
    return new Graph(nodes, edges);
  }

  /**
   * @param {Motion} plan
   * @param {Verdict} verdict
   */
  #makeReview(plan, verdict) {
    setText("verdict", VERDICTS[verdict.kind]);
    byId("verdict", HTMLElement).className = verdict.kind;
    setText("review-note", `${boundNote(verdict, plan.duration)} ${missingMarks(verdict)}`.trim());
    const { cell, job } = this.data;
    const events = job ? moveMarks(plan, job) : strokeMarks(plan, cell.arms);
    const marks = [...verdictMarks(verdict, this.cell.bodies), ...events];
    return new Review(marks, plan.duration, (mark) => this.#jumpTo(mark));
  }

  #listen() {
    const fit = () => {
      const picked = this.#pointsOfMark();
      if (this.review?.chosen?.kind === "gap") this.gap?.frame();
      else this.stage.rig.fit(picked.length > 0 ? picked : this.#cornersOfSubject());
    };
    const reset = () => this.stage.rig.reset(this.#cornersOfSubject());
    const nextMark = (/** @type {number} */ direction) => () => {
      const mark = this.review?.nextFrom(this.#subject === "plan" ? this.player.time : this.#planLeft.time, direction);
      if (mark) this.#jumpTo(mark);
    };
    const back = () => this.#goBack();
    onClick("fit", fit);
    onClick("reset", reset);
    onClick("show-plan", back);
    onClick("drop-mark", () => this.#pickOut(null));
    onKeys(document.body, { f: fit, r: reset, n: nextMark(1), p: nextMark(-1), Escape: back });
  }

  /** Stops, and drops what was chosen. That leaves the plan as the user left it, or else the bare cell. */
  #goBack() {
    if (!this.plan) {
      const { arms, idle } = this.data.cell;
      this.#showStill("cell", "The cell", [], idle, `${arms[0].name} and ${arms[1].name}, at home`);
      this.sets?.showOnly([]);
      this.#frameSubject();
      return;
    }
    const wasAway = this.#subject !== "plan";
    const { time, view } = this.#planLeft;
    this.sets?.showOnly([]);
    const title = this.data.job ? describeJob(this.data.job) : describePlan(this.plan.segments);
    this.#begin("plan", title, this.plan, wasAway ? time : this.player.time);
    if (wasAway && view) this.stage.rig.restore(view);
    else if (wasAway) this.#frameSubject();
  }

  /** @param {Mark} mark */
  #jumpTo(mark) {
    this.#goBack();
    this.player.stopAt(mark.t, mark.named);
    this.#pickOut(mark);
    if (!this.stage.rig.sees(this.#pointsOfMark())) this.#frameSubject();
  }

  /** @param {Mark | null} mark */
  #pickOut(mark) {
    this.review?.choose(mark);
    this.cell.bodies.pickOut(mark?.bodies ?? []);
    if (this.gap) this.gap.root.visible = mark?.kind === "gap";
    this.stage.circle(mark?.kind === "gap" || mark?.kind === "fault" ? this.#pointsOfMark() : []);
  }

  /**
   * @param {Pair} pair
   * @param {number} index
   */
  #playTransfer(pair, index) {
    const { segment } = this.data.certificate?.transfers[index] ?? {};
    if (!segment) return;
    this.#begin("transfer", `Transfer ${index + 1} of the certificate`, new Motion([segment]), 0);
    this.sets?.showOnly([]);
    this.graph.markEdge(this.pairs.indexOf(pair));
    this.transfers?.show(pair, index);
    this.#frameSubject();
    if (!matchMedia("(prefers-reduced-motion: reduce)").matches) this.player.play();
  }

  /** @param {number} index */
  #showLevel(index) {
    const parts = this.components.flatMap(({ level, isSpeck }, part) => (level === index && !isSpeck ? [part] : []));
    this.sets?.showOnly(parts);
    if (parts.length > 0) {
      this.#showSets();
    } else {
      const { cell, levels, certificate } = this.data;
      const why = certificate?.surveyed ? "No graspable set is known here" : "No certificate has surveyed it";
      this.#showStill("sets", levels[index].name, [index], { ...cell.idle, object: levels[index].example }, why);
    }
    this.#frameSubject();
  }

  /** Makes the title, the graph and the object agree with the ticks. */
  #showSets() {
    const { cell, levels } = this.data;
    const ticked = this.sets?.ticked() ?? [];
    const shown = ticked.map((index) => this.components[index]);
    let caption = "The (x, y, θ) at which both arms can grasp the object";
    if (shown.every(({ level }) => levels[level].isNest))
      caption = shown.length > 0 ? "The one pose in which the object lies in the nest" : "Tick one in the list";
    const title = describeSets(ticked, this.components, levels);
    const state = { ...cell.idle, object: shown[0]?.example ?? cell.idle.object };
    this.#showStill("sets", title, shown.map(({ level }) => level), state, caption);
  }

  /**
   * @param {"sets" | "cell"} subject
   * @param {string} title
   * @param {number[]} levels
   * @param {State} state
   * @param {string} caption
   */
  #showStill(subject, title, levels, state, caption) {
    this.#begin(subject, title, null, 0);
    this.graph.markNodes(levels);
    this.#showState(state, caption);
  }

  /**
   * @param {"plan" | "transfer" | "sets" | "cell"} subject
   * @param {string} title
   * @param {Motion | null} motion
   * @param {number} time
   */
  #begin(subject, title, motion, time) {
    if (this.#subject === "plan") this.#planLeft = { time: this.player.time, view: this.stage.rig.save() };
    [this.#subject, this.#motion] = [subject, motion];
    setText("title", title);
    byId("verdict", HTMLElement).hidden = subject !== "plan";
    byId("show-plan", HTMLElement).hidden = !this.plan || subject === "plan";
    this.review?.showPins(subject === "plan");
    this.#pickOut(null);
    this.graph.markEdge(null);
    if (subject !== "transfer") this.transfers?.show(null);
    this.player.load(motion, time);
  }

  /**
   * @param {State} state
   * @param {string} caption
   * @param {number} move Of the job; 0 for anything else.
   */
  #showState(state, caption, move = 0) {
    this.job?.show(move);
    this.cell.show(state);
    setText("caption", caption);
    this.stage.redraw();
  }

  #frameSubject() {
    this.stage.rig.fit(this.#cornersOfSubject());
  }

  #cornersOfSubject() {
    const states = this.#motion?.samples(FRAMED_STEPS) ?? [this.cell.state];
    const job = this.#subject === "plan" ? this.job?.corners : [];
    return [...this.cell.cornersOver(states), ...(job ?? []), ...(this.sets?.corners() ?? [])];
  }

  /** Where to look. */
  #pointsOfMark() {
    const mark = this.review?.chosen;
    if (mark?.kind === "gap" && this.gap) return this.gap.ends;
    return cornersOf(this.cell.bodies.smallestOf(mark?.bodies ?? []));
  }
}
