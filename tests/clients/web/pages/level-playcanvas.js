import * as pc from "/node_modules/playcanvas/build/playcanvas.mjs";

import { EYE, levelCanvas, NOTHING, pictureOf, runLines } from "./level.js";

globalThis.render = async (lines, props) => {
  const canvas = levelCanvas();
  const app = new pc.Application(canvas, { graphicsDeviceOptions: { preserveDrawingBuffer: true, alpha: false } });
  const camera = new pc.Entity();
  camera.addComponent("camera", {
    fov: 90,
    clearColor: new pc.Color(...NOTHING),
    gammaCorrection: pc.GAMMA_NONE,
    layers: [pc.LAYERID_WORLD],
  });
  camera.setPosition(...EYE);
  app.root.addChild(camera);
  const asset = await new Promise((resolve) => {
    app.assets.loadFromUrl(props, "container", (_, loaded) => resolve(loaded));
  });
  const balls = asset.resource.instantiateRenderEntity();
  for (const light of balls.findComponents("light")) light.enabled = true;
  app.root.addChild(balls);
  await runLines(lines, { pc, app, mover: balls.findByName("mover") });
  while (!app.scene.envAtlas) await new Promise(requestAnimationFrame);
  app.render();
  const picture = await pictureOf(canvas);
  app.destroy();
  return picture;
};
