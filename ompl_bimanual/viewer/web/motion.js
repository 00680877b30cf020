import { blend, blendPoses } from "./pose.js";

/** @import { Segment, State } from "./data.js" */

/** Segments as a function of time, in straight joint lines between their waypoints. */
export class Motion {
  /** @param {Segment[]} segments At least one, each with a waypoint. */
  constructor(segments) {
    this.segments = segments;
    this.waypoints = segments.flatMap((segment) => segment.waypoints);
    this.ends = segments.map(({ waypoints }) => waypoints[waypoints.length - 1].t);
    this.duration = this.ends[this.ends.length - 1];
  }

  /** @param {number} time */
  segmentAt(time) {
    return this.segments[this.ends.findIndex((end) => time < end)] ?? this.segments[this.segments.length - 1];
  }

  /**
   * @param {number} time
   * @returns {State}
   */
  stateAt(time) {
    const next = this.waypoints.findIndex(({ t }) => time < t);
    if (next === -1) return this.waypoints[this.waypoints.length - 1];
    if (next === 0) return this.waypoints[0];
    const [from, to] = [this.waypoints[next - 1], this.waypoints[next]];
    const share = (time - from.t) / (to.t - from.t);
    return {
      arms: from.arms.map((joints, arm) => blend(joints, to.arms[arm], share)),
      grippers: blend(from.grippers, to.grippers, share),
      object: blendPoses(from.object, to.object, share),
    };
  }
}
