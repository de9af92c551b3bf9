import * as THREE from "three";
import { HDRLoader } from "three/addons/loaders/HDRLoader.js";
import { KTX2Loader } from "three/addons/loaders/KTX2Loader.js";

import { BALLS, cached, captureViews, createCanvas, EXPOSURE, FIELD_DEGREES } from "./views.js";

const canvas = createCanvas();
const renderer = new THREE.WebGLRenderer({ canvas, preserveDrawingBuffer: true });
const camera = new THREE.PerspectiveCamera(FIELD_DEGREES, 1, 0.1, 10);
const geometry = new THREE.SphereGeometry(1, 96, 48);
const transcoder = import.meta.resolve("three/addons/libs/basis/");
const loader = new KTX2Loader().setTranscoderPath(transcoder).detectSupport(renderer);

// These two are the lines of docs/engines.md.
async function loadCube(url) {
  let cube = await loader.loadAsync(url);
  if (!cube.isCubeTexture) {
    const faces = [0, 1, 2, 3, 4, 5].map((face) => ({
      ...cube.image,
      mipmaps: cube.mipmaps.map(({ data, width, height }) => {
        const count = data.length / 6;
        return { data: data.subarray(face * count, (face + 1) * count), width, height };
      }),
    }));
    cube = new THREE.CompressedCubeTexture(faces, cube.format, cube.type);
  }
  return Object.assign(cube, { isPMREMTexture: true, needsUpdate: true });
}

async function loadAtlas(url) {
  const atlas = await loader.loadAsync(url);
  atlas.mapping = THREE.CubeUVReflectionMapping;
  atlas.minFilter = atlas.magFilter = THREE.LinearFilter;
  return atlas;
}

const environmentOf = cached(async (url) => {
  if (!url.endsWith(".hdr")) return location.href.includes("cubeuv") ? loadAtlas(url) : loadCube(url);
  const panorama = await new HDRLoader().loadAsync(url);
  return Object.assign(panorama, { mapping: THREE.EquirectangularReflectionMapping });
});

function createMaterial(subject) {
  if (subject === "lambert") return new THREE.MeshLambertMaterial();
  const { metallic, roughness } = BALLS[subject];
  return new THREE.MeshStandardMaterial({ metalness: metallic, roughness });
}

globalThis.render = async (url, subject, lights) => {
  const scene = new THREE.Scene();
  scene.environment = await environmentOf(url);
  scene.environmentIntensity = EXPOSURE;
  scene.add(new THREE.Mesh(geometry, createMaterial(subject)));
  for (const { direction, irradiance } of lights) {
    const [x, y, z] = direction;
    const sun = new THREE.DirectionalLight(new THREE.Color(...irradiance), EXPOSURE);
    sun.position.set(-x, y, z);
    scene.add(sun);
  }
  return captureViews(canvas, ({ eye, up }) => {
    camera.position.fromArray(eye);
    camera.up.fromArray(up);
    camera.lookAt(0, 0, 0);
    renderer.render(scene, camera);
  });
};
