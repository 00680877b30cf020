import { Box3, Mesh, PlaneBufferGeometry, Scene, ShadowMaterial, Sphere, Vector3 } from "three";
import { cameraFrom, FIELD_OF_VIEW } from "./framing.js";
import { addLights } from "./look.js";
import { place } from "./pose.js";

/** @import { Object3D, WebGLRenderer } from "three" */
/** @import { Pose } from "./data.js" */

const PIXELS = 192;

/**
 * Pictures of the object at rest, all to one scale, as URLs. Call it before the stage first draws, since it resizes
 * the canvas.
 * @param {WebGLRenderer} renderer
 * @param {Object3D} object
 * @param {Pose[]} poses Each on z = 0.
 */
export function portraitsOf(renderer, object, poses) {
  if (poses.length === 0) return [];
  const sitter = object.clone();
  const spheres = poses.map((pose) => new Box3().setFromObject(place(sitter, pose)).getBoundingSphere(new Sphere()));
  const radius = 1.1 * Math.min(...spheres.map((sphere) => sphere.radius));
  const floor = new Mesh(new PlaneBufferGeometry(8 * radius, 8 * radius), new ShadowMaterial({ opacity: 0.2 }));
  floor.receiveShadow = true;
  const side = new Vector3(0, -1, 0);
  const scene = new Scene();
  scene.add(sitter, floor);
  addLights(scene, new Sphere(new Vector3(), 2 * radius), side, 4 * PIXELS);

  renderer.setSize(PIXELS, PIXELS, false);
  const camera = cameraFrom(side);
  const backOff = camera.position.clone().setLength(radius / Math.sin(FIELD_OF_VIEW / 2));
  return poses.map((pose, index) => {
    place(sitter, pose);
    camera.position.addVectors(spheres[index].center, backOff);
    renderer.render(scene, camera);
    return renderer.domElement.toDataURL();
  });
}
