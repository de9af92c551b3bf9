const RINGS = 48;
const SECTORS = 96;
const FLOAT = 5126;
const UNSIGNED_SHORT = 5123;

function unitSphere() {
  const points = [];
  const indices = [];
  for (let ring = 0; ring <= RINGS; ring++) {
    for (let sector = 0; sector <= SECTORS; sector++) {
      const polar = (Math.PI * ring) / RINGS;
      const azimuth = (2 * Math.PI * sector) / SECTORS;
      const radius = Math.sin(polar);
      points.push(radius * Math.sin(azimuth), Math.cos(polar), radius * Math.cos(azimuth));
      if (ring === RINGS || sector === SECTORS) continue;
      const here = ring * (SECTORS + 1) + sector;
      const below = here + SECTORS + 1;
      indices.push(here, below, here + 1, here + 1, below, below + 1);
    }
  }
  return { points: Float32Array.from(points), indices: Uint16Array.from(indices) };
}

function embed({ buffer, byteLength }) {
  const text = Array.from(new Uint8Array(buffer), (byte) => String.fromCharCode(byte)).join("");
  return { byteLength, uri: `data:application/octet-stream;base64,${btoa(text)}` };
}

/** The bytes of a glTF file that holds a ball of radius 1. It is white, or black under a sheen. */
export function ballGltf({ metallic, roughness, sheen }) {
  const { points, indices } = unitSphere();
  const bounds = { min: [-1, -1, -1], max: [1, 1, 1] };
  const gltf = {
    asset: { version: "2.0" },
    scene: 0,
    scenes: [{ nodes: [0] }],
    nodes: [{ mesh: 0 }],
    meshes: [{ primitives: [{ attributes: { POSITION: 0, NORMAL: 0 }, indices: 1, material: 0 }] }],
    materials: [{ pbrMetallicRoughness: { metallicFactor: metallic, roughnessFactor: roughness } }],
    accessors: [
      { bufferView: 0, componentType: FLOAT, type: "VEC3", count: points.length / 3, ...bounds },
      { bufferView: 1, componentType: UNSIGNED_SHORT, type: "SCALAR", count: indices.length },
    ],
    bufferViews: [points, indices].map(({ byteLength }, buffer) => ({ buffer, byteLength })),
    buffers: [points, indices].map(embed),
  };
  if (sheen) {
    gltf.materials[0].pbrMetallicRoughness.baseColorFactor = [0, 0, 0, 1];
    gltf.materials[0].extensions = {
      KHR_materials_sheen: { sheenColorFactor: [1, 1, 1], sheenRoughnessFactor: sheen },
    };
  }
  return new TextEncoder().encode(JSON.stringify(gltf));
}
