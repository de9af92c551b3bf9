import * as THREE from "three";
import { EXRLoader } from "three/addons/loaders/EXRLoader.js";
import { GLTFLoader } from "three/addons/loaders/GLTFLoader.js";

import { pixelsOf } from "./views.js";

const canvas = Object.assign(document.createElement("canvas"), { width: 800, height: 450 });
const renderer = new THREE.WebGLRenderer({ canvas, antialias: true, preserveDrawingBuffer: true });
renderer.setClearColor(0xb0d0ff);

// A lightmap that was baked without a preset.
async function loadLevel(name) {
  const { scene } = await new GLTFLoader().loadAsync(`${name}.glb`);
  const lightMap = await new EXRLoader().loadAsync(`${name}_lightmap.exr`);
  lightMap.channel = 1;
  lightMap.repeat.y = -1;
  lightMap.offset.y = 1;
  scene.traverse(({ material }) => material?.setValues({ lightMap, lightMapIntensity: Math.PI }));
  return scene;
}

globalThis.render = async (name, subject) => {
  const above = subject === "above";
  const camera = above ? new THREE.OrthographicCamera(-4, 4, 2.25, -2.25) : new THREE.PerspectiveCamera(52, 16 / 9);
  camera.position.fromArray(above ? [0, 1, 0] : [3.2, 1.6, -3.6]);
  camera.lookAt(0, above ? 0 : 1, 0);
  renderer.toneMapping = above ? THREE.NoToneMapping : THREE.NeutralToneMapping;
  renderer.outputColorSpace = above ? THREE.LinearSRGBColorSpace : THREE.SRGBColorSpace;
  renderer.render(await loadLevel(name), camera);
  const copy = new OffscreenCanvas(canvas.width, canvas.height).getContext("2d");
  copy.drawImage(canvas, 0, 0);
  return pixelsOf(copy);
};
