import { decode } from "./base64.js";
import { blend, blendPoses } from "./pose.js";
import { waypointsOf } from "./track.js";

/** @import { Segment, State, Waypoint } from "./data.js" */

/**
 * Several waypoints may have one time. This says which is meant, in the numbers that `check` uses.
 * @typedef {object} Named
 * @property {number} [move] Of a job.
 * @property {number} [segment] Within that move.
 * @property {number} [waypoint]
 *
 * @typedef {object} Place
 * @property {number} index Among all the motion's segments.
 * @property {number} [move]
 * @property {number} segment
 * @property {number} waypoint
 * @property {boolean} isReached If not, the arms are on their way to it.
 */

/** Segments as a function of time, in straight joint lines between their waypoints. */
export class Motion {
  /** @type {Waypoint[][]} By segment. Each is unpacked when it is first shown, so that a long job opens quickly. */
  #waypoints = [];

  /** @param {Segment[]} segments At least one, each with a waypoint. */
  constructor(segments) {
    this.segments = segments;
    this.times = segments.map(({ track }) => new Float64Array(decode(track.times)));
    this.ends = this.times.map((times) => times[times.length - 1]);
    this.duration = this.ends[this.ends.length - 1];
  }

  /** @param {number} index Of a segment. */
  waypointsOf(index) {
    return (this.#waypoints[index] ??= waypointsOf(this.segments[index].track));
  }

  /**
   * The indices of its first and its last segment.
   * @param {number | undefined} move
   */
  spanOf(move) {
    const isOwn = (/** @type {Segment} */ segment) => segment.move === move;
    return [this.segments.findIndex(isOwn), this.segments.findLastIndex(isOwn)];
  }

  /**
   * The first waypoint that is not before `time`, which is the one that `check` would name.
   * @param {number} time
   * @param {Named} named
   * @returns {Place}
   */
  placeAt(time, named = {}) {
    const unfinished = this.ends.findIndex((end) => time < end);
    const running = unfinished === -1 ? this.segments.length - 1 : unfinished;
    const move = named.move ?? this.segments[running].move;
    const [first, last] = this.spanOf(move);
    const segment = named.segment ?? Math.min(Math.max(running, first), last) - first;
    const times = this.times[first + segment];
    const next = times.findIndex((t) => t >= time);
    const waypoint = named.waypoint ?? (next === -1 ? times.length - 1 : next);
    return { index: first + segment, move, segment, waypoint, isReached: times[waypoint] <= time };
  }

  /**
   * The time of the nearest waypoint after `time` or before it; `time` itself if there is none.
   * @param {number} time
   * @param {number} direction 1 or -1.
   */
  stepFrom(time, direction) {
    const isBeyond = (/** @type {number} */ t) => direction * (t - time) > 0;
    const next = direction > 0
      ? this.times[this.ends.findIndex(isBeyond)]?.find(isBeyond)
      : this.times.findLast((times) => isBeyond(times[0]))?.findLast(isBeyond);
    return next ?? time;
  }

  /**
   * Evenly spread in time, with both ends.
   * @param {number} steps
   */
  samples(steps) {
    return Array.from({ length: steps + 1 }, (_, step) => this.stateAt((this.duration * step) / steps));
  }

  /**
   * @param {number} time
   * @param {Place} place
   * @returns {State}
   */
  stateAt(time, { index, waypoint, isReached } = this.placeAt(time)) {
    const waypoints = this.waypointsOf(index);
    const [from, to] = [waypoints[waypoint - 1], waypoints[waypoint]];
    if (isReached || !from) return to;
    const share = (time - from.t) / (to.t - from.t);
    return {
      arms: from.arms.map((joints, arm) => blend(joints, to.arms[arm], share)),
      grippers: blend(from.grippers, to.grippers, share),
      object: blendPoses(from.object, to.object, share),
    };
  }
}
