import { Color, EdgesGeometry, Group, LineBasicMaterial, LineSegments } from "three";
import { cornersOf } from "./framing.js";
import { MATERIALS, WAITING } from "./look.js";
import { place } from "./pose.js";

/** @import { CellModel } from "./cell.js" */
/** @import { Job, Pose, Shape } from "./data.js" */

/** Degrees between two faces, above which their edge is drawn. */
const CREASE = 40;
const OUTLINE = "#4a3012";

/** What a job adds to the cell: the objects that stay, and the boxes that the arms wait outside. */
export class JobModel {
  /**
   * @param {Job} job
   * @param {Shape[]} object
   * @param {CellModel} cell
   */
  constructor({ moves }, object, { shapes, bodies }) {
    // Without outlines, a stack would look like one block.
    const outline = new LineBasicMaterial({ color: new Color(OUTLINE).convertSRGBToLinear() });
    const pieces = object.map((shape) => shapes.solid(shape, MATERIALS.stayed));
    for (const piece of pieces) piece.add(new LineSegments(new EdgesGeometry(piece.geometry, CREASE), outline));
    const copyAt = (/** @type {{pose: Pose, name: string}} */ { pose, name }) => {
      const solids = pieces.map((piece) => piece.clone());
      for (const solid of solids) bodies.addFixture(name, solid);
      return place(new Group().add(...solids), pose);
    };
    const boxOf = (/** @type {Shape} */ shape) => {
      const box = shapes.solid(shape, MATERIALS.waiting);
      const edges = new LineBasicMaterial({ color: new Color(WAITING).convertSRGBToLinear() });
      return box.add(new LineSegments(new EdgesGeometry(box.geometry), edges));
    };
    this.copies = moves.map(({ stays }) => stays && copyAt(stays));
    this.boxes = moves.map(({ waitOutside }) => waitOutside && boxOf(waitOutside));
    this.root = new Group();
    for (const part of [...this.copies, ...this.boxes]) if (part) this.root.add(part);
    /** Points around all of it, whichever move is shown. */
    this.corners = cornersOf([this.root]);
  }

  /** @param {number} move From 1. With 0, nothing of the job is shown. */
  show(move) {
    this.copies.forEach((copy, index) => copy && (copy.visible = index + 1 < move));
    this.boxes.forEach((box, index) => box && (box.visible = index + 1 === move));
  }
}
