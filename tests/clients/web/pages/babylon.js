import { BALLS, cached, captureViews, createCanvas, EXPOSURE, FIELD_DEGREES } from "./views.js";

const IMPORT_SIZE = 128;

const canvas = createCanvas();
const engine = new BABYLON.Engine(canvas, false, { preserveDrawingBuffer: true });
const scene = new BABYLON.Scene(engine);
scene.clearColor = new BABYLON.Color4(0, 0, 0, 1);
scene.environmentIntensity = EXPOSURE;

const camera = new BABYLON.TargetCamera("camera", BABYLON.Vector3.Zero(), scene);
camera.fov = BABYLON.Tools.ToRadians(FIELD_DEGREES);

const ball = BABYLON.MeshBuilder.CreateSphere("ball", { diameter: 2, segments: 48 }, scene);
ball.material = new BABYLON.PBRMaterial("ball", scene);

function loadEnv(url) {
  return new Promise((resolve, reject) => {
    const texture = new BABYLON.CubeTexture(url, scene, {
      prefiltered: true,
      onLoad: () => resolve(texture),
      onError: (message, cause) => reject(new Error(`${message}: ${cause}`)),
    });
  });
}

async function importPanorama(url) {
  const texture = await new Promise((resolve, reject) => {
    const [noMipmap, harmonics, gammaSpace, prefilter, supersample] = [
      false,
      true,
      false,
      false,
      true,
    ];
    const cube = new BABYLON.HDRCubeTexture(
      url,
      scene,
      IMPORT_SIZE,
      noMipmap,
      harmonics,
      gammaSpace,
      prefilter,
      () => resolve(cube),
      (message) => reject(new Error(message)),
      supersample,
    );
  });
  // The filter that prefilterOnLoad runs, with fewer than its 4096 samples: WebGL is in software.
  await new BABYLON.HDRFiltering(engine, { quality: 512 }).prefilter(texture);
  return texture;
}

const environmentOf = cached((url) => (url.endsWith(".hdr") ? importPanorama(url) : loadEnv(url)));

globalThis.render = async (url, subject, lights) => {
  scene.environmentTexture = await environmentOf(url);
  for (const light of [...scene.lights]) light.dispose();
  for (const { direction, irradiance } of lights) {
    const sun = new BABYLON.DirectionalLight("sun", BABYLON.Vector3.FromArray(direction).negate());
    sun.diffuse = sun.specular = BABYLON.Color3.FromArray(irradiance);
    sun.intensity = EXPOSURE;
  }
  Object.assign(ball.material, BALLS[subject]);
  await scene.whenReadyAsync();
  return captureViews(canvas, ({ eye, up }) => {
    camera.position.fromArray(eye);
    camera.upVector.fromArray(up);
    camera.setTarget(BABYLON.Vector3.Zero());
    engine.beginFrame();
    scene.render();
    engine.endFrame();
  });
};
