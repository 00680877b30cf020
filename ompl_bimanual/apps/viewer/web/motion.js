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

  /**
   * The last waypoint that is not after `time`, numbered as `check` does.
   * @param {number} time
   */
  placeAt(time) {
    const running = this.ends.findIndex((end) => time < end);
    const segment = running === -1 ? this.segments.length - 1 : running;
    const { waypoints } = this.segments[segment];
    return { segment, waypoint: Math.max(waypoints.findLastIndex(({ t }) => t <= time), 0) };
  }

  /**
   * The time of the nearest waypoint after `time` or before it; `time` itself if there is none.
   * @param {number} time
   * @param {number} direction 1 or -1.
   */
  stepFrom(time, direction) {
    const { waypoints } = this;
    const next = direction > 0 ? waypoints.find(({ t }) => t > time) : waypoints.findLast(({ t }) => t < time);
    return next?.t ?? time;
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
