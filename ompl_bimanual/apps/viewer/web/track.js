// Reads the waypoints that ../Track.cpp has packed, and which explains how.

import { decode } from "./base64.js";

/** @import { Track, Waypoint } from "./data.js" */

const MOST_STRETCH = 4;

/**
 * Gives one whole number at each call. They may be too large for JavaScript's operators on bits.
 * @param {Uint8Array} bytes
 */
function readerOf(bytes) {
  let next = 0;
  return () => {
    let folded = 0;
    for (let weight = 1, byte = 128; byte >= 128; weight *= 128) {
      byte = bytes[next++];
      folded += weight * (byte % 128);
    }
    return folded % 2 === 0 ? folded / 2 : -(folded + 1) / 2;
  };
}

/**
 * @param {Track} track
 * @returns {Waypoint[]}
 */
export function waypointsOf({ joints: [first, second], scales, times, misses }) {
  const read = readerOf(new Uint8Array(decode(misses)));
  const counts = scales.map(() => 0);
  const steps = scales.map(() => 0);
  return [...new Float64Array(decode(times))].map((t, i, all) => {
    const before = i < 2 ? 0 : all[i - 1] - all[i - 2];
    const stretch = before > 0 ? Math.min(Math.max((t - all[i - 1]) / before, 0), MOST_STRETCH) : 0;
    const row = scales.map((scale, column) => {
      steps[column] = Math.floor(steps[column] * stretch) + read();
      counts[column] += steps[column];
      return counts[column] / scale;
    });
    const [quaternion, joints] = [row.slice(-4), first + second];
    const length = Math.hypot(...quaternion);
    return {
      t,
      arms: [row.slice(0, first), row.slice(first, joints)],
      grippers: row.slice(joints, joints + 2),
      object: { xyz: row.slice(-7, -4), quat_xyzw: quaternion.map((part) => part / length) },
    };
  });
}
