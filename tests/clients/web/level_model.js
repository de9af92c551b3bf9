// An asymmetric level as glTF, and the balls that stand in it.

import { Buffer } from "node:buffer";

import * as THREE from "three";

export const MIRROR = { centre: new THREE.Vector3(0.1, 1.4, 0.9), radius: 0.8 };
export const MOVER = { centre: new THREE.Vector3(1.6, 1.4, 0.9), radius: 0.2 };

const matte = (...colour) => ({
  pbrMetallicRoughness: { baseColorFactor: [...colour, 1], metallicFactor: 0 },
  // pbrbake's surfaces have no highlights.
  extensions: { KHR_materials_specular: { specularFactor: 0 } },
});
const box = (material, size, place) => ({ material, place, shape: new THREE.BoxGeometry(...size) });
const ball = (name, material, { centre, radius }) => ({
  name,
  material,
  place: centre.toArray(),
  shape: new THREE.SphereGeometry(radius, 96, 48),
});

export const walls = [
  box(matte(0.6, 0.6, 0.6), [9, 0.4, 9], [0, -0.2, 0]),
  box(matte(0.8, 0.1, 0.1), [0.4, 4, 8], [4.2, 2, 0]),
  box(matte(0.1, 0.2, 0.8), [0.4, 3, 8], [-4.2, 1.5, 0]),
  box(matte(0.7, 0.7, 0.6), [8, 4, 0.4], [0, 2, -4.2]),
  box(matte(0.2, 0.7, 0.2), [4, 3, 0.4], [2, 1.5, 4.2]),
  box(matte(0.8, 0.6, 0.1), [1.2, 2, 1.2], [-2.4, 1, -1.5]),
];
export const mirror = ball("mirror", { pbrMetallicRoughness: { roughnessFactor: 0 } }, MIRROR);
export const mover = ball("mover", matte(0.7, 0.7, 0.7), MOVER);

/** The text of a glTF file with these meshes, and with the lamp if `lit`. */
export function gltfOf(meshes, lit) {
  const gltf = {
    asset: { version: "2.0" },
    extensionsUsed: ["KHR_materials_specular", "KHR_lights_punctual"],
    extensions: { KHR_lights_punctual: { lights: [{ type: "point", intensity: 6, range: 100 }] } },
    buffers: [],
    bufferViews: [],
    accessors: [],
  };
  const add = ({ array, count, itemSize }, more) => {
    const uri = `data:application/octet-stream;base64,${Buffer.from(array.buffer).toString("base64")}`;
    const buffer = gltf.buffers.push({ uri, byteLength: array.byteLength }) - 1;
    gltf.bufferViews.push({ buffer, byteLength: array.byteLength });
    const kind = itemSize === 1 ? { type: "SCALAR", componentType: 5123 } : { type: "VEC3", componentType: 5126 };
    return gltf.accessors.push({ bufferView: buffer, count, ...kind, ...more }) - 1;
  };
  gltf.materials = meshes.map(({ material }) => material);
  gltf.meshes = meshes.map(({ shape }, material) => {
    const { min, max } = new THREE.Box3().setFromBufferAttribute(shape.attributes.position);
    const POSITION = add(shape.attributes.position, { min: min.toArray(), max: max.toArray() });
    return {
      primitives: [{ attributes: { POSITION, NORMAL: add(shape.attributes.normal) }, indices: add(shape.index), material }],
    };
  });
  gltf.nodes = meshes.map(({ name, place }, mesh) => ({ name, mesh, translation: place }));
  if (lit) gltf.nodes.push({ translation: [1.5, 2.2, -1.8], extensions: { KHR_lights_punctual: { light: 0 } } });
  gltf.scenes = [{ nodes: [...gltf.nodes.keys()] }];
  return JSON.stringify(gltf);
}
