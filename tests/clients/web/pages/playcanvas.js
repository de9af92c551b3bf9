import * as pc from "/node_modules/playcanvas/build/playcanvas.mjs";

import { BALLS, cached, captureViews, createCanvas, EXPOSURE, FIELD_DEGREES } from "./views.js";

const canvas = createCanvas();
const app = new pc.Application(canvas, {
  graphicsDeviceOptions: { preserveDrawingBuffer: true, antialias: false, alpha: false },
});
app.scene.skyboxIntensity = EXPOSURE;

const camera = new pc.Entity();
camera.addComponent("camera", {
  fov: FIELD_DEGREES,
  clearColor: pc.Color.BLACK,
  // Without the sky's layer.
  layers: [pc.LAYERID_WORLD],
});
const material = Object.assign(new pc.StandardMaterial(), { useMetalness: true });
const sphere = new pc.SphereGeometry({ radius: 1, latitudeBands: 48, longitudeBands: 96 });
const ball = new pc.Entity();
ball.addComponent("render", {
  meshInstances: [new pc.MeshInstance(pc.Mesh.fromGeometry(app.graphicsDevice, sphere), material)],
});
app.root.addChild(camera);
app.root.addChild(ball);

const atlasOf = cached(async (url) => {
  const isPanorama = url.endsWith(".hdr");
  const settings = isPanorama ? {} : { type: pc.TEXTURETYPE_RGBP, mipmaps: false };
  const asset = new pc.Asset(url, "texture", { url }, settings);
  await new Promise((resolve, reject) => {
    asset.on("load", resolve).on("error", (message) => reject(new Error(message)));
    app.assets.add(asset);
    app.assets.load(asset);
  });
  if (!isPanorama) return asset.resource;
  const source = pc.EnvLighting.generateLightingSource(asset.resource, { size: 256 });
  return pc.EnvLighting.generateAtlas(source);
});

// These are the lines of docs/engines.md.
function createSun({ direction: [x, y, z], irradiance }) {
  const peak = Math.max(...irradiance);
  const color = new pc.Color(irradiance.map((value) => value / peak)).gamma();
  const strength = (EXPOSURE * peak) / Math.PI;
  const sun = new pc.Entity();
  sun.addComponent("light", { color, intensity: strength < 1 ? strength ** (1 / 2.2) : strength });
  sun.setRotation(new pc.Quat().setFromDirections(pc.Vec3.UP, new pc.Vec3(-x, y, z)));
  app.root.addChild(sun);
  return sun;
}

globalThis.render = async (url, subject, lights) => {
  app.scene.envAtlas = await atlasOf(url);
  const { metallic, roughness } = BALLS[subject];
  Object.assign(material, { metalness: metallic, gloss: 1 - roughness }).update();
  const suns = lights.map(createSun);
  const picture = await captureViews(canvas, ({ eye, up }) => {
    camera.setPosition(...eye);
    camera.lookAt(0, 0, 0, ...up);
    app.render();
  });
  for (const sun of suns) sun.destroy();
  return picture;
};
