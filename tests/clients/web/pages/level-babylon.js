import { EYE, levelCanvas, NOTHING, pictureOf, runLines } from "./level.js";

const canvas = levelCanvas();
const engine = new BABYLON.Engine(canvas, true, { preserveDrawingBuffer: true });

globalThis.render = async (lines, props) => {
  const scene = new BABYLON.Scene(engine);
  scene.clearColor = new BABYLON.Color4(...NOTHING, 1);
  // No pass follows, so the light stays linear.
  scene.imageProcessingConfiguration.applyByPostProcess = true;
  const camera = new BABYLON.TargetCamera("camera", new BABYLON.Vector3(-EYE[0], EYE[1], EYE[2]), scene);
  camera.setTarget(camera.position.add(new BABYLON.Vector3(0, 0, -1)));
  Object.assign(camera, { fov: Math.PI / 2, minZ: 0.1 });
  await BABYLON.AppendSceneAsync(props, scene);
  await runLines(lines, { scene, mover: scene.getMeshByName("mover") });
  await scene.whenReadyAsync();
  engine.beginFrame();
  scene.render();
  engine.endFrame();
  const picture = await pictureOf(canvas);
  scene.dispose();
  return picture;
};
