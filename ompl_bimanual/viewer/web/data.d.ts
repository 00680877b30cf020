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

/** As in robot/Arm.h: it turns about z or slides along it, and `variable` is -1 for the gripper's joint. */
export interface Frame {
  parent: number;
  origin: Pose;
  slides: boolean;
  variable: number;
  multiplier: number;
  offset: number;
  shapes: Shape[];
}

export interface Arm {
  name: string;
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

export interface Cell {
  nests: Nest[];
  regions: Region[];
  arms: Arm[];
  supports: Shape[];
  obstacles: Shape[];
  object: Shape[];
  meshes: Mesh[];
  reach: number;
  idle: State;
}

export interface Waypoint extends State {
  t: number;
}

export interface Segment {
  kind: "transit" | "typeA" | "typeB" | "regrasp";
  /** The placement classes at its two ends; null where the object is in none. */
  classes: (number | null)[];
  /** The names of the nests at its two ends, likewise. */
  nests: (string | null)[];
  waypoints: Waypoint[];
}

export interface PlacementClass {
  names: string[];
  reference: Pose;
}

/** As in cell/PlacementGrid.h. */
export interface Grid {
  origin: number[];
  step: number;
  size: number[];
}

export interface Component {
  placementClass: number;
  top: number;
  isSpeck: boolean;
  /** Its name, if this is a nest. It then has no grid points. */
  nest: string | null;
  /** Base64 of 32-bit grid points. */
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
  joints: { name: string; limit: number; values: number[] }[];
}

export interface Data {
  cell: Cell;
  classes: PlacementClass[];
  plan: Segment[] | null;
  efforts: Efforts | null;
  certificate: Certificate | null;
}
