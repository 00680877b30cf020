import {
  BoxBufferGeometry, BufferAttribute, BufferGeometry, CylinderBufferGeometry, Mesh, SphereBufferGeometry, Vector3,
} from "three";
import { decode } from "./base64.js";
import { place } from "./pose.js";

/** @import { Material } from "three" */
/** @import * as Data from "./data.js" */

/** Faces that meet at more than this are shaded apart. */
const CREASE_COSINE = Math.cos(0.6);
/** Bounds the work at the hub of a huge fan of triangles, which is then shaded flat. */
const MOST_SMOOTHED_FACES = 64;

/**
 * Collision meshes bring no normals. These are smooth on curves and sharp at edges.
 * @param {Data.Mesh} mesh
 */
function shadedGeometry(mesh) {
  const vertices = new Float32Array(decode(mesh.vertices));
  const corners = new Int32Array(decode(mesh.triangles));
  const pointAt = (/** @type {number} */ corner) => new Vector3().fromArray(vertices, 3 * corners[corner]);

  /** @type {{normal: Vector3, area: number}[]} */
  const faces = [];
  /** @type {(typeof faces)[]} */
  const facesAtVertex = Array.from({ length: vertices.length / 3 }, () => []);
  for (let first = 0; first < corners.length; first += 3) {
    const origin = pointAt(first);
    const cross = pointAt(first + 1).sub(origin).cross(pointAt(first + 2).sub(origin));
    const face = { area: cross.length(), normal: cross.normalize() };
    faces.push(face);
    for (const vertex of corners.subarray(first, first + 3)) facesAtVertex[vertex].push(face);
  }

  const positions = new Float32Array(3 * corners.length);
  const normals = new Float32Array(3 * corners.length);
  corners.forEach((vertex, corner) => {
    const own = faces[Math.floor(corner / 3)];
    const sum = new Vector3();
    for (const { normal, area } of facesAtVertex[vertex].length > MOST_SMOOTHED_FACES ? [own] : facesAtVertex[vertex])
      if (normal.dot(own.normal) > CREASE_COSINE) sum.addScaledVector(normal, area);
    pointAt(corner).toArray(positions, 3 * corner);
    sum.normalize().toArray(normals, 3 * corner);
  });
  const geometry = new BufferGeometry();
  geometry.setAttribute("position", new BufferAttribute(positions, 3));
  geometry.setAttribute("normal", new BufferAttribute(normals, 3));
  return geometry;
}

/** Turns the cell's shapes into things to draw. */
export class Shapes {
  /** @param {Data.Mesh[]} meshes */
  constructor(meshes) {
    this.geometries = meshes.map(shadedGeometry);
  }

  /**
   * @param {Data.Shape} shape
   * @param {Material} material
   */
  solid(shape, material) {
    const solid = place(new Mesh(this.#geometryOf(shape), material), shape.pose);
    solid.castShadow = solid.receiveShadow = !material.transparent;
    return solid;
  }

  /** @param {Data.Shape} shape */
  #geometryOf({ kind, size: [x, y, z], mesh }) {
    if (mesh !== undefined) return this.geometries[mesh];
    if (kind === "sphere") return new SphereBufferGeometry(x / 2, 32, 16);
    if (kind === "cylinder") return new CylinderBufferGeometry(x / 2, x / 2, z, 40).rotateX(Math.PI / 2);
    return new BoxBufferGeometry(x, y, z);
  }
}
