import * as THREE from "three";
import { LightProbeGridWebGL } from "three/addons/lighting/LightProbeGridWebGL.js";
import { GLTFLoader } from "three/addons/loaders/GLTFLoader.js";
import { KTX2Loader } from "three/addons/loaders/KTX2Loader.js";

import { EYE, levelCanvas, NOTHING, pictureOf, runLines } from "./level.js";

const canvas = levelCanvas();
const renderer = new THREE.WebGLRenderer({ canvas, antialias: true, preserveDrawingBuffer: true });
renderer.setClearColor(new THREE.Color(...NOTHING));
renderer.outputColorSpace = THREE.LinearSRGBColorSpace;

globalThis.render = async (lines, props) => {
  const { scene: balls } = await new GLTFLoader().loadAsync(props);
  const scene = new THREE.Scene().add(balls);
  const mover = balls.getObjectByName("mover");
  await runLines(lines, { THREE, GLTFLoader, KTX2Loader, LightProbeGridWebGL, renderer, scene, mover });
  const camera = new THREE.PerspectiveCamera(90, 1);
  camera.position.fromArray(EYE);
  renderer.render(scene, camera);
  return pictureOf(canvas);
};
