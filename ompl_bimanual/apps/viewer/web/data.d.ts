// What the C++ side writes into the page.

export interface Pose {
  xyz: number[];
  quat_xyzw: number[];
}

export interface Shape {
  kind: "box" | "sphere" | "cylinder" | "mesh";
  pose: Pose;
  size: number[];
  /** An index into `Cell.meshes`. */
  mesh?: number;
}

/** Base64 of 32-bit floats and of 32-bit indices, three to a vertex and to a triangle. */
export interface Mesh {
  vertices: string;
  triangles: string;
}

export interface Link {
  name: string;
  /** The arms are one robot, and no joint of this arm alone moves it. The other arm may then have it too. */
  isShared: boolean;
  shapes: Shape[];
}

/** As in robot/Arm.h: it turns about z or slides along it, and `variable` is -1 for the gripper's joint. */
export interface Frame {
  parent: number;
  origin: Pose;
  slides: boolean;
  variable: number;
  multiplier: number;
  offset: number;
  links: Link[];
}

export interface Arm {
  name: string;
  joints: string[];
  /** The two ends of its travel. One that `switches` is a vacuum. */
  gripper: { open: number; closed: number; switches: boolean };
  frames: Frame[];
  flangeFrame: number;
  armFrames: number;
  tool: Pose;
}

export interface State {
  arms: number[][];
  grippers: number[];
  object: Pose;
}

export interface Nest {
  pose: Pose;
  /** From there to the end of the straight way out. */
  way: number[];
}

export interface Region {
  x: number[];
  y: number[];
  z: number;
}

export interface Fixture {
  name: string;
  shape: Shape;
}

export interface Cell {
  nests: Nest[];
  regions: Region[];
  arms: Arm[];
  supports: Fixture[];
  obstacles: Fixture[];
  object: Shape[];
  meshes: Mesh[];
  reach: number;
  idle: State;
}

export interface Waypoint extends State {
  t: number;
}

/** Waypoints, as Track.cpp packs them. */
export interface Track {
  /** How many each arm has. */
  joints: number[];
  /** For each column, the counts in one unit. */
  scales: number[];
  /** Base64 of 64-bit floats. */
  times: string;
  misses: string;
}

export interface End {
  name: string;
  /** An index into `Data.levels`; null where the object is on none. */
  level: number | null;
}

export interface Segment {
  /** A "carry" is a transfer that leaves its level, and changes no class. */
  kind: "transit" | "typeA" | "typeB" | "carry" | "regrasp";
  /** The arm that keeps hold in a regrasp. */
  holding?: number;
  ends: End[];
  track: Track;
  /** In a job, the number of its move, from 1. Its times then count from the start of the job. */
  move?: number;
}

export interface Move {
  /** The object that it leaves, and what `check` calls that in later moves. */
  stays?: { pose: Pose; name: string };
  waitOutside?: Shape;
}

export interface Job {
  moves: Move[];
  repeats: boolean;
}

/** A placement class on one height of support, or a nest. */
export interface Level {
  name: string;
  isNest: boolean;
  /** The object on it, and the same on z = 0 over the origin. */
  example: Pose;
  portrait: Pose;
}

/** As in placement/PlacementGrid.h. */
export interface Grid {
  origin: number[];
  step: number;
  size: number[];
}

export interface Component {
  /** An index into `Data.levels`. */
  level: number;
  top: number;
  isSpeck: boolean;
  /** Base64 of 32-bit grid points. A nest has none. */
  cells: string;
  example: Pose;
}

export interface Transfer {
  components: number[];
  segment: Segment;
}

export interface Certificate {
  /** Empty if it is complete. */
  whyIncomplete: string;
  surveyed: boolean;
  grid: Grid;
  components: Component[];
  transfers: Transfer[];
}

export interface Efforts {
  times: number[];
  joints: { name: string; slides: boolean; limit: number; values: number[] }[];
}

export interface Moment {
  t: number;
  /** Of a job. */
  move?: number;
}

export interface Gap extends Moment {
  metres: number;
  between: string;
  /** The nearest point of each body, in the world. */
  points: number[][];
}

/** What `check` says of the plan or the job. Only a valid one has margins, and only those that `check` prints. */
export interface Verdict {
  kind: "valid" | "refused" | "undecided";
  fault?: Moment & { reason: string };
  gap?: Gap;
  carry?: Moment & { weights: number };
  /** Of a single plan: the seconds that no plan with its grasps and landings beats. */
  bound?: number;
}

export interface Data {
  cell: Cell;
  levels: Level[];
  /** Of a job, all its moves' segments. */
  plan: Segment[] | null;
  job: Job | null;
  verdict: Verdict | null;
  efforts: Efforts | null;
  certificate: Certificate | null;
}
